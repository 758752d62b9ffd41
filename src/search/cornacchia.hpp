// From a discriminant and its square root modulo n to the orders of curves.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lanes/long_products.hpp"

namespace tbb_ecpp {

// A square root modulo n.
struct SquareRoot {
  Integer value;  // in [0, n)
  // For LaneCornacchia, from RootFractions::root(). All the tasks of a round share it.
  std::shared_ptr<const LongFactor> long_fraction = nullptr;
};

// Solves 4n = t^2 - d v^2 for many d. It keeps its scratch space between calls.
class Cornacchia {
 public:
  explicit Cornacchia(const Integer& n);

  // The traces t of the curves modulo n with complex multiplication by d, whose orders are
  // n + 1 - t: none unless the equation has a solution, and else two, or four for -4 and six for
  // -3. sqrt_d is in [0, n).
  std::vector<Integer> traces(std::int64_t d, const Integer& sqrt_d);

 private:
  Integer n_;
  Integer four_n_;
  Integer limit_;
  Integer larger_;
  Integer t_;
};

// Products of square roots modulo n. A product that starts like the one before reuses its work.
class RootProducts {
 public:
  explicit RootProducts(Integer n) : n_(std::move(n)) {}

  // The factors stay where they are between calls.
  const Integer& operator()(std::span<const SquareRoot* const> factors);

 private:
  Integer n_;
  std::vector<const SquareRoot*> factors_;
  std::vector<Integer> prefixes_;  // of factors_
  Integer product_;
};

}  // namespace tbb_ecpp
