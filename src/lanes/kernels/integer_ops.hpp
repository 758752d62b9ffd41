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
  // Point j of a block is twisted by fine[j % tile_points] * coarse[j / tile_points]. The complex
  // rows of `fine` for each block in turn, and then those of `coarse` for each tile in turn.
  const double* twists;
  std::size_t tile_points;  // a multiple of 8
  double scale;             // 1 / points
  unsigned digit_bits;
};

inline constexpr std::size_t most_long_radix = 5;
inline constexpr std::size_t most_tile_points = 16;
// A transform may read so many bytes on either side of a number.
inline constexpr std::size_t long_margin_bytes = 64;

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

  // The spectrum of the number in the first `runs` runs of `bytes`, whose margins are zero. Then,
  // point by point, times b and plus the addend, if those are not null.
  void (*forward)(const LongTransform&, double* spectrum, const std::uint8_t* bytes,
                  std::size_t runs, const double* b, const double* addend);
  // The number with the spectrum a, times b if that is not null, as the bytes of each piece and the
  // carry that leaves it. It uses up `work`, which may be `a`. Returns the largest distance of a
  // column from an integer.
  double (*backward)(const LongTransform&, std::uint8_t* bytes, std::int64_t* carries, double* work,
                     const double* a, const double* b);

  // Runs until no lane of any vector can go on. A lane also stops at a quotient above about 2^25,
  // and when it is some 100 bits ahead of another in its vector.
  void (*euclid)(const EuclidGoal&, EuclidVector* vectors, std::size_t count);
};

}  // namespace tbb_ecpp
