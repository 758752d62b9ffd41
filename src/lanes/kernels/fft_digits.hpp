// Between balanced digits and the inner passes of the FFT: the first pass, and the carries. One
// sweep undoes that pass and carries. If it also began the next transform it would run out of
// registers, and be no faster.
//
// The first pass, of radix r, cuts a number into 2r runs of digits: the real and imaginary parts of
// each r-th of the points. Its twiddle factors are the powers of an r-th root of i, and each is
//
//   i^q cos(a) (1 + i tan(a)).
//
// The quarter turns cost nothing, and the cosine is part of the weights and scales that each run
// has anyway. For an odd r the root is i or -i, and a is 0.
//
// If `spread`, the lanes share each run, and passes of radix 2 across them follow the first.
#pragma once

#include <utility>

#include "lanes/kernels/fft_butterflies.hpp"
#include "lanes/kernels/kernel_ops.hpp"

namespace tbb_ecpp {

template <class Isa, bool spread>
class FftDigits {
 public:
  using Reals = typename Isa::Reals;
  using Complex = LaneComplex<Isa>;
  using Size = std::size_t;

  // The first pass. It is weighted if the wrap is not 1.
  template <bool weighted>
  static void start(const FftTransform& transform, Complex* data, const Complex* digits) {
    with_radix(transform,
               [&]<unsigned radix>() { run_first_pass<radix, weighted>(transform, data, digits); });
    if constexpr (spread) run_across<false>(transform, data);
  }

  // Leaves the weights and cosines for the scales to take off.
  static void undo_start(const FftTransform& transform, Complex* data) {
    if constexpr (spread) run_across<true>(transform, data);
    with_radix(transform, [&]<unsigned radix>() { undo_first_pass<radix>(transform, data); });
  }

  // Finishes an inverse transform in `data`, and turns its columns into digits.
  static void finish(const FftView& view, const FftTransform& transform, Complex* digits,
                     Complex* data) {
    if constexpr (spread) run_across<true>(transform, data);
    with_radix(transform,
               [&]<unsigned radix>() { round_columns<radix>(view, transform, digits, data); });
  }

  // The digits of a + factor b - quotient n, for the modulus n. That must fit them.
  //
  // Rows go by address. GCC leaves the upper halves of the registers in use after a function that
  // took a vector, and then the caller's next scalar operation stalls for 50 ns.
  static void combine(const FftView& view, Complex* digits, const Reals* a, const Reals* factor,
                      const Reals* b, const Reals* quotient) {
    with_radix(*view.result, [&]<unsigned radix>() {
      combine_columns<radix>(view, digits, a, factor, b, quotient);
    });
  }

 private:
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);
  static constexpr Size stages = lanes == 2 ? 1 : lanes == 4 ? 2 : 3;  // across the lanes
  static constexpr std::make_index_sequence<lanes> each_lane{};

  template <class Work>
  [[gnu::always_inline]] static void with_radix(const FftTransform& transform, const Work& work) {
    switch (transform.radix) {
      case 3:
        return work.template operator()<3>();
      case 4:
        return work.template operator()<4>();
      case 5:
        return work.template operator()<5>();
      default:
        return work.template operator()<6>();
    }
  }

  [[gnu::always_inline]] static Reals row(const double* rows, Size index) {
    return *reinterpret_cast<const Reals*>(rows + index * max_lanes);
  }

  // x times the twiddle factor of that angle, or its inverse, over the cosine.
  template <bool returning>
  [[gnu::always_inline]] static Complex turned(Complex x, Size angle) {
    constexpr double tangents[first_angles_per_quarter] = {0, 0.41421356237309504880, 1,
                                                           2.41421356237309504880};
    const Size rest = angle % first_angles_per_quarter;
    const Complex across = x.rotated(returning ? 3 : 1);
    const Complex y = rest == 0             ? x
                      : tangents[rest] == 1 ? x + across
                                            : x.plus_multiple(tangents[rest], across);
    return y.rotated((returning ? 3 : 1) * (angle / first_angles_per_quarter));
  }

  template <unsigned radix, bool weighted>
  [[gnu::flatten, gnu::noinline]] static void run_first_pass(const FftTransform& transform,
                                                             Complex* data, const Complex* digits) {
    constexpr Size angle = first_pass_angle(radix);
    const Size stride = transform.stride;
    const double* weights = transform.weights;
    for (const Complex* end = data + stride; data != end; ++data, ++digits) {
      Butterfly<Isa, false>::template run<radix>(
          [&](Size k) {
            const bool has_cosine = k * angle % first_angles_per_quarter != 0;
            Complex x = Complex::load(digits + k * stride);
            if (has_cosine || (weighted && k > 0)) x.re *= row(weights, k);
            if (has_cosine || weighted) x.im *= row(weights, weighted ? radix + k : k);
            return turned<false>(x, k * angle);
          },
          [&](Size k, Complex x) { x.put(data + k * stride); });
    }
  }

