// The length of the lane FFT for a size of number, its passes, and their twiddle factors.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "lanes/kernels/kernel_ops.hpp"
#include "lanes/lane_ring.hpp"

namespace tbb_ecpp {

struct FftShape {
  std::size_t points;     // in a lane; each holds two digits
  std::int64_t base;      // of the digits
  std::size_t parts = 1;  // the lanes that a number takes: one or all
  unsigned most_radix = 8;

  [[nodiscard]] std::size_t digits() const { return 2 * points * parts; }
  // Whether the base is no power of 2. That hides a pattern (fft_patterns.hpp), or saves a longer
  // transform, but each number that enters or leaves the ring takes a change of base.
  [[nodiscard]] bool rebased() const { return (base & (base - 1)) != 0; }
  // Both are rounded down.
  [[nodiscard]] unsigned digit_bits() const { return std::ilogb(static_cast<double>(base)); }
  [[nodiscard]] std::size_t radix_bits() const {
    return static_cast<std::size_t>(static_cast<double>(digits()) * std::log2(base));
  }
};

// The cheapest length whose round-off is safe for such moduli and sums of products.
FftShape fft_shape(std::size_t bits, std::size_t max_terms, std::size_t parts = 1,
                   bool patterned = false, unsigned most_radix = 8);
// The next longer one, for when `shape` has failed. Its digits are narrower, and rebased.
FftShape longer_fft_shape(const FftShape& shape, std::size_t bits, std::size_t max_terms);

// The most bits in a digit, if a column is a sum of that many products of random digits.
double widest_safe_digit(std::size_t digits, double products);

// Writes one lane of FftTransform::across and of its inverse, for wrap 1. After those passes each
// block of the lane has a modulus x^stride - c: returns each c, as a fraction of a turn.
std::vector<long double> write_across_factors(unsigned radix, std::size_t lanes, std::size_t lane,
                                              double* forward, double* inverse);

class FftPlan {
 public:
  explicit FftPlan(const FftShape& shape);
  FftPlan(const FftPlan&) = delete;
  FftPlan& operator=(const FftPlan&) = delete;

  // The transform modulo x^digits + wrap, for wrap 1 or 2.
  [[nodiscard]] const FftTransform& transform(unsigned wrap) const {
    return tables_.at(wrap - 1).transform;
  }

 private:
  struct Tables {
    std::vector<FftPass> passes;
    LaneBuffer<Tables> runs;     // the weights, then the scales
    LaneBuffer<Tables> factors;  // the forward ones, then their inverses
    FftTransform transform{};
  };
  static void fill_runs(Tables& tables, const FftShape& shape, unsigned wrap);
  static void fill_factors(Tables& tables, const FftShape& shape, unsigned wrap);

  std::array<Tables, 2> tables_;
};

// A transform modulo x^length - 1 in each lane, for use across the coefficients of a polynomial.
class CyclicPlan {
 public:
  // The cheapest length from `least` on.
  static std::size_t length_from(std::size_t least);
  // The time of one transform of such a length, in that of a complex product that is added to a
  // sum.
  static double cost(std::size_t length);

  explicit CyclicPlan(std::size_t length);
  CyclicPlan(const CyclicPlan&) = delete;
  CyclicPlan& operator=(const CyclicPlan&) = delete;

  [[nodiscard]] const FftPass* passes() const { return passes_.data(); }

 private:
  std::vector<double> factors_;  // the forward ones, then their inverses
  std::vector<FftPass> passes_;
};

}  // namespace tbb_ecpp
