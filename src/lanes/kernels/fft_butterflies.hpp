// Complex numbers in lanes, and their discrete Fourier transforms of the lengths 2 to 6, 8, 10
// and 12.
//
// Isa gives: Reals, a vector of doubles; splat(x); fma(a, b, c) = c + ab and
// fnma(a, b, c) = c - ab, each with one rounding; larger_size(a, b) = max(a, |b|);
// in_register(x) = x; and the number of its vector registers.
#pragma once

#include <cstddef>

namespace tbb_ecpp {

template <class Isa>
struct LaneComplex {
  using Reals = typename Isa::Reals;
  using Complex = LaneComplex;

  Reals re;
  Reals im;

  // Whole-structure copies would go through memory in narrow pieces.
  [[gnu::always_inline]] static Complex get(const Complex* from) { return {from->re, from->im}; }
  // The same, read once. GCC would read it again for each use, and run short of load ports.
  [[gnu::always_inline]] static Complex load(const Complex* from) {
    return {Isa::in_register(from->re), Isa::in_register(from->im)};
  }
  [[gnu::always_inline]] void put(Complex* to) const {
    to->re = re;
    to->im = im;
  }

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
  [[nodiscard, gnu::always_inline]] Complex minus_multiple(double factor, Complex a) const {
    return {Isa::fnma(Isa::splat(factor), a.re, re), Isa::fnma(Isa::splat(factor), a.im, im)};
  }
  // Times i^quarters.
  [[nodiscard, gnu::always_inline]] Complex rotated(std::size_t quarters) const {
    const Complex z = quarters % 2 == 0 ? Complex{re, im} : Complex{-im, re};
    return quarters % 4 < 2 ? z : Complex{-z.re, -z.im};
  }
};

template <class Isa, bool inverse>
class Butterfly {
 public:
  // Calls out(l, sum of in(k) exp(2 pi i kl / radix)) for each l, with -i for the inverse. It reads
  // all its inputs first, each as late as it can, which spares registers.
  template <unsigned radix, class In, class Out>
  [[gnu::always_inline]] static void run(const In& in, const Out& out) {
    if constexpr (radix == 2) give(out, 0, 1, both(in(0), in(1)));
    if constexpr (radix == 3) of_three(in, out);
    if constexpr (radix == 4) of_four(in, out);
    if constexpr (radix == 5) of_five(in, out);
    if constexpr (radix == 6) of_coprime<2, 3, 3>(in, out);
    if constexpr (radix == 8) of_eight(in, out);
    if constexpr (radix == 10) of_coprime<5, 2, 6>(in, out);
    if constexpr (radix == 12) of_coprime<3, 4, 4>(in, out);
  }

 private:
  using Reals = typename Isa::Reals;
  using Complex = LaneComplex<Isa>;
  using Size = std::size_t;

  struct Pair {
    Complex plus;
    Complex minus;
  };

  template <class Out>
  [[gnu::always_inline]] static void give(const Out& out, Size plus, Size minus, Pair pair) {
    out(plus, pair.plus);
    out(minus, pair.minus);
  }

  [[gnu::always_inline]] static Pair both(Complex a, Complex b) { return {a + b, a - b}; }

  // a + ib and a - ib, exchanged for an inverse transform.
  [[gnu::always_inline]] static Pair cross(Complex a, Complex b) {
    const Complex plus{a.re - b.im, a.im + b.re};
    const Complex minus{a.re + b.im, a.im - b.re};
    return inverse ? Pair{minus, plus} : Pair{plus, minus};
  }

  // The same with `factor` times b.
  [[gnu::always_inline]] static Pair cross(Complex a, double factor, Complex b) {
    const Reals f = Isa::splat(factor);
    const Complex plus{Isa::fnma(f, b.im, a.re), Isa::fma(f, b.re, a.im)};
    const Complex minus{Isa::fma(f, b.im, a.re), Isa::fnma(f, b.re, a.im)};
    return inverse ? Pair{minus, plus} : Pair{plus, minus};
  }

  template <class In, class Out>
  [[gnu::always_inline]] static void of_three(const In& in, const Out& out) {
    constexpr double sin_120 = 0.86602540378443864676;
    const Pair others = both(in(1), in(2));
    const Complex first = in(0);
    out(0, first + others.plus);
    give(out, 1, 2, cross(first.minus_multiple(0.5, others.plus), sin_120, others.minus));
  }

  template <class In, class Out>
  [[gnu::always_inline]] static void of_four(const In& in, const Out& out) {
    const Pair odd = both(in(1), in(3));
    const Pair even = both(in(0), in(2));
    give(out, 0, 2, both(even.plus, odd.plus));
    give(out, 1, 3, cross(even.minus, odd.minus));
  }

  template <class In, class Out>
  [[gnu::always_inline]] static void of_five(const In& in, const Out& out) {
    constexpr double half_cos_difference = 0.55901699437494742410;  // (cos 72 - cos 144) / 2
    constexpr double sin_72 = 0.95105651629515357212;
    constexpr double sin_ratio = 0.61803398874989484820;  // sin 144 / sin 72
    const Pair near = both(in(1), in(4));
    const Pair far = both(in(2), in(3));
    const Pair sums = both(near.plus, far.plus);
    const Complex first = in(0);
    out(0, first + sums.plus);
    const Complex centre = first.minus_multiple(0.25, sums.plus);
    give(out, 1, 4,
         cross(centre.plus_multiple(half_cos_difference, sums.minus), sin_72,
               near.minus.plus_multiple(sin_ratio, far.minus)));
    give(out, 3, 2,
         cross(centre.minus_multiple(half_cos_difference, sums.minus), sin_72,
               far.minus.minus_multiple(sin_ratio, near.minus)));
  }

  // Good's mapping: no twiddle factors lie between coprime lengths. `unit` is 1 modulo p, and 0
  // modulo q.
  template <unsigned p, unsigned q, unsigned unit, class In, class Out>
  [[gnu::always_inline]] static void of_coprime(const In& in, const Out& out) {
    Complex middle[p][q];
#pragma GCC unroll 4
    for (Size i = 1; i <= q; ++i) {
      const Size j = i % q;
      run<p>([&](Size k) { return in((q * k + p * j) % (p * q)); },
             [&](Size l, Complex x) { x.put(&middle[l][j]); });
    }
#pragma GCC unroll 5
    for (Size l = 0; l < p; ++l) {
      run<q>([&](Size j) { return Complex::get(&middle[l][j]); },
             [&](Size m, Complex x) { out((unit * l + (p * q + 1 - unit) * m) % (p * q), x); });
    }
  }

  template <class In, class Out>
  [[gnu::always_inline]] static void of_eight(const In& in, const Out& out) {
    constexpr double cos_45 = 0.70710678118654752440;
    Complex even[4];
    Complex odd[4];
    of_four([&](Size k) { return in(2 * k + 1); }, [&](Size l, Complex x) { x.put(odd + l); });
    of_four([&](Size k) { return in(2 * k); }, [&](Size l, Complex x) { x.put(even + l); });
    give(out, 0, 4, both(even[0], odd[0]));
    give(out, 2, 6, cross(even[2], odd[2]));
    const Complex turned = cross(odd[1], odd[1]).plus;
    out(1, even[1].plus_multiple(cos_45, turned));
    out(5, even[1].minus_multiple(cos_45, turned));
    give(out, 3, 7, cross(even[3], cos_45, cross(odd[3], odd[3]).plus));
  }
};

}  // namespace tbb_ecpp
