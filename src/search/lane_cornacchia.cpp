#include "search/lane_cornacchia.hpp"

#include <algorithm>

#include "lanes/integer.hpp"
#include "numbers/long_modulus.hpp"

namespace tbb_ecpp {
namespace {

// Measured on a Zen 3.
constexpr std::size_t least_cornacchia_bits_in_lanes = 700;
// Euclid stops at this times sqrt(n). A solution has |t| < 2 sqrt(n), and the remainder before it
// is about sqrt(|d| n) / 2 or more. From this |d| on, the limit is safely between the two.
constexpr double limit_in_roots = 2.25;
constexpr std::int64_t least_discriminant_in_lanes = 64;

// As a fraction of n, to some 30 bits.
Integer remainder_limit(const Integer& n, std::size_t fraction_bits) {
  const std::size_t dropped = bit_length(n) / 2 - 32;
  const Integer root = sqrt(n >> 2 * dropped);
  return Integer(limit_in_roots * 0x1p96) / root << (fraction_bits - 96 - dropped);
}

// Of a root's own fraction.
std::size_t long_bits(const Integer& n) {
  return 2 * bit_length(n) + LongModulus::fraction_guard_bits;
}

}  // namespace

RootFractions::RootFractions(const LongProducts& products, const Integer& n)
    : n_(n),
      bits_(long_bits(n) - bit_length(n)),
      wrapped_(products.wrapped(long_bits(n) + 1)),
      modulus_(wrapped_.factor(n)) {}

SquareRoot RootFractions::root(const LongProducts& products, const Integer& n, Integer value) {
  LongFactor fraction = products.wrapped(long_bits(n) + 1).factor((value << long_bits(n)) / n);
  return {std::move(value), std::make_shared<LongFactor>(std::move(fraction))};
}

// The whole part wraps around onto bits that are too inexact to keep.
Integer RootFractions::times(const LongFactor& product, const SquareRoot* root) const {
  return wrapped_.product(product, *root->long_fraction, bit_length(n_), bits_);
}

Integer RootFractions::product(const Integer& fraction) const {
  return rounded_shift(wrapped_.product(fraction, modulus_), bits_) % n_;
}

Integer RootFractions::operator()(std::span<const SquareRoot* const> factors) {
  if (factors.size() == 1) return factors[0]->long_fraction->value >> bit_length(n_);
  const auto prefix = factors.first(factors.size() - 1);
  const auto shared =
      static_cast<std::size_t>(std::ranges::mismatch(prefix, factors_).in1 - prefix.begin());
  if (shared < prefix.size()) {
    factors_.assign(prefix.begin(), prefix.end());
    prefixes_.resize(shared);
  }
  for (std::size_t i = shared; i < prefix.size(); ++i) {
    prefixes_.push_back(
        wrapped_.factor(i == 0 ? prefix[0]->value : product(times(prefixes_.back(), prefix[i]))));
  }
  return times(prefixes_[prefix.size() - 1], factors.back());
}

bool LaneCornacchia::pays(const LongProducts& products, std::size_t bits) {
  return products.ops() != nullptr && bits >= least_cornacchia_bits_in_lanes;
}

LaneCornacchia::LaneCornacchia(const LongProducts& products, const Integer& n)
    : n_(n),
      root_fractions_(products, n),
      one_(Integer(1) << root_fractions_.bits()),
      euclid_(*products.ops(), bit_length(one_), remainder_limit(n, root_fractions_.bits())) {}

void LaneCornacchia::add(std::int64_t d, std::span<const SquareRoot* const> factors) {
  discriminants_.push_back(d);
  fractions_.push_back(root_fractions_(factors));
}

// The last remainder is t, and the one before is s. Two steps of Euclid have s v +- t v' = n with
// |v'| < |v|, so |v| > n / (s + t). That rules out nearly all that fail, and the rest are tried.
std::optional<std::vector<Integer>> LaneCornacchia::traces_in_lane(std::size_t pair) const {
  const std::int64_t d = discriminants_[pair];
  const std::optional<LaneEuclid::Ending> ending = euclid_.ending(pair);
  if (!ending || -d < least_discriminant_in_lanes) return std::nullopt;
  const double t = limit_in_roots * ending->last;
  const double v = 1 / (limit_in_roots * ending->previous + t);
  std::vector<Integer> traces;
  if (t * t - static_cast<double>(d) * v * v > 4.01) return traces;
  const Integer exact_v = euclid_.bezout_coefficient(pair);
  const Integer norm = d * (exact_v * exact_v);
  // Euclid finds a solution in lowest terms, which may be one of n = t^2 - d v^2.
  Integer square = 4 * n_ + norm;
  if (!is_square(square)) square = 4 * (n_ + norm);
  if (is_square(square)) {
    const Integer trace = sqrt(square);
    traces = {trace, -trace};
  }
  return traces;
}

std::vector<std::vector<Integer>> LaneCornacchia::traces() {
  euclid_.run({&one_, 1}, fractions_);
  std::vector<std::vector<Integer>> traces;
  std::optional<Cornacchia> alone;
  for (std::size_t i = 0; i < fractions_.size(); ++i) {
    std::optional<std::vector<Integer>> found = traces_in_lane(i);
    if (!found) {
      if (!alone) alone.emplace(n_);
      found = alone->traces(discriminants_[i], root_fractions_.product(fractions_[i]));
    }
    traces.push_back(std::move(*found));
  }
  discriminants_.clear();
  fractions_.clear();
  return traces;
}

}  // namespace tbb_ecpp
