// Montgomery arithmetic by floating-point FFTs with a number in each lane, for any instruction set.
//
// With K = base^digits, the Montgomery radix is R = K + 1, and the result is read modulo Q = K + 2:
//
//   m = -ab / n  (mod R),      (ab + mn) / R = -(ab + mn)  (mod Q),  since R = -1 (mod Q).
//
// Both products wrap around, so no transform is padded with zeros: a squaring takes seven
// transforms of the length of the number itself. (McLaughlin's method, with two moduli that both
// fold into a plain complex transform.) Digits are balanced, in about [-base/2, base/2].
#pragma once

#include "lanes/kernels/fft_digits.hpp"
#include "lanes/kernels/fft_passes.hpp"
#include "lanes/kernels/fft_polynomials.hpp"

namespace tbb_ecpp {

// If `spread`, one number fills all lanes: that takes more work for each, but less time.
template <class Isa, bool spread>
class FftLanes {
 public:
  static constexpr FftOps ops() {
    return {.lanes = lanes,
            .most_radix = Passes::most_radix,
            .add = add,
            .subtract = subtract,
            .multiply = multiply,
            .square = square,
            .scale = scale,
            .transform = transform,
            .accumulate = accumulate,
            .accumulate_product = FftPolynomials<Isa>::accumulate_product,
            .reduce = reduce};
  }

 private:
  using Digits = FftDigits<Isa, spread>;
  using Passes = FftPasses<Isa, spread>;
  using Reals = typename Isa::Reals;
  using Complex = LaneComplex<Isa>;
  using Kept = typename Passes::Kept;
  using Squared = typename Passes::Squared;
  using Times = typename Passes::Times;
  using TimesAndPlus = typename Passes::TimesAndPlus;
  using Size = std::size_t;
  using View = FftView;
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);

  static Reals* rows(double* data) { return reinterpret_cast<Reals*>(data); }
  static const Reals* rows(const double* data) { return reinterpret_cast<const Reals*>(data); }
  static Complex* points(double* data) { return reinterpret_cast<Complex*>(data); }
  static const Complex* points(const double* data) {
    return reinterpret_cast<const Complex*>(data);
  }

  static void start(const FftTransform& transform, Complex* data, const double* a) {
    transform.wrap == 1 ? Digits::template start<false>(transform, data, points(a))
                        : Digits::template start<true>(transform, data, points(a));
  }

  static void transform(const FftTransform& transform, double* spectrum, const double* a) {
    start(transform, points(spectrum), a);
    Passes::forward(transform, points(spectrum), Kept());
  }

  // Given the product modulo R in `low`, which lacks only its last inverse pass, leaves m there,
  // past its first pass modulo Q.
  static void find_multiple(const View& view, Complex* low) {
    Digits::finish(view, *view.quotient, low, low);
    Digits::template start<false>(*view.quotient, low, low);
    Passes::convolve(*view.quotient, low, Times{points(view.inverse_spectrum)});
    Digits::finish(view, *view.quotient, low, low);
    Digits::template start<true>(*view.result, low, low);
  }

  // Given that m in `low`, and the spectrum of the product modulo Q in `high`, divides by R.
  static void divide_by_radix(const View& view, double* result, Complex* low, const Complex* high) {
    Passes::convolve(*view.result, low, TimesAndPlus{points(view.modulus_spectrum), high});
    Digits::finish(view, *view.result, points(result), low);
  }

  // The result's rows are free until the end, and using them keeps more in the first-level cache.
  static void square(const View& view, double* result, const double* a) {
    Complex* low = points(view.scratch);
    start(*view.quotient, low, a);
    Passes::convolve(*view.quotient, low, Squared());
    find_multiple(view, low);
    start(*view.result, points(result), a);
    Passes::forward(*view.result, points(result), Squared());
    divide_by_radix(view, result, low, points(result));
  }

  static void multiply(const View& view, double* result, const double* a, const double* b) {
    Complex* low = points(view.scratch);
    double* other = view.scratch + 2 * view.points * lanes;
    transform(*view.quotient, other, b);
    start(*view.quotient, low, a);
    Passes::convolve(*view.quotient, low, Times{points(other)});
    find_multiple(view, low);
    transform(*view.result, other, b);
    start(*view.result, points(result), a);
    Passes::forward(*view.result, points(result), Times{points(other)});
    divide_by_radix(view, result, low, points(result));
  }

  static void accumulate(const View& view, double* sum, const double* a, const double* b) {
    const TimesAndPlus product{points(b), points(sum)};
    for (Size i = 0, count = 2 * view.points; i < count; ++i) {
      product(Complex::get(points(a) + i), i).put(points(sum) + i);
    }
  }

  static void reduce(const View& view, double* result, double* sum) {
    Complex* low = points(sum);
    Passes::inverse(*view.quotient, low, Kept());
    find_multiple(view, low);
    divide_by_radix(view, result, low, low + view.points);
    for (Size i = 0, count = 4 * view.points; i < count; ++i) rows(sum)[i] = Reals{};
  }

  // a + factor b, reduced. Its leading columns tell which multiple of the modulus to take off.
  [[gnu::always_inline]] static void combine(const View& view, double* result, const double* a,
                                             Reals factor, const double* b) {
    Reals quotient{};
    for (Size i = 0; i < view.leading_count; ++i) {
      const Size row = view.leading_rows[i];
      quotient = Isa::fma(Isa::fma(factor, rows(b)[row], rows(a)[row]),
                          rows(view.leading_weights)[i], quotient);
    }
    if constexpr (spread) {
      double total = 0;
      for (Size lane = 0; lane < lanes; ++lane) total += quotient[lane];
      quotient = Isa::splat(total);
    }
    quotient = (quotient + rounding_bias) - rounding_bias;
    Digits::combine(view, points(result), rows(a), &factor, rows(b), &quotient);
  }

  static void add(const View& view, double* result, const double* a, const double* b) {
    combine(view, result, a, Isa::splat(1), b);
  }

  static void subtract(const View& view, double* result, const double* a, const double* b) {
    combine(view, result, a, Isa::splat(-1), b);
  }

  static void scale(const View& view, double* a, const double* factors) {
    combine(view, a, a, *rows(factors) - 1, a);
  }
};

}  // namespace tbb_ecpp
