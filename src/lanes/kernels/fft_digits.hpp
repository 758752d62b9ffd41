// Between balanced digits and the inner passes of the FFT: the first pass, and the carries. They
// are separate sweeps: one that does both has too long a chain of dependencies, and is slower.
//
// The first pass has an odd radix r. Then i has an r-th root that is i or -i, so its twiddle
// factors are mere quarter turns and real weights. It cuts a number into 2r runs of digits, the
// real and imaginary parts of each r-th of the points, and their carries go side by side.
//
// If `spread`, the lanes share each run, and passes of radix 2 across them follow the first.
#pragma once

#include <utility>

#include "lanes/kernels/fft_butterflies.hpp"
#include "lanes/kernels/kernel_ops.hpp"

namespace tbb_ecpp {

template <class Isa, bool spread, unsigned radix>
class FftDigits {
 public:
  using Reals = typename Isa::Reals;
  using Complex = LaneComplex<Isa>;
  using Size = std::size_t;

  // The first pass. It is weighted if the wrap is not 1.
  template <bool weighted>
  [[gnu::flatten, gnu::noinline]] static void start(const FftTransform& transform, Complex* data,
                                                    const Complex* digits) {
    const Size stride = transform.stride;
    for (const Complex* end = data + stride; data != end; ++data, ++digits) {
      Butterfly<Isa, false>::template run<radix>(
          [&](Size k) {
            Complex x = Complex::get(digits + k * stride);
            if (weighted && k > 0) x.re *= row(transform.weights, k);
            if (weighted) x.im *= row(transform.weights, radix + k);
            return x.rotated(k * radix);
          },
          [&](Size k, Complex x) { x.put(data + k * stride); });
    }
    if constexpr (spread) run_across<false>(transform.across, data - stride, stride);
  }

  // Leaves the weights for the scales to take off.
  [[gnu::flatten, gnu::noinline]] static void undo_start(const FftTransform& transform,
                                                         Complex* data) {
    const Size stride = transform.stride;
    if constexpr (spread) run_across<true>(transform.across_inverse, data, stride);
    for (const Complex* end = data + stride; data != end; ++data) {
      Butterfly<Isa, true>::template run<radix>(
          [&](Size k) { return Complex::get(data + k * stride); },
          [&](Size k, Complex x) { x.rotated(3 * k * radix).put(data + k * stride); });
    }
  }

  // Finishes an inverse transform in `data`, and turns its columns into digits. With `multiplied`,
  // they are those of `multiplier` times the result.
  //
  // Here and below rows go by address. GCC leaves the upper halves of the registers in use after a
  // function that took a vector, and then the caller's next scalar operation stalls for 50 ns.
  template <bool multiplied>
  static void finish(const FftView& view, const FftTransform& transform, Complex* digits,
                     Complex* data, const Reals* multiplier = nullptr) {
    undo_start(transform, data);
    round_columns<multiplied>(view, transform, digits, &data->re, multiplier);
  }

  // The digits of a + factor b - quotient n, for the modulus n. That must fit them.
  [[gnu::flatten, gnu::noinline]] static void combine(const FftView& view, Complex* digits,
                                                      const Reals* a, const Reals* factors,
                                                      const Reals* b, const Reals* quotients) {
    const auto* n = reinterpret_cast<const Reals*>(view.modulus);
    const Reals factor = *factors;
    const Reals quotient = *quotients;
    carry(view, 0, digits, [&](Size index, Size, Reals incoming) {
      return Isa::fnma(quotient, n[index], Isa::fma(factor, b[index], a[index])) + incoming;
    });
  }

 private:
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);
  static constexpr Size runs = 2 * Size{radix};
  static constexpr Size stages = lanes == 2 ? 1 : lanes == 4 ? 2 : 3;  // across the lanes

  [[gnu::always_inline]] static Reals row(const double* rows, Size index) {
    return *reinterpret_cast<const Reals*>(rows + index * max_lanes);
  }

  template <bool multiplied>
  [[gnu::flatten, gnu::noinline]] static void round_columns(const FftView& view,
                                                            const FftTransform& transform,
                                                            Complex* digits, const Reals* columns,
                                                            const Reals* multipliers) {
    const double* scales = transform.scales;
    const Reals multiplier = multiplied ? *multipliers : Reals{};
    Reals& watched = *reinterpret_cast<Reals*>(view.round_off);
    Reals round_off = watched;
    carry(view, transform.wrap, digits, [&](Size index, Size run, Reals incoming) {
      const Reals offset = multiplied ? Isa::splat(rounding_bias) : incoming;
      const Reals rounded = Isa::fma(columns[index], row(scales, run), offset);
      // One run watches the round-off: when there is too much, there is too much everywhere.
      if (run == 0) {
        const Reals error = Isa::fma(columns[index], row(scales, run), offset - rounded);
        round_off = Isa::larger_size(round_off, error);
      }
      return multiplied ? Isa::fma(rounded - offset, multiplier, incoming) : rounded;
    });
    watched = round_off;
  }

