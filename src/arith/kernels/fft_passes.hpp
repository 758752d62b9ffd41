// A complex FFT in each lane, for any instruction set. Nothing is shuffled, and every twiddle
// factor is a scalar.
//
// A pass reduces a polynomial modulo x^(rs) - c to r polynomials modulo x^s - w, one for each r-th
// root w of c. Starting from c = i sqrt(wrap), that multiplies real polynomials modulo
// x^(2 points) + wrap with no separate weights, and the order of the spectrum never matters.
//
// If `spread`, the lanes share one polynomial. A first pass across them leaves each with a factor
// of the modulus, and so with twiddle factors of its own.
//
// Isa gives: Reals, a vector of doubles; splat(x); fma(a, b, c) = c + ab and fnma(a, b, c) = c -
// ab, each with one rounding; larger_size(a, b) = max(a, |b|).
#pragma once

#include "arith/kernels/kernel_ops.hpp"

namespace tbb_ecpp {

template <class Isa, bool spread>
class FftPasses {
 public:
  using Reals = typename Isa::Reals;
  using Size = std::size_t;

  struct Complex {
    Reals re;
    Reals im;

    [[gnu::always_inline]] friend Complex operator+(Complex a, Complex b) {
      return {a.re + b.re, a.im + b.im};
    }
    [[gnu::always_inline]] friend Complex operator-(Complex a, Complex b) {
      return {a.re - b.re, a.im - b.im};
    }
    [[gnu::always_inline]] friend Complex operator*(Complex a, Complex b) {
      return {Isa::fnma(a.im, b.im, a.re * b.re), Isa::fma(a.im, b.re, a.re * b.im)};
    }
    [[nodiscard, gnu::always_inline]] Complex squared() const {
      return {Isa::fnma(im, im, re * re), (re + re) * im};
    }
    [[nodiscard, gnu::always_inline]] Complex plus_product(Complex a, Complex b) const {
      return {Isa::fnma(a.im, b.im, Isa::fma(a.re, b.re, re)),
              Isa::fma(a.im, b.re, Isa::fma(a.re, b.im, im))};
    }
    [[nodiscard, gnu::always_inline]] Complex plus_multiple(double factor, Complex a) const {
      return {Isa::fma(Isa::splat(factor), a.re, re), Isa::fma(Isa::splat(factor), a.im, im)};
    }
  };

  // Whole-structure copies would go through memory in narrow pieces.
  [[gnu::always_inline]] static Complex get(const Complex* from) { return {from->re, from->im}; }
  [[gnu::always_inline]] static void put(Complex* to, Complex value) {
    to->re = value.re;
    to->im = value.im;
  }

  // The four points of a block of the last pass, which callers fuse with their pointwise work.
  struct Quad {
    Complex x[4];
  };

  // Every pass but the last, from digits.
  static void forward_outer(const FftTransform& transform, Complex* data, const Complex* digits) {
    if constexpr (spread) {
      run_across(transform, transform.across, transform.root_of_wrap, data, digits);
      run<Kind::forward>(transform, 0, data, data);
    } else if (transform.wrap == 1) {
      run<Kind::forward>(transform, 0, data, digits);
    } else {
      run<Kind::weighted>(transform, 0, data, digits);
    }
    for (Size i = 1; i + 1 < transform.pass_count; ++i)
      run<Kind::forward>(transform, i, data, data);
  }

  // Leaves `points` times the coefficients, and the imaginary parts times sqrt(wrap) as well.
  static void inverse_outer(const FftTransform& transform, Complex* data) {
    for (Size i = transform.pass_count - 1; i-- > 0;) run<Kind::inverse>(transform, i, data, data);
    if constexpr (spread) run_across(transform, transform.across_inverse, 1, data, data);
  }

  static FftPass last_pass(const FftTransform& transform) {
    return transform.passes[transform.pass_count - 1];
  }

  [[gnu::always_inline]] static Quad forward_last(const FftPass& pass, Size block,
                                                  const Complex* data) {
    Quad quad;
    load_butterfly<4, Kind::forward>(quad.x, data + 4 * block, 1,
                                     pass.forward + 6 * part_size * block, 1);
    return quad;
  }