  // One butterfly of the inverse of the first pass.
  template <unsigned radix>
  [[gnu::always_inline]] static void undo_butterfly(const Complex* data, Size stride, Complex* to,
                                                    Size to_stride) {
    Butterfly<Isa, true>::template run<radix>(
        [&](Size k) { return Complex::load(data + k * stride); },
        [&](Size k, Complex x) {
          turned<true>(x, k * first_pass_angle(radix)).put(to + k * to_stride);
        });
  }

  template <unsigned radix>
  [[gnu::flatten, gnu::noinline]] static void undo_first_pass(const FftTransform& transform,
                                                              Complex* data) {
    const Size stride = transform.stride;
    for (Size j = 0; j < stride; ++j) undo_butterfly<radix>(data + j, stride, data + j, stride);
  }

  template <unsigned radix>
  [[gnu::flatten, gnu::noinline]] static void round_columns(const FftView& view,
                                                            const FftTransform& transform,
                                                            Complex* digits, const Complex* data) {
    const Size stride = transform.stride;
    const double* scales = transform.scales;
    Complex butterfly[radix];
    Reals round_off{};
    carry<radix>(view, transform.wrap, digits, [&](Size j, Size run, Reals incoming) {
      if (run == 0) undo_butterfly<radix>(data + j, stride, butterfly, 1);
      const Reals column = run < radix ? butterfly[run].re : butterfly[run - radix].im;
      const Reals rounded = Isa::fma(column, row(scales, run), incoming);
      // One run watches the round-off: when there is too much, there is too much everywhere.
      if (run == 0) {
        round_off =
            Isa::larger_size(round_off, Isa::fma(column, row(scales, 0), incoming - rounded));
      }
      return rounded;
    });
    Reals& watched = *reinterpret_cast<Reals*>(view.round_off);
    watched = Isa::larger_size(watched, round_off);
  }

  template <unsigned radix>
  [[gnu::flatten, gnu::noinline]] static void combine_columns(const FftView& view, Complex* digits,
                                                              const Reals* a, const Reals* factors,
                                                              const Reals* b,
                                                              const Reals* quotients) {
    const auto* n = reinterpret_cast<const Reals*>(view.modulus);
    const Size stride = view.result->stride;
    const Reals factor = *factors;
    const Reals quotient = *quotients;
    carry<radix>(view, 0, digits, [&](Size j, Size run, Reals incoming) {
      const Size index = row_of<radix>(stride, run, j);
      return Isa::fnma(quotient, n[index], Isa::fma(factor, b[index], a[index])) + incoming;
    });
  }

  template <unsigned radix>
  [[gnu::always_inline]] static Size row_of(Size stride, Size run, Size j) {
    return 2 * (run % radix * stride + j) + run / radix;
  }

  // Turns columns into digits modulo base^digits + wrap. column(j, run, incoming) is the integer at
  // place j of that run, plus `incoming`. Columns and carries keep rounding_bias added, which makes
  // a digit four operations. The base need not be a power of 2, if carry_bias is close to an
  // integer before it is rounded: see base_above() in fft_plan.cpp.
  template <unsigned radix, class Column>
  [[gnu::always_inline]] static void carry(const FftView& view, double wrap, Complex* points,
                                           const Column& column) {
    constexpr Size runs = 2 * Size{radix};
    const Size stride = view.result->stride;
    const Reals base = Isa::splat(view.base);
    const Reals reciprocal = Isa::splat(view.reciprocal);
    const Reals carry_bias = Isa::splat(rounding_bias - rounding_bias * view.reciprocal);
    const Reals digit_bias = Isa::splat(rounding_bias * view.base - rounding_bias);
    Reals* digits = &points->re;
    const auto split = [&](Size index, Reals biased) {
      const Reals next = Isa::fma(biased, reciprocal, carry_bias);
      digits[index] = biased + Isa::fnma(next, base, digit_bias);
      return next;
    };
    Reals carries[runs];
#pragma GCC unroll 16
    for (Reals& chain : carries) chain = Isa::splat(rounding_bias);
    for (Size j = 0; j < stride; ++j) {
#pragma GCC unroll 16
      for (Size i = 0; i < runs; ++i) {
        const Size run = i / 2 + i % 2 * radix;  // as they lie in memory
        carries[run] = split(row_of<radix>(stride, run, j), column(j, run, carries[run]));
      }
    }
    // What leaves a run enters the next, and dies out within two digits.
    Reals below =
        Isa::fnma(Isa::splat(wrap), carries[runs - 1] - rounding_bias, Isa::splat(rounding_bias));
#pragma GCC unroll 16
    for (Size run = 0; run < runs; ++run) {
      if constexpr (spread) below = moved_up(carries[run], below, each_lane);
      const Size index = row_of<radix>(stride, run, 0);
      digits[index + 2] += split(index, digits[index] + below) - rounding_bias;
      below = carries[run];
    }
  }

