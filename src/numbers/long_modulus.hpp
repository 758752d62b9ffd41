// Division by one long number M, done with products alone: by its reciprocal for numbers of twice
// its length (Barrett's method), and by powers of 2 modulo M for longer ones.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lanes/long_products.hpp"
#include "system/executor.hpp"

namespace tbb_ecpp {

// A long number is folded so many chunks at a time, at most. Each takes a transform's memory.
inline constexpr std::size_t most_chunks_per_fold = 4;
// How many, if that many chunks are to be folded in all.
std::size_t chunks_per_fold(double chunks);

// The integer nearest to x / 2^bits, for x >= 0.
inline Integer rounded_shift(const Integer& x, std::size_t bits) {
  return ((x >> (bits - 1)) + 1) >> 1;
}

// Safe to share between threads. Where the kernel's products do not pay, GMP divides.
class LongModulus {
 public:
  // The modulus is positive, and must outlive this object.
  LongModulus(const LongProducts& products, const Integer& modulus, const Executor& executor = {});

  // The product of at least one factor, modulo M. They are positive and of any size, and each is an
  // item of the executor's loop. Beyond the time for its bits, a factor costs as much as one that
  // is seven times as long as M.
  [[nodiscard]] Integer residue(std::span<const Integer* const> factors,
                                const Executor& executor = {}) const;

  // For 0 <= x < M, x/M with fraction_guard_bits more bits than M has, and an error of 2 at most.
  [[nodiscard]] Integer fraction(const Integer& x) const;
  static constexpr std::size_t fraction_guard_bits = 32;

 private:
  // Of a number that is left unreduced, which has one bit more at most.
  [[nodiscard]] std::size_t folded_bits() const { return (bits_ + chunk_bits_ + 67) / 64 * 64; }
  [[nodiscard]] Integer reduce(const Integer& x) const;
  [[nodiscard]] std::vector<LongFactor> folding_powers(std::size_t bits,
                                                       const Executor& executor) const;
  [[nodiscard]] Integer fold(const Integer& x, std::span<const LongFactor> powers,
                             const Executor& executor) const;

  const LongProducts& products_;
  const Integer& modulus_;
  std::size_t bits_;
  bool by_products_;
  WrappedProducts wide_;    // for whole products
  std::size_t precision_;   // of the reciprocal
  std::size_t chunk_bits_;  // whole limbs, and at least those of M
  WrappedProducts narrow_;  // for multiples of M that are nearly known
  LongFactor reciprocal_;   // 2^(bits_ + precision_) / M, in wide_
  LongFactor divisor_;      // M, in narrow_
};

}  // namespace tbb_ecpp
