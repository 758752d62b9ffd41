// The boundary between portable code and code compiled for one instruction set. Only plain data and
// function pointers cross it, so the linker can never pick a vector copy of a shared inline
// function.
#pragma once

#include <cstddef>
#include <cstdint>

#include "lanes/kernels/integer_ops.hpp"
#include "lanes/kernels/kernel_tuning.hpp"
#include "lanes/kernels/ntt_ops.hpp"

namespace tbb_ecpp {

// All arrays below are rows of one 64-bit word a lane, least significant row first.

inline constexpr std::size_t max_lanes = 8;

// Limbs are handled in tiles of this many.
inline constexpr std::size_t tile_limbs = 4;

// The limbs of a number that is spread over the lanes. The multiplier has room for twice one of
// them and its carry.
inline constexpr unsigned spread_limb_bits = 50;

// A spread number has one word a row here.
struct MontgomeryView {
  std::size_t limbs;  // a multiple of tile_limbs, or of max_lanes if spread
  unsigned limb_bits;
  unsigned karatsuba_depth;
  bool carry_before_reducing;  // the columns cannot hold a product and its reduction together
  bool carry_sums;             // nor a whole sum of products and its reduction
  const std::uint64_t* modulus;
  const std::uint64_t* twice_modulus;
  const std::uint64_t* inverse;  // -1/modulus: its lowest limb, or all of them if spread
  std::uint64_t* scratch;        // montgomery_scratch_factor * limbs rows
};
inline constexpr std::size_t montgomery_scratch_factor = 9;

// Exact arithmetic on residues in [0, 2 modulus).
struct MontgomeryOps {
  using Word = std::uint64_t;
  using Binary = void (*)(const MontgomeryView&, Word* result, const Word* a, const Word* b);

  std::size_t lanes;      // 1 if spread
  unsigned operand_bits;  // of the multiplier's inputs
  bool splits_products;   // into halves of operand_bits, rather than giving all of each in one word
  std::size_t karatsuba_limbs;  // the least size at which a split pays
  Binary add;
  Binary subtract;
  Binary multiply;
  void (*square)(const MontgomeryView&, Word* result, const Word* a);
  void (*scale)(const MontgomeryView&, Word* a, const Word* factors);  // and does not reduce
  Binary accumulate;  // into a sum of 2 * limbs rows
  void (*reduce)(const MontgomeryView&, Word* result, Word* sum);
};

// Adding it to a number below 2^51 rounds that number to an integer.
inline constexpr double rounding_bias = 0x1.8p52;

// An inner pass of a transform: each of `blocks` polynomials splits into `radix` of `stride`
// points.
struct FftPass {
  unsigned radix;
  std::size_t blocks;
  std::size_t stride;
  std::size_t cached_blocks;  // so many fit the nearest cache, or else it is 1
  // For each block, radix - 1 complex twiddle factors, and their inverses. A part of a factor is a
  // scalar, or a row if one number is spread over the lanes.
  const double* forward;
  const double* inverse;
};

// The first pass turns its point k by k times this angle, in fourths of a quarter turn. That is
// a root of i, and has as low an order as the radix allows.
inline constexpr std::size_t first_angles_per_quarter = 4;
constexpr std::size_t first_pass_angle(unsigned radix) {
  const std::size_t odd = radix % 3 == 0 ? 3 : radix % 5 == 0 ? 5 : 1;
  return first_angles_per_quarter * odd * odd / radix;
}

// The transform for products modulo x^digits + wrap.
struct FftTransform {
  double wrap;
  // The first pass has radix 3 to 6, and cuts the digits into twice that many runs.
  unsigned radix;
  std::size_t stride;
  // For each run, a row of max_lanes: the factor of its digits on the way there, and that of its
  // columns on the way back.
  const double* weights;
  const double* scales;
  // For a spread number: a complex row for each pair of blocks of the first pass and each stage
  // across the lanes, and their inverses.
  const double* across;
  const double* across_inverse;
  const FftPass* passes;  // the inner ones; the last has stride 1, and radix 4 unless spread
};

// Row 2j holds digit j and row 2j + 1 digit j + points: together they are one complex point. A
// spread number has `points` times the lanes points, and each lane holds `stride` digits of each
// run.
struct FftView {
  std::size_t points;
  double base;  // of the digits
  double reciprocal;
  const FftTransform* quotient;  // wrap 1
  const FftTransform* result;    // wrap 2; its scales are negated
  const double* modulus;
  const double* modulus_spectrum;  // under `result`
  const double* inverse_spectrum;  // -1/modulus, under `quotient`
  // For each of the leading digits j, its row, and a row of base^j / modulus.
  std::size_t leading_count;
  const std::size_t* leading_rows;
  const double* leading_weights;
  double* scratch;    // 4 * points rows
  double* round_off;  // one row: the largest distance from an integer seen so far
};

// The polynomials in an FftProduct are multiplied at so many points of the spectra at a time.
inline constexpr std::size_t product_points = 4;

// A PolynomialProduct (lane_ring.hpp), by the addresses of its factors and sums.
struct FftProduct {
  const double* const* a;
  std::size_t a_count;
  const double* const* b;
  std::size_t b_count;  // 0 for the square of a
  double* const* sums;
  std::size_t sum_count;
  std::size_t first;
  std::uint32_t raised_lanes;
  // A transform modulo x^length - 1 across the coefficients, or null for the schoolbook method.
  const FftPass* passes;
  std::size_t length;
  double* scratch;  // 2 * product_points * (length + 1) complex rows
};

// Floating-point arithmetic on residues of either sign, about as large as the modulus at most.
struct FftOps {
  using Binary = void (*)(const FftView&, double* result, const double* a, const double* b);

  std::size_t lanes;
  unsigned most_radix;  // of an inner pass
  Binary add;
  Binary subtract;
  Binary multiply;
  void (*square)(const FftView&, double* result, const double* a);
  void (*scale)(const FftView&, double* a, const double* factors);  // one row of factors
  void (*transform)(const FftTransform&, double* spectrum, const double* a);
  // Factors and sums are the spectrum under `quotient`, then the one under `result`.
  Binary accumulate;
  // At the points of the two spectra from `first` up to `end`, both multiples of product_points.
  void (*accumulate_product)(const FftProduct&, std::size_t first, std::size_t end);
  void (*reduce)(const FftView&, double* result, double* sum);
};

struct KernelOps {
  MontgomeryOps montgomery;
  NttOps ntt;
  FftOps fft;
  // One number in all lanes. A kernel without the exact one leaves it empty.
  FftOps spread_fft;
  MontgomeryOps spread_montgomery = {};
  IntegerOps integers = {};
  Crossovers crossovers;
  SquaringTimes times;
};

extern const KernelOps avx2_floating_point_ops;
extern const KernelOps avx2_integer_ops;
extern const KernelOps avx512_ops;
extern const KernelOps ifma_integer_ops;  // its floating-point rings are those of avx512_ops
extern const KernelOps neon_ops;

}  // namespace tbb_ecpp