  // Lane 0 gets the last lane of `below`.
  template <Size... lane>
  [[gnu::always_inline]] static Reals moved_up(Reals x, Reals below, std::index_sequence<lane...>) {
    return __builtin_shufflevector(below, x, (lanes - 1 + lane)...);
  }

  // Trades the bit that tells the two rows apart for the bit of the lane that is worth `distance`.
  template <Size distance, Size... lane>
  [[gnu::always_inline]] static void exchange(Reals& x, Reals& y, std::index_sequence<lane...>) {
    const Reals lower =
        __builtin_shufflevector(x, y, ((lane & distance) == 0 ? lane : lanes + lane - distance)...);
    y = __builtin_shufflevector(x, y, ((lane & distance) == 0 ? lane + distance : lanes + lane)...);
    x = lower;
  }

  // Two columns cross the lanes side by side, which hides the latency of the shuffles. Few
  // registers hold only every other pair of them, which is one column if the radix is even.
  template <unsigned radix>
  static constexpr Size pair_step = 4 * radix > Isa::registers&& radix % 2 == 0 ? 2 : 1;

  // Pair i of two columns is the blocks i and i + 1 in the first if i is even, and the blocks i - 1
  // and i in the second if it is odd. Of an odd radix, the last pair is one block in both columns.
  template <unsigned radix>
  [[gnu::always_inline]] static Size point_of(Size stride, Size pair, Size side) {
    if (radix % 2 != 0 && pair == radix - 1) return pair * stride + side;
    return (pair / 2 * 2 + side) * stride + pair % 2;
  }

  // The stages across the lanes from that one on. Each trades a bit of the lane for the one that
  // tells a pair apart, which brings the partners of its butterflies into one lane. A block's bit
  // can stay in the lanes, but a last exchange takes a column's bit out again.
  template <bool returning, unsigned radix, Size stage = 0>
  [[gnu::always_inline]] static void across(const Complex* factors, Complex (*pairs)[2]) {
    const auto exchange_pairs = [&] {
      constexpr Size distance = lanes / 2 >> stage % stages;
#pragma GCC unroll 6
      for (Size i = stage < stages ? 0 : radix / 2 * 2; i < radix; i += pair_step<radix>) {
        exchange<distance>(pairs[i][0].re, pairs[i][1].re, each_lane);
        exchange<distance>(pairs[i][0].im, pairs[i][1].im, each_lane);
      }
    };
    if constexpr (!returning) exchange_pairs();
    if constexpr (stage < stages) {
      if constexpr (returning) across<true, radix, stage + 1>(factors, pairs);
#pragma GCC unroll 6
      for (Size i = 0; i < radix; i += pair_step<radix>) {
        const Complex factor = Complex::get(factors + i / 2 * stages + stage);
        const Complex x = Complex::get(pairs[i]);
        const Complex y =
            returning ? Complex::get(pairs[i] + 1) : Complex::get(pairs[i] + 1) * factor;
        (x + y).put(pairs[i]);
        (returning ? (x - y) * factor : x - y).put(pairs[i] + 1);
      }
      if constexpr (!returning) across<false, radix, stage + 1>(factors, pairs);
    }
    if constexpr (returning) exchange_pairs();
  }

  template <bool returning>
  static void run_across(const FftTransform& transform, Complex* data) {
    with_radix(transform,
               [&]<unsigned radix>() { cross_columns<returning, radix>(transform, data); });
  }

  template <bool returning, unsigned radix>
  [[gnu::flatten, gnu::noinline]] static void cross_columns(const FftTransform& transform,
                                                            Complex* data) {
    const Size stride = transform.stride;
    const double* factors = returning ? transform.across_inverse : transform.across;
    for (const Complex* end = data + stride; data != end; data += 2 / pair_step<radix>) {
      Complex pairs[radix][2];
#pragma GCC unroll 6
      for (Size i = 0; i < radix; i += pair_step<radix>) {
        Complex::get(data + point_of<radix>(stride, i, 0)).put(pairs[i]);
        Complex::get(data + point_of<radix>(stride, i, 1)).put(pairs[i] + 1);
      }
      across<returning, radix>(reinterpret_cast<const Complex*>(factors), pairs);
#pragma GCC unroll 6
      for (Size i = 0; i < radix; i += pair_step<radix>) {
        Complex::get(pairs[i]).put(data + point_of<radix>(stride, i, 0));
        Complex::get(pairs[i] + 1).put(data + point_of<radix>(stride, i, 1));
      }
    }
  }
};

}  // namespace tbb_ecpp
