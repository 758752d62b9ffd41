// The Hilbert class field of a discriminant as a tower of prime degrees over its genus field, and
// the way down that tower modulo n to the j-invariant of a curve with complex multiplication.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "arith/discriminant.hpp"
#include "arith/executor.hpp"
#include "arith/integer.hpp"

namespace tbb_ecpp {

// Changes whenever the polynomials of a descent do, so that saved roots are not replayed in vain.
inline constexpr std::uint32_t class_field_version = 1;

struct ClassField {
  Discriminant discriminant;
};

// For a fundamental discriminant below -4. The result depends on nothing else.
ClassField class_field(const Discriminant& d, const Executor& executor = {});

// Predictions of the processor time and the peak memory of class_field.
double class_field_seconds(std::int64_t d, std::uint32_t class_number,
                           std::size_t signed_prime_count);
double class_field_bytes(std::int64_t d, std::uint32_t class_number,
                         std::size_t signed_prime_count);
// The modular powers that it costs to get from the invariant chosen for d to the right j.
double j_recovery_powers(std::int64_t d);

// A division failed during a descent: n is composite, or so small that two roots coincide.
class DescentFailed : public std::runtime_error {
 public:
  DescentFailed() : std::runtime_error("the class field degenerates modulo this number") {}
};

// Yields one polynomial after the other and takes a root of each. The same roots lead to the same
// state. The constructor, take_root and j_invariants may throw DescentFailed.
class TowerDescent {
 public:
  // roots[i] is either square root of the discriminant's signed_primes[i] modulo n.
  TowerDescent(std::shared_ptr<const ClassField> field, const Integer& n,
               std::span<const Integer> roots);

  [[nodiscard]] bool done() const;
  // Monic of degree at least 2, constant first and leading 1 included. It splits into linear
  // factors if n is prime.
  [[nodiscard]] std::vector<Integer> polynomial() const;
  void take_root(const Integer& root);
  // Once done: candidates, of which at least one has complex multiplication by the discriminant.
  [[nodiscard]] std::vector<Integer> j_invariants() const;

 private:
  std::shared_ptr<const ClassField> field_;
};

}  // namespace tbb_ecpp