  [[gnu::always_inline]] static void inverse_last(const FftPass& pass, Size block, Complex* data,
                                                  Quad& quad) {
    store_butterfly<4>(data + 4 * block, 1, quad.x, pass.inverse + 6 * part_size * block);
  }

 private:
  enum class Kind { forward, weighted, inverse };
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);
  static constexpr Size part_size = spread ? lanes : 1;  // of a twiddle factor

  // (a, b) becomes (a + ib, a - ib), or the two exchanged for an inverse transform.
  template <bool inverse>
  [[gnu::always_inline]] static void cross(Complex& first, Complex& second, Complex a, Complex b) {
    (inverse ? second : first) = Complex{a.re - b.im, a.im + b.re};
    (inverse ? first : second) = Complex{a.re + b.im, a.im - b.re};
  }

  // The same with `factor` times b.
  template <bool inverse>
  [[gnu::always_inline]] static void cross(Complex& first, Complex& second, Complex a, Complex b,
                                           double factor) {
    const Reals f = Isa::splat(factor);
    (inverse ? second : first) = Complex{Isa::fnma(f, b.im, a.re), Isa::fma(f, b.re, a.im)};
    (inverse ? first : second) = Complex{Isa::fma(f, b.im, a.re), Isa::fnma(f, b.re, a.im)};
  }

  [[gnu::always_inline]] static void dft2(Complex& x0, Complex& x1) {
    const Complex difference = x0 - x1;
    x0 = x0 + x1;
    x1 = difference;
  }

  template <bool inverse>
  [[gnu::always_inline]] static void dft3(Complex& x0, Complex& x1, Complex& x2) {
    constexpr double sin_120 = 0.86602540378443864676;
    const Complex sum = x1 + x2;
    cross<inverse>(x1, x2, x0.plus_multiple(-0.5, sum), x1 - x2, sin_120);
    x0 = x0 + sum;
  }

  template <bool inverse>
  [[gnu::always_inline]] static void dft4(Complex& x0, Complex& x1, Complex& x2, Complex& x3) {
    dft2(x0, x2);
    dft2(x1, x3);
    const Complex odd_sum = x1;
    cross<inverse>(x1, x3, x2, x3);
    x2 = x0 - odd_sum;
    x0 = x0 + odd_sum;
  }

  template <bool inverse>
  [[gnu::always_inline]] static void dft5(Complex* x) {
    constexpr double half_cos_difference = 0.55901699437494742410;  // (cos 72 - cos 144) / 2
    constexpr double sin_72 = 0.95105651629515357212;
    constexpr double sin_ratio = 0.61803398874989484820;  // sin 144 / sin 72
    dft2(x[1], x[4]);
    dft2(x[2], x[3]);
    dft2(x[1], x[2]);
    const Complex centre = x[0].plus_multiple(-0.25, x[1]);
    const Complex near = centre.plus_multiple(half_cos_difference, x[2]);
    const Complex far = centre.plus_multiple(-half_cos_difference, x[2]);
    const Complex near_sine = x[4].plus_multiple(sin_ratio, x[3]);
    const Complex far_sine = x[3].plus_multiple(-sin_ratio, x[4]);
    x[0] = x[0] + x[1];
    cross<inverse>(x[1], x[4], near, near_sine, sin_72);
    cross<inverse>(x[3], x[2], far, far_sine, sin_72);
  }

  // Good's mapping: 2 and 3 are coprime, so no twiddle factors lie between them.
  template <bool inverse>
  [[gnu::always_inline]] static void dft6(Complex* x) {
    dft2(x[0], x[3]);
    dft2(x[2], x[5]);
    dft2(x[4], x[1]);
    dft3<inverse>(x[0], x[2], x[4]);
    dft3<inverse>(x[3], x[5], x[1]);
    const Complex x1 = x[5];
    const Complex x2 = x[4];
    x[5] = x[1];
    x[4] = x[2];
    x[1] = x1;
    x[2] = x2;
  }

