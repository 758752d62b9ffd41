// What each kernel's file says of its own speed. kernel_benchmark gives the figures.
#pragma once

#include <cstddef>

namespace tbb_ecpp {

// The sizes of the largest modulus, in bits, from which one ring is faster than those before it.
struct Crossovers {
  // For several moduli, against Montgomery's ring.
  std::size_t ntt_from_bits;
  std::size_t fft_from_bits;  // where the ring need not be exact
  // For one modulus, against GMP and then against each other.
  std::size_t lone_ntt_from_bits;    // by NttProducts
  std::size_t spread_fft_from_bits;  // where the ring need not be exact
};

// The size at which times are given: 1,000 digits.
inline constexpr std::size_t reference_bits = 3322;

// Nanoseconds for a squaring at `reference_bits`, on the curves in ring_choice.cpp. They are scaled
// to a core on which GMP takes the time in gmp.hpp.
struct SquaringTimes {
  // In one lane of a full ring.
  double montgomery_ns;   // on the curve of Karatsuba's method
  double karatsuba_size;  // which holds from this multiple of `reference_bits` on
  double ntt_ns;
  double fft_ns;
  // For one number that is spread over the lanes.
  double spread_fft_ns;
  double spread_latency_ns = 0;         // at any size, since its short passes wait for each other
  std::size_t least_spread_fft_bits;    // a lane of the shortest transform holds so many
  double spread_montgomery_row_ns = 0;  // at any size, for each of its rows times each other
  // What a call of a Montgomery ring costs at any size.
  double call_ns;
};

}  // namespace tbb_ecpp
