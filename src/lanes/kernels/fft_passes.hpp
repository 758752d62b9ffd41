// The inner passes of a complex FFT in each lane, for any instruction set, and the work on its
// spectrum. Nothing is shuffled.
//
// A pass reduces a polynomial modulo x^(rs) - c to r polynomials modulo x^s - w, one for each r-th
// root w of c. Starting from c = i sqrt(wrap), that multiplies real polynomials modulo
// x^(2 points) + wrap with no separate weights, and the order of the spectrum never matters.
//
// Twiddle factors are scalars. If `spread`, each lane has a factor of the modulus, and so twiddle
// factors of its own.
#pragma once

#include "lanes/kernels/fft_butterflies.hpp"
#include "lanes/kernels/kernel_ops.hpp"

namespace tbb_ecpp {

template <class Isa, bool spread>
class FftPasses {
 public:
  using Complex = LaneComplex<Isa>;
  using Size = std::size_t;

  // The larger ones need 32 registers, and have been timed only with eight lanes.
  static constexpr unsigned most_radix = sizeof(Complex) == 128 && !spread ? 12 : 8;

  // What may become of each point of a spectrum.
  struct Kept {
    Complex operator()(Complex x, Size) const { return x; }
  };
  struct Squared {
    Complex operator()(Complex x, Size) const { return x.squared(); }
  };
  struct Times {
    const Complex* factor;
    Complex operator()(Complex x, Size i) const { return x * Complex::load(factor + i); }
  };
  struct TimesAndPlus {
    const Complex* factor;
    const Complex* addend;
    Complex operator()(Complex x, Size i) const {
      return Complex::get(addend + i).plus_product(x, Complex::load(factor + i));
    }
  };

  // Each of these replaces the spectrum's point x, which has that index, by point(x, index).
  // From the first pass to the spectrum.
  template <class Point>
  static void forward(const FftTransform& transform, Complex* data, const Point& point) {
    descend<true, false>(transform.passes, 0, transform.passes->blocks, data, point);
  }
  // From the spectrum back to the first pass.
  template <class Point>
  static void inverse(const FftTransform& transform, Complex* data, const Point& point) {
    descend<false, true>(transform.passes, 0, transform.passes->blocks, data, point);
  }
  // There and back.
  template <class Point>
  static void convolve(const FftTransform& transform, Complex* data, const Point& point) {
    descend<true, true>(transform.passes, 0, transform.passes->blocks, data, point);
  }

 private:
  static constexpr Size lanes = sizeof(typename Isa::Reals) / sizeof(double);
  static constexpr Size twiddle_size = spread ? 2 * lanes : 2;  // in doubles

  // A few blocks at a time go through all the later passes, while they are in the nearest cache.
  template <bool going, bool returning, class Point>
  static void descend(const FftPass* pass, Size first, Size end, Complex* data,
                      const Point& point) {
    if (pass->stride == 1) {
      if constexpr (spread) {
        if (pass->radix == 6) return run_last<6, going, returning>(*pass, first, end, data, point);
      }
      if constexpr (spread && lanes == 8) {
        if (pass->radix == 8) return run_last<8, going, returning>(*pass, first, end, data, point);
      }
      return run_last<4, going, returning>(*pass, first, end, data, point);
    }
    while (first < end) {
      const Size next = first + pass->cached_blocks < end ? first + pass->cached_blocks : end;
      if constexpr (going) run<false>(*pass, first, next, data);
      descend<going, returning>(pass + 1, first * pass->radix, next * pass->radix, data, point);
      if constexpr (returning) run<true>(*pass, first, next, data);
      first = next;
    }
  }

  // The block's factor for its point k > 0.
  [[gnu::always_inline]] static Complex twiddle(const double* factors, Size k) {
    if constexpr (spread) return Complex::load(reinterpret_cast<const Complex*>(factors) + k - 1);
    return Complex{Isa::in_register(Isa::splat(factors[2 * k - 2])),
                   Isa::in_register(Isa::splat(factors[2 * k - 1]))};
  }

