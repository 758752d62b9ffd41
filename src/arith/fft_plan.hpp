// The length of the lane FFT for a size of number, its passes, and their twiddle factors.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "arith/kernels/kernel_ops.hpp"

namespace tbb_ecpp {

struct FftShape {
  std::size_t points;  // each holds two digits
  unsigned digit_bits;
};

// The cheapest length whose round-off is safe for such moduli and sums of products.
FftShape fft_shape(std::size_t bits, std::size_t max_terms);

class FftPlan {
 public:
  explicit FftPlan(std::size_t points);
  FftPlan(const FftPlan&) = delete;
  FftPlan& operator=(const FftPlan&) = delete;

  // The transform modulo x^(2 points) + wrap, for wrap 1 or 2.
  [[nodiscard]] const FftTransform& transform(unsigned wrap) const {
    return tables_.at(wrap - 1).transform;
  }

 private:
  struct Tables {
    std::vector<double> forward;
    std::vector<double> inverse;
    std::vector<FftPass> passes;
    FftTransform transform{};
  };
  static void fill(Tables& tables, std::size_t points, unsigned wrap);

  std::array<Tables, 2> tables_;
};

}  // namespace tbb_ecpp
