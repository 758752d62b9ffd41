// The rest of the kernel in avx2.cpp. It is a unit of its own, since the compiler's scheduling of
// instructions, which speeds up the FFT, slows down Montgomery's ring.
#include <immintrin.h>

#include "lanes/kernels/montgomery_lanes.hpp"

namespace tbb_ecpp {
namespace {

struct Avx2Words {
  using Words = std::uint64_t __attribute__((vector_size(32)));

  static constexpr unsigned operand_bits = 32;
  static constexpr bool splits_products = false;
  static constexpr std::size_t karatsuba_limbs = 40;  // by kernel_benchmark on Zen 3

  [[gnu::always_inline]] static Words add_low(Words c, Words a, Words b) {
    c += __builtin_bit_cast(
        Words, _mm256_mul_epu32(__builtin_bit_cast(__m256i, a), __builtin_bit_cast(__m256i, b)));
    // Stops the compiler from regrouping a tile's sums, which spills registers.
    asm("" : "+x"(c));
    return c;
  }
};

// By kernel_benchmark on Zen 3.
constexpr Crossovers crossovers{
    .ntt_from_bits = 5400,
    .fft_from_bits = 1300,
    .lone_ntt_from_bits = 12'000,
    .spread_fft_from_bits = 1400,
};
constexpr SquaringTimes times{
    .montgomery_ns = 1290,
    .karatsuba_size = 0.5,
    .ntt_ns = 1500,
    .fft_ns = 630,
    .spread_fft_ns = 680,
    .spread_latency_ns = 220,
    .least_spread_fft_bits = 530,
    .call_ns = 60,
};

}  // namespace

constinit const KernelOps avx2_integer_ops{
    .montgomery = MontgomeryLanes<Avx2Words>::ops(),
    .ntt = {},
    .fft = {},
    .spread_fft = {},
    .crossovers = crossovers,
    .times = times,
};

}  // namespace tbb_ecpp