  // There and back, a block is one long chain of dependencies. So where the registers hold two, one
  // goes there while the one before it comes back.
  template <unsigned radix, bool going, bool returning, class Point>
  [[gnu::flatten, gnu::noinline]] static void run_last(const FftPass& pass, Size first, Size end,
                                                       Complex* data, const Point point) {
    constexpr Size block_factors = (radix - 1) * twiddle_size;
    const double* forward = pass.forward;
    const double* backward = pass.inverse;
    const auto there = [&](Size block, Complex* spectrum) {
      const auto in = [&](Size k) {
        const Complex x = Complex::load(data + radix * block + k);
        return k == 0 ? x : x * twiddle(forward + block_factors * block, k);
      };
      const auto map = [&](Size k, Complex x) { point(x, radix * block + k).put(spectrum + k); };
      if constexpr (going) return Butterfly<Isa, false>::template run<radix>(in, map);
#pragma GCC unroll 8
      for (Size k = 0; k < radix; ++k) map(k, Complex::get(data + radix * block + k));
    };
    const auto back = [&](Size block, const Complex* spectrum) {
      Butterfly<Isa, true>::template run<radix>(
          [&](Size k) { return Complex::get(spectrum + k); },
          [&](Size k, Complex x) {
            (k == 0 ? x : x * twiddle(backward + block_factors * block, k))
                .put(data + radix * block + k);
          });
    };
    constexpr bool overlapped = going && returning && 8 * radix <= Isa::registers;
    Complex held[radix];
    if constexpr (overlapped) there(first++, held);
    for (Size block = first; block < end; ++block) {
      Complex spectrum[radix];
      there(block, returning ? spectrum : data + radix * block);
      if constexpr (returning) overlapped ? back(block - 1, held) : back(block, spectrum);
#pragma GCC unroll 8
      for (Size k = 0; k < (overlapped ? radix : 0); ++k) Complex::get(spectrum + k).put(held + k);
    }
    if constexpr (overlapped) back(end - 1, held);
  }

  template <unsigned radix, bool returning>
  [[gnu::flatten, gnu::noinline]] static void run_radix(const FftPass& pass, Size first, Size end,
                                                        Complex* data) {
    // Whether a block's factors fit the registers beside its points.
    constexpr bool held = 4 * radix <= Isa::registers;
    const Size stride = pass.stride;
    const double* factors =
        (returning ? pass.inverse : pass.forward) + twiddle_size * (radix - 1) * first;
    for (Size block = first; block < end; ++block, factors += twiddle_size * (radix - 1)) {
      Complex twiddles[radix];
#pragma GCC unroll 8
      for (Size k = 1; k < (held ? radix : 1); ++k) twiddle(factors, k).put(twiddles + k);
      const auto turned = [&](Size k, Complex x) {
        return k == 0 ? x : x * (held ? Complex::get(twiddles + k) : twiddle(factors, k));
      };
      Complex* points = data + block * radix * stride;
      for (const Complex* last = points + stride; points != last; ++points) {
        Butterfly<Isa, returning>::template run<radix>(
            [&](Size k) {
              const Complex x = Complex::load(points + k * stride);
              return returning ? x : turned(k, x);
            },
            [&](Size k, Complex x) { (returning ? turned(k, x) : x).put(points + k * stride); });
      }
    }
  }

  template <bool returning>
  static void run(const FftPass& pass, Size first, Size end, Complex* data) {
    if constexpr (most_radix > 8) {
      if (pass.radix == 10) return run_radix<10, returning>(pass, first, end, data);
      if (pass.radix == 12) return run_radix<12, returning>(pass, first, end, data);
    }
    switch (pass.radix) {
      case 2:
        return run_radix<2, returning>(pass, first, end, data);
      case 3:
        return run_radix<3, returning>(pass, first, end, data);
      case 4:
        return run_radix<4, returning>(pass, first, end, data);
      case 5:
        return run_radix<5, returning>(pass, first, end, data);
      case 6:
        return run_radix<6, returning>(pass, first, end, data);
      default:
        return run_radix<8, returning>(pass, first, end, data);
    }
  }
};

}  // namespace tbb_ecpp