  // Turns columns into digits modulo base^digits + wrap. column(index, run, incoming) is the
  // integer of the row with that index, plus `incoming`. Columns and carries keep rounding_bias
  // added, which makes a digit four operations. The base need not be a power of 2, if carry_bias is
  // close to an integer before it is rounded: see fft_radix.cpp.
  template <class Column>
  [[gnu::always_inline]] static void carry(const FftView& view, double wrap, Complex* points,
                                           const Column& column) {
    const Size length = 2 * view.result->stride;  // of a run, in rows
    const Reals base = Isa::splat(view.base);
    const Reals reciprocal = Isa::splat(view.reciprocal);
    const Reals carry_bias = Isa::splat(rounding_bias - rounding_bias * view.reciprocal);
    const Reals digit_bias = Isa::splat(rounding_bias * view.base - rounding_bias);
    Reals* digits = &points->re;
    const auto first_row = [&](Size run) { return run % radix * length + run / radix; };
    const auto split = [&](Size index, Reals biased) {
      const Reals next = Isa::fma(biased, reciprocal, carry_bias);
      digits[index] = biased + Isa::fnma(next, base, digit_bias);
      return next;
    };
    Reals carries[runs];
#pragma GCC unroll 16
    for (Reals& chain : carries) chain = Isa::splat(rounding_bias);
    for (Size j = 0; j < length; j += 2) {
#pragma GCC unroll 16
      for (Size run = 0; run < runs; ++run) {
        carries[run] = split(first_row(run) + j, column(first_row(run) + j, run, carries[run]));
      }
    }
    // What leaves a run enters the next, and dies out within two digits.
    Reals below =
        Isa::fnma(Isa::splat(wrap), carries[runs - 1] - rounding_bias, Isa::splat(rounding_bias));
#pragma GCC unroll 16
    for (Size run = 0; run < runs; ++run) {
      if constexpr (spread)
        below = moved_up(carries[run], below, std::make_index_sequence<lanes>());
      const Size index = first_row(run);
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

  // The passes across the lanes from that stage on, on pairs of rows. Each stage brings the
  // partners of its butterflies into the same lane, and a last exchange parts the rows again.
  template <bool returning, Size group_rows, Size stage = 0>
  [[gnu::always_inline]] static void across(const Complex* factors, Complex* group) {
    const auto exchange_rows = [&] {
      constexpr Size distance = lanes / 2 >> stage % stages;
#pragma GCC unroll 3
      for (Size i = 0; i < group_rows; i += 2) {
        exchange<distance>(group[i].re, group[i + 1].re, std::make_index_sequence<lanes>());
        exchange<distance>(group[i].im, group[i + 1].im, std::make_index_sequence<lanes>());
      }
    };
    if constexpr (!returning) exchange_rows();
    if constexpr (stage < stages) {
      if constexpr (returning) across<true, group_rows, stage + 1>(factors, group);
      const Complex factor = Complex::get(factors + stage);
#pragma GCC unroll 3
      for (Size i = 0; i < group_rows; i += 2) {
        const Complex x = Complex::get(group + i);
        const Complex y =
            returning ? Complex::get(group + i + 1) : Complex::get(group + i + 1) * factor;
        (x + y).put(group + i);
        (returning ? (x - y) * factor : x - y).put(group + i + 1);
      }
      if constexpr (!returning) across<false, group_rows, stage + 1>(factors, group);
    }
    if constexpr (returning) exchange_rows();
  }

  // Several rows cross the lanes side by side, which hides the latency of the shuffles.
  template <bool returning>
  static void run_across(const double* rows, Complex* data, Size stride) {
    stride % 4 == 0 ? run_groups_across<returning, 4>(rows, data, stride)
                    : run_groups_across<returning, 6>(rows, data, stride);
  }

  template <bool returning, Size group_rows>
  [[gnu::flatten, gnu::noinline]] static void run_groups_across(const double* rows, Complex* data,
                                                                Size stride) {
    for (Size block = 0; block < radix; ++block, rows += 2 * lanes * stages) {
      for (Size j = 0; j < stride; j += group_rows, data += group_rows) {
        Complex group[group_rows];
#pragma GCC unroll 6
        for (Size i = 0; i < group_rows; ++i) Complex::get(data + i).put(group + i);
        across<returning, group_rows>(reinterpret_cast<const Complex*>(rows), group);
#pragma GCC unroll 6
        for (Size i = 0; i < group_rows; ++i) Complex::get(group + i).put(data + i);
      }
    }
  }
};

}  // namespace tbb_ecpp
