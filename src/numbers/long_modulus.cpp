#include "numbers/long_modulus.hpp"

#include <algorithm>
#include <cmath>

#include "lanes/integer.hpp"
#include "numbers/product_tree.hpp"

namespace tbb_ecpp {
namespace {

// m with exactly that many bits.
Integer leading_bits(const Integer& m, std::size_t bits) {
  const std::size_t size = bit_length(m);
  return size > bits ? Integer(m >> (size - bits)) : Integer(m << (bits - size));
}

// 2^(bits of m + precision) / m, with an error below 3, by Newton's iteration: if y is 1/m to half
// the precision, then y + y (1 - m y) is to the whole. The leading half of m y is known to cancel.
Integer reciprocal_of(const LongProducts& products, const Integer& m, std::size_t precision,
                      const Executor& executor) {
  const std::size_t bits = precision + 4;
  if (!products.pays(precision)) {
    return (Integer(1) << (bits + precision)) / leading_bits(m, bits);
  }
  const std::size_t half = precision / 2 + 4;
  const WrappedProducts wrapped = products.wrapped(bits + 16);
  const LongFactor y = wrapped.factor(reciprocal_of(products, m, half, executor));
  executor.poll();
  const Integer error = wrapped.least_residue((Integer(1) << (bits + half)) -
                                              wrapped.product(leading_bits(m, bits), y));
  const Integer correction =
      wrapped.product(bit_field(abs(error), half, bits + 8 - half), y) >> (bits + half - precision);
  return (y.value << (precision - half)) + sgn(error) * correction;
}

// Shifts x up, and puts those limbs below it.
void append_limbs(Integer& x, Limbs low) {
  const std::size_t size = limbs_of(x).size();
  const auto total = static_cast<mp_size_t>(size + low.size());
  mp_limb_t* const limbs = mpz_limbs_modify(x.get_mpz_t(), total);
  std::copy_backward(limbs, limbs + size, limbs + total);
  std::ranges::copy(low, limbs);
  mpz_limbs_finish(x.get_mpz_t(), total);
}

}  // namespace

// Folding k chunks at a time takes 1 + 1/k transforms for each, and k powers of four transforms.
std::size_t chunks_per_fold(double chunks) {
  return std::clamp<std::size_t>(std::lround(std::sqrt(chunks / 4)), 1, most_chunks_per_fold);
}

// A chunk is 72 bits short of the precision, so that reduce() can take folded_bits() rounded up to
// whole limbs. With 160 spare bits, a chunk that is rounded down is still as long as M.
LongModulus::LongModulus(const LongProducts& products, const Integer& modulus,
                         const Executor& executor)
    : products_(products),
      modulus_(modulus),
      bits_(bit_length(modulus)),
      by_products_(products.pays(4 * bits_)),
      wide_(products.wrapped(2 * (bits_ + 160), most_chunks_per_fold)),
      precision_(wide_.bits() / 2 - 2),
      chunk_bits_((precision_ - 72) / 64 * 64),
      narrow_(products.wrapped(precision_ + 2)) {
  if (!by_products_) return;
  reciprocal_ = wide_.factor(reciprocal_of(products, modulus, precision_, executor));
  divisor_ = narrow_.factor(modulus);
}

// The quotient is off by 3 at most, so the remainder is short, and a wrapped product tells it.
Integer LongModulus::reduce(const Integer& x) const {
  if (!by_products_ || bit_length(x) <= bits_ + 64) return x % modulus_;
  const Integer quotient =
      wide_.product(bit_field(x, bits_ - 2, precision_ - 1), reciprocal_) >> (precision_ + 2);
  const Integer multiple = narrow_.product(bit_field(quotient, 0, precision_), divisor_);
  return mod(narrow_.least_residue(x - multiple), modulus_);
}

Integer LongModulus::fraction(const Integer& x) const {
  if (!by_products_) return (x << (bits_ + fraction_guard_bits)) / modulus_;
  return wide_.product(x, reciprocal_) >> (precision_ - fraction_guard_bits);
}

// 2^(folded_bits + j chunk_bits) modulo M, for folding that many bits.
std::vector<LongFactor> LongModulus::folding_powers(std::size_t bits,
                                                    const Executor& executor) const {
  const std::size_t count =
      chunks_per_fold(static_cast<double>(bits) / static_cast<double>(chunk_bits_));
  std::vector<LongFactor> powers;
  while (by_products_ && bits > 0 && powers.size() < count) {
    executor.poll();
    powers.push_back(wide_.factor(
        reduce(powers.empty() ? Integer(1) << folded_bits() : powers.back().value << chunk_bits_)));
  }
  return powers;
}

// Horner's rule. The chunks above folded_bits() are replaced by their products with the powers,
// whose sum is no longer than that. Only the end needs a quotient.
Integer LongModulus::fold(const Integer& x, std::span<const LongFactor> powers,
                          const Executor& executor) const {
  constexpr std::size_t least_bits_per_division = 1 << 20;
  const std::size_t most =
      (by_products_ ? powers.size() * chunk_bits_ : std::max(8 * bits_, least_bits_per_division)) /
      64;
  const std::size_t kept = folded_bits() / 64;
  Limbs rest = limbs_of(x).first(limbs_of(x).size() - std::min(limbs_of(x).size(), kept));
  Integer folded = x >> 64 * rest.size();
  for (std::vector<Limbs> chunks; !rest.empty(); chunks.clear()) {
    executor.poll();
    const std::size_t taken = std::min(most, rest.size());
    append_limbs(folded, rest.last(taken));
    rest = rest.first(rest.size() - taken);
    if (!by_products_) folded %= modulus_;
    if (limbs_of(folded).size() <= kept) continue;
    for (Limbs high = limbs_of(folded).subspan(kept); !high.empty();) {
      const bool last = chunks.size() + 1 == powers.size();
      chunks.push_back(high.first(last ? high.size() : std::min(high.size(), chunk_bits_ / 64)));
      high = high.subspan(chunks.back().size());
    }
    const Integer sum = wide_.sum_of_products(chunks, powers);
    mpz_tdiv_r_2exp(folded.get_mpz_t(), folded.get_mpz_t(), folded_bits());
    folded += sum;
  }
  return reduce(folded);
}

Integer LongModulus::residue(std::span<const Integer* const> factors,
                             const Executor& executor) const {
  // Factors that are too short to fold are multiplied first.
  std::vector<std::span<const Integer* const>> groups;
  std::size_t bits_to_fold = 0;
  for (std::size_t first = 0, end = 0; first < factors.size(); first = end) {
    std::size_t bits = bit_length(*factors[end++]);
    while (end < factors.size() && bits + bit_length(*factors[end]) <= folded_bits()) {
      bits += bit_length(*factors[end++]);
    }
    groups.push_back(factors.subspan(first, end - first));
    bits_to_fold += bits - std::min(bits, folded_bits());
  }
  const std::vector<LongFactor> powers = folding_powers(bits_to_fold, executor);
  std::vector<Integer> residues(groups.size());
  executor.for_each(groups.size(), [&](std::size_t i) {
    residues[i] = groups[i].size() == 1
                      ? fold(*groups[i].front(), powers, executor)
                      : reduce(product_of(products_, groups[i], folded_bits(), executor));
  });
  return combine_in_pairs(std::move(residues), executor, [&](const Integer& a, const Integer& b) {
    return reduce(products_.product(a, b));
  });
}

}  // namespace tbb_ecpp
