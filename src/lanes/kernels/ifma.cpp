// What IFMA adds to the kernel in avx512.cpp: wider limbs. Compiled with those instructions
// enabled.
#include <immintrin.h>

#include "lanes/kernels/avx512_shape.hpp"
#include "lanes/kernels/montgomery_lanes.hpp"
#include "lanes/kernels/montgomery_spread.hpp"

namespace tbb_ecpp {
namespace {

struct Ifma : IfmaShape {
  [[gnu::always_inline]] static __m512i raw(Words x) { return __builtin_bit_cast(__m512i, x); }

  [[gnu::always_inline]] static Words add_low(Words c, Words a, Words b) {
    return __builtin_bit_cast(Words, _mm512_madd52lo_epu64(raw(c), raw(a), raw(b)));
  }
  [[gnu::always_inline]] static Words add_high(Words c, Words a, Words b) {
    return __builtin_bit_cast(Words, _mm512_madd52hi_epu64(raw(c), raw(a), raw(b)));
  }
};

// By kernel_benchmark on Zen 5.
constexpr Crossovers crossovers{
    .ntt_from_bits = 10'000,
    .fft_from_bits = 3120,
    .lone_ntt_from_bits = 46'000,
    .spread_fft_from_bits = 4000,
};
constexpr SquaringTimes times{
    .montgomery_ns = 375,
    .karatsuba_size = 3,
    .ntt_ns = 870,
    .fft_ns = 350,
    .spread_fft_ns = 375,
    .spread_latency_ns = 290,
    .least_spread_fft_bits = 530,
    .spread_montgomery_row_ns = 5.7,
    .call_ns = 60,
};

}  // namespace

constinit const KernelOps ifma_integer_ops{
    .montgomery = MontgomeryLanes<Ifma>::ops(),
    .ntt = {},
    .fft = {},
    .spread_fft = {},
    .spread_montgomery = MontgomerySpread<Ifma>::ops(),
    .crossovers = crossovers,
    .times = times,
};

}  // namespace tbb_ecpp