  // x[l] becomes the sum of x[k] exp(2 pi i kl / radix), with -i for the inverse.
  template <unsigned radix, bool inverse>
  [[gnu::always_inline]] static void dft(Complex* x) {
    if constexpr (radix == 2) dft2(x[0], x[1]);
    if constexpr (radix == 3) dft3<inverse>(x[0], x[1], x[2]);
    if constexpr (radix == 4) dft4<inverse>(x[0], x[1], x[2], x[3]);
    if constexpr (radix == 5) dft5<inverse>(x);
    if constexpr (radix == 6) dft6<inverse>(x);
  }

  [[gnu::always_inline]] static Complex twiddle(const double* factors, Size k) {
    if constexpr (spread) return get(reinterpret_cast<const Complex*>(factors) + k - 1);
    return Complex{Isa::splat(factors[2 * k - 2]), Isa::splat(factors[2 * k - 1])};
  }

  template <unsigned radix, Kind kind>
  [[gnu::always_inline]] static void load_butterfly(Complex* x, const Complex* from, Size stride,
                                                    const double* factors, double weight) {
#pragma GCC unroll 8
    for (Size k = 0; k < radix; ++k) {
      x[k] = get(from + k * stride);
      if constexpr (kind == Kind::weighted) x[k].im *= Isa::splat(weight);
      if (k > 0) x[k] = x[k] * twiddle(factors, k);
    }
    dft<radix, false>(x);
  }

  template <unsigned radix>
  [[gnu::always_inline]] static void store_butterfly(Complex* to, Size stride, Complex* x,
                                                     const double* factors) {
    dft<radix, true>(x);
    put(to, x[0]);
#pragma GCC unroll 8
    for (Size k = 1; k < radix; ++k) put(to + k * stride, x[k] * twiddle(factors, k));
  }

  template <unsigned radix, Kind kind>
  static void run_radix(const FftPass& pass, double weight, Complex* to, const Complex* from) {
    const Size stride = pass.stride;
    const double* factors = kind == Kind::inverse ? pass.inverse : pass.forward;
    for (Size blocks = pass.blocks; blocks > 0; --blocks) {
      for (Size j = 0; j < stride; ++j) {
        Complex x[radix];
        if constexpr (kind == Kind::inverse) {
#pragma GCC unroll 8
          for (Size k = 0; k < radix; ++k) x[k] = get(to + j + k * stride);
          store_butterfly<radix>(to + j, stride, x, factors);
        } else {
          load_butterfly<radix, kind>(x, from + j, stride, factors, weight);
#pragma GCC unroll 8
          for (Size k = 0; k < radix; ++k) put(to + j + k * stride, x[k]);
        }
      }
      from += radix * stride;
      to += radix * stride;
      factors += 2 * part_size * (radix - 1);
    }
  }

  // A matrix times each row, whose entries come by loads that broadcast.
  static void run_across(const FftTransform& transform, const double* matrix, double weight,
                         Complex* to, const Complex* from) {
    const Size points = 4 * last_pass(transform).blocks;
    for (Size j = 0; j < points; ++j) {
      const auto* entries = reinterpret_cast<const double*>(from + j);
      Complex of_real{};
      Complex of_imaginary{};
#pragma GCC unroll 8
      for (Size lane = 0; lane < lanes; ++lane) {
        const Complex column = get(reinterpret_cast<const Complex*>(matrix) + lane);
        of_real = of_real.plus_multiple(entries[lane], column);
        of_imaginary = of_imaginary.plus_multiple(entries[lanes + lane], column);
      }
      put(to + j, {Isa::fnma(Isa::splat(weight), of_imaginary.im, of_real.re),
                   Isa::fma(Isa::splat(weight), of_imaginary.re, of_real.im)});
    }
  }

  template <Kind kind>
  static void run(const FftTransform& transform, Size index, Complex* to, const Complex* from) {
    const FftPass& pass = transform.passes[index];
    const double weight = transform.root_of_wrap;
    switch (pass.radix) {
      case 2:
        return run_radix<2, kind>(pass, weight, to, from);
      case 3:
        return run_radix<3, kind>(pass, weight, to, from);
      case 4:
        return run_radix<4, kind>(pass, weight, to, from);
      case 5:
        return run_radix<5, kind>(pass, weight, to, from);
      default:
        return run_radix<6, kind>(pass, weight, to, from);
    }
  }
};

}  // namespace tbb_ecpp
