// What a class field will cost, from D, h and the number of genera alone.
#include <cmath>

#include "curves/class_field.hpp"

namespace tbb_ecpp {

namespace {

// The working precision. The forms with small a contribute alike to every genus, whatever h is.
double expected_limbs(std::int64_t d, const Invariant& invariant, double genus_size) {
  const double root = std::sqrt(static_cast<double>(-d));
  return 1 + (4.53 * root + 50 * genus_size) / (64 * invariant.height_factor) + genus_size / 100;
}

}  // namespace

double class_field_seconds(std::int64_t d, std::uint32_t class_number,
                           std::size_t signed_prime_count) {
  const double limbs =
      expected_limbs(d, best_invariant(d), class_number >> (signed_prime_count - 1));
  return 2e-5 + class_number * (5e-6 + 3e-7 * limbs * std::sqrt(limbs));
}

double class_field_bytes(std::int64_t d, std::uint32_t class_number,
                         std::size_t signed_prime_count) {
  const double limbs =
      expected_limbs(d, best_invariant(d), class_number >> (signed_prime_count - 1));
  return 1e4 + class_number * (1000 + 100 * limbs);
}

double j_recovery_powers(std::int64_t d) {
  return best_invariant(d).function.j_degree() - 1;
}

}  // namespace tbb_ecpp
