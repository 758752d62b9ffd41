// Eight lanes on AVX-512F, which every CPU with AVX-512 has. Compiled with only that enabled.
#include <immintrin.h>

#include "lanes/kernels/avx512_shape.hpp"
#include "lanes/kernels/fft_lanes.hpp"
#include "lanes/kernels/integer_lanes.hpp"
#include "lanes/kernels/montgomery_lanes.hpp"
#include "lanes/kernels/ntt_lanes.hpp"

namespace tbb_ecpp {
namespace {

// Some intrinsics have a mask of all lanes, since GCC 12 warns of an unset operand in the plain
// one.
struct Avx512 : Avx512Shape {
  [[gnu::always_inline]] static Words add_low(Words c, Words a, Words b) {
    c += __builtin_bit_cast(Words, _mm512_maskz_mul_epu32(0xff, __builtin_bit_cast(__m512i, a),
                                                          __builtin_bit_cast(__m512i, b)));
    // Stops the compiler from regrouping a tile's sums, which spills registers.
    asm("" : "+v"(c));
    return c;
  }

  [[gnu::always_inline]] static Reals in_register(Reals x) {
    asm("" : "+v"(x));
    return x;
  }
  [[gnu::always_inline]] static Reals larger_size(Reals a, Reals b) {
    return _mm512_maskz_max_pd(0xff, a, _mm512_abs_pd(b));
  }
  [[gnu::always_inline]] static Reals splat(double x) { return _mm512_set1_pd(x); }
  [[gnu::always_inline]] static Reals fma(Reals a, Reals b, Reals c) {
    return _mm512_fmadd_pd(a, b, c);
  }
  [[gnu::always_inline]] static Reals fnma(Reals a, Reals b, Reals c) {
    return _mm512_fnmadd_pd(a, b, c);
  }
  [[gnu::always_inline]] static Reals nearest(Reals x) {
    return _mm512_maskz_roundscale_pd(0xff, x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
  }
};

// By kernel_benchmark on Zen 5.
constexpr Crossovers crossovers{
    .ntt_from_bits = 4800,
    .fft_from_bits = 1300,
    .lone_ntt_from_bits = 12'000,
    .spread_fft_from_bits = 1600,
};
constexpr SquaringTimes times{
    .montgomery_ns = 750,
    .karatsuba_size = 0.5,
    .ntt_ns = 870,
    .fft_ns = 350,
    .spread_fft_ns = 375,
    .spread_latency_ns = 290,
    .least_spread_fft_bits = 530,
    .call_ns = 60,
};

}  // namespace

constinit const KernelOps avx512_ops{
    .montgomery = MontgomeryLanes<Avx512>::ops(),
    .ntt = NttLanes<Avx512>::ops(),
    .fft = FftLanes<Avx512, false>::ops(),
    .spread_fft = FftLanes<Avx512, true>::ops(),
    .integers = IntegerLanes<Avx512>::ops(),
    .crossovers = crossovers,
    .times = times,
};

}  // namespace tbb_ecpp
