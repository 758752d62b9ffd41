// What a class field will cost, from D, h and the number of genera alone. The constants are fitted
// to some 400 fields with |D| up to 2 10^9 and smooth h, on one core of an AMD EPYC (Zen 3).
#include <cmath>

#include "curves/class_field.hpp"

namespace tbb_ecpp {

namespace {

struct Shape {
  Shape(std::int64_t d, std::uint32_t class_number, std::size_t signed_prime_count) {
    const Invariant& invariant = best_invariant(d);
    genus_size = class_number >> (signed_prime_count - 1);
    // A few large values set most of the height, and every other class adds under a bit.
    limbs = 1 + 0.091 * std::sqrt(static_cast<double>(-d)) / invariant.height_factor +
            0.014 * genus_size;
    classes = invariant.is_real() ? class_number : 1.55 * class_number;
  }

  double genus_size;
  double limbs;    // of a coefficient
  double classes;  // weighted by the work that complex conjugation does not save
};

}  // namespace

double class_field_seconds(std::int64_t d, std::uint32_t class_number,
                           std::size_t signed_prime_count) {
  const Shape shape(d, class_number, signed_prime_count);
  const double evaluation_and_trees = 1.5e-7 + 5e-9 * std::sqrt(shape.genus_size);
  return 1.3e-5 +
         shape.classes * (6.3e-6 + evaluation_and_trees * shape.limbs * std::sqrt(shape.limbs));
}

// Twice the fit, so as to be a bound.
double class_field_bytes(std::int64_t d, std::uint32_t class_number,
                         std::size_t signed_prime_count) {
  const Shape shape(d, class_number, signed_prime_count);
  return 4096 + shape.classes * (680 + 27 * shape.limbs);
}

double j_recovery_powers(std::int64_t d) {
  return best_invariant(d).function.j_degree() - 1;
}

}  // namespace tbb_ecpp
