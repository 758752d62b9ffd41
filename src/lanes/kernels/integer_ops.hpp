// What a kernel does for plain integers, with no modulus: long products (long_products.cpp) and
// Euclid's algorithm (lane_euclid.cpp). Both need rounding to nearest.
#pragma once

#include <cstddef>
#include <cstdint>

namespace tbb_ecpp {

struct FftTransform;

// A transform of one number over all lanes, for products modulo 2^(digits * digit_bits) + 1. The
// number is cut into 2 * radix runs, and each run into a piece of `stride` digits for each lane.
struct LongTransform {
  const FftTransform* fft;  // its inner passes are those of one block, modulo z^stride - 1
  // Point j of a block is twisted by coarse[j / fine_count] * fine[j % fine_count]. For each block,
  // the complex rows of `fine` and then those of `coarse`.
  const double* twists;
  std::size_t fine_count;
  double scale;  // 1 / points
  unsigned digit_bits;
};

// The digits of Euclid's algorithm have this many bits, and the leading ones decide its quotients.
inline constexpr unsigned euclid_digit_bits = 51;
inline constexpr std::size_t euclid_leading_digits = 4;
// So many vectors go side by side, which hides the latency of their divisions.
inline constexpr std::size_t euclid_vectors = 4;

// A pair of integers a, b in each lane.
struct EuclidVector {
  double* digits;   // rows: a's digit and b's digit in turn, from the least significant
  std::size_t top;  // the index of the leading digit
  double* leading;  // receives two rows: a and b, in units of the last of their leading digits
  // Null, or receives the rows aa, ab, ba, bb of each step from (a, b) to (aa a + ab b, ba a + bb
  // b).
  double* matrices;
  std::size_t steps;
};

// Euclid's algorithm divides by nothing that is at most `limit`. Digits that can matter only to the
// quotients after that are dropped. With a limit of zero, none is.
struct EuclidGoal {
  std::size_t
      top;       // the index of the limit's leading digit, and at least euclid_leading_digits - 1
  double limit;  // in units of the last of its leading digits
  std::size_t max_steps;
};

struct IntegerOps {
  std::size_t lanes;

  // The spectrum of the number in the first `runs` runs of `bytes`. It may read 8 bytes on either
  // side of those, which are zero.
  void (*forward)(const LongTransform&, double* spectrum, const std::uint8_t* bytes,
                  std::size_t runs);
  // sum = a b + addend, point by point. The addend may be null.
  void (*multiply)(const LongTransform&, double* sum, const double* a, const double* b,
                   const double* addend);
  // The number with the spectrum a b + addend, as the bytes of each piece and the carry that leaves
  // it. It uses up `work`, which may be `a`, and overwrites 8 bytes before the first. Returns the
  // largest distance of a column from an integer.
  double (*backward)(const LongTransform&, std::uint8_t* bytes, std::int64_t* carries, double* work,
                     const double* a, const double* b, const double* addend);

  // Runs until no lane of any vector can go on. A lane also stops at a quotient above about 2^25,
  // and when it is some 100 bits ahead of another in its vector.
  void (*euclid)(const EuclidGoal&, EuclidVector* vectors, std::size_t count);
};

}  // namespace tbb_ecpp
