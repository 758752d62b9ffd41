// Cornacchia's algorithm for many discriminants at once: see share/doc/curve-orders.md.
//
// If r^2 = d (mod n), every solution of 4n = t^2 - d v^2 has t = rv (mod n), up to sign. Then v is
// the denominator of so good an approximation of r/n that Euclid's algorithm must meet it. All that
// this needs is the fraction r/n modulo 1, and only the size of two remainders tells whether v can
// be a solution. So most discriminants cost one transform and a lane of truncated Euclid.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lanes/lane_euclid.hpp"
#include "search/cornacchia.hpp"

namespace tbb_ecpp {

// Products of square roots over n, modulo 1. One that starts like the one before reuses its work.
class RootFractions {
 public:
  // n must outlive this object.
  RootFractions(const LongProducts& products, const Integer& n);

  // Of a fraction. Its error is at most 3.
  [[nodiscard]] std::size_t bits() const { return bits_; }
  // With its own fraction, which has twice the bits.
  [[nodiscard]] static SquareRoot root(const LongProducts& products, const Integer& n,
                                       Integer value);
  // The factors are from root(), and stay where they are between calls.
  Integer operator()(std::span<const SquareRoot* const> factors);
  // The product itself, in [0, n).
  [[nodiscard]] Integer product(const Integer& fraction) const;

 private:
  [[nodiscard]] Integer times(const LongFactor& product, const SquareRoot* root) const;

  const Integer& n_;
  std::size_t bits_;
  WrappedProducts wrapped_;
  LongFactor modulus_;
  std::vector<const SquareRoot*> factors_;
  std::vector<LongFactor> prefixes_;  // the products of the first of factors_
};

class LaneCornacchia {
 public:
  // Whether lanes are faster than Cornacchia, for n of that size.
  static bool pays(const LongProducts& products, std::size_t bits);

  // n must outlive this object.
  LaneCornacchia(const LongProducts& products, const Integer& n);

  // The most discriminants that can wait.
  [[nodiscard]] std::size_t width() const { return euclid_.width(); }
  // Adds d, whose square root is the product of the factors: see RootFractions.
  void add(std::int64_t d, std::span<const SquareRoot* const> factors);
  // What Cornacchia::traces() gives, for each that was added since the last call.
  std::vector<std::vector<Integer>> traces();

 private:
  [[nodiscard]] std::optional<std::vector<Integer>> traces_in_lane(std::size_t pair) const;

  const Integer& n_;
  RootFractions root_fractions_;
  Integer one_;  // as a fraction
  LaneEuclid euclid_;
  std::vector<std::int64_t> discriminants_;
  std::vector<Integer> fractions_;
};

}  // namespace tbb_ecpp
