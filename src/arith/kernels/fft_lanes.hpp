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

#include "arith/kernels/fft_passes.hpp"

namespace tbb_ecpp {

// If `spread`, one number fills all lanes: that takes more work for each, but less time.
template <class Isa, bool spread>
class FftLanes {
 public:
  static constexpr FftOps ops() {
    return {.lanes = lanes,
            .add = add,
            .subtract = subtract,
            .multiply = multiply,
            .square = square,
            .scale = scale,
            .transform = transform,
            .accumulate = accumulate,
            .accumulate_lanes = accumulate_lanes,
            .reduce = reduce};
  }

 private:
  using Passes = FftPasses<Isa, spread>;
  using Reals = typename Isa::Reals;
  using Complex = typename Passes::Complex;
  using Quad = typename Passes::Quad;
  using Size = std::size_t;
  using View = FftView;
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);

  static Reals* rows(double* data) { return reinterpret_cast<Reals*>(data); }
  static const Reals* rows(const double* data) { return reinterpret_cast<const Reals*>(data); }
  static Complex* points(double* data) { return reinterpret_cast<Complex*>(data); }
  static const Complex* points(const double* data) {
    return reinterpret_cast<const Complex*>(data);
  }
  static Complex* scratch(const View& view, Size index) {
    return points(view.scratch) + index * view.points;
  }

  // Adding it to a number below 2^51 rounds that number to an integer. Columns and carries keep it
  // added, which makes a step of the carry four operations.
  static constexpr double bias = 0x1.8p52;

  // Lane 0 gets the last lane of `below`.
  [[gnu::always_inline]] static Reals lanes_moved_up(Reals row, Reals below) {
    Reals moved = below;
    moved[0] = below[lanes - 1];
#pragma GCC unroll 8
    for (Size lane = 1; lane < lanes; ++lane) moved[lane] = row[lane - 1];
    return moved;
  }

  // Turns columns into digits modulo base^digits + wrap. column(row, chain, carry) is the integer
  // of that row plus `carry`. Eight chains of carries run side by side to hide their latency: the
  // real and imaginary parts of each quarter.
  template <class Column>
  [[gnu::always_inline]] static void carry(const View& view, double wrap, Reals* digits,
                                           const Column& column) {
    const Size quarter = view.points / 2;  // in rows
    const Reals base = Isa::splat(view.base);
    const Reals reciprocal = Isa::splat(1 / view.base);
    const Reals carry_bias = Isa::splat(bias - bias / view.base);
    const Reals digit_bias = Isa::splat(bias * view.base - bias);
    const auto split = [&](Size row, Reals biased) __attribute__((always_inline)) {
      const Reals next = Isa::fma(biased, reciprocal, carry_bias);
      digits[row] = biased + Isa::fnma(next, base, digit_bias);
      return next;
    };
    Reals carries[8];
#pragma GCC unroll 8
    for (Reals& chain : carries) chain = Isa::splat(bias);
    for (Size j = 0; j < quarter; j += 2) {
#pragma GCC unroll 8
      for (Size chain = 0; chain < 8; ++chain) {
        const Size row = j + chain % 4 * quarter + chain / 4;
        carries[chain] = split(row, column(row, chain, carries[chain]));
      }
    }
    // What leaves a chain enters the next, and dies out within two digits.
    const Reals wrapped = Isa::fnma(Isa::splat(wrap), carries[7] - bias, Isa::splat(bias));
    if constexpr (spread) {
      const Reals into_real = lanes_moved_up(carries[3], wrapped);
      carries[3] = lanes_moved_up(carries[7], carries[3]);
      carries[7] = into_real;
    } else {
      carries[7] = wrapped;
    }
#pragma GCC unroll 8
    for (Size chain = 0; chain < 8; ++chain) {
      const Size row = chain % 4 * quarter + chain / 4;
      digits[row + 2] += split(row, digits[row] + carries[(chain + 7) % 8]) - bias;
    }
  }

  // Finishes an inverse transform, and turns `sign` times its result into digits. One chain in
  // eight watches the round-off: when there is too much, there is too much everywhere.
  template <bool doubling>
  static void to_digits(const View& view, const FftTransform& transform, double sign,
                        Complex* digits, Complex* data, Reals multiplier = Reals{}) {
    Passes::inverse_outer(transform, data);
    const double unit = sign / static_cast<double>(view.points);
    const Reals scales[2] = {Isa::splat(unit), Isa::splat(unit / transform.root_of_wrap)};
    const Reals* z = &data->re;
    Reals round_off = *rows(view.round_off);
    carry(
        view, transform.wrap,
        &digits->re, [&](Size row, Size chain, Reals incoming) __attribute__((always_inline)) {
          const Reals offset = doubling ? Isa::splat(bias) : incoming;
          const Reals rounded = Isa::fma(z[row], scales[chain / 4], offset);
          if (chain == 0) {
            round_off = Isa::larger_size(round_off, Isa::fma(z[row], scales[0], offset - rounded));
          }
          return doubling ? Isa::fma(rounded - offset, multiplier, incoming) : rounded;
        });
    *rows(view.round_off) = round_off;
  }

  // Runs the last inverse pass on spectrum(pass, block), block by block.
  template <class Spectrum>
  [[gnu::always_inline]] static void start_inverse(const FftTransform& transform, Complex* data,
                                                   const Spectrum& spectrum) {
    const FftPass pass = Passes::last_pass(transform);
    for (Size block = 0; block < pass.blocks; ++block) {
      Quad quad = spectrum(pass, block);
      Passes::inverse_last(pass, block, data, quad);
    }
  }

  template <class Point>
  [[gnu::always_inline]] static Quad quad_of(const Point& point) {
    return {{point(0), point(1), point(2), point(3)}};
  }

  // data = the spectrum of `digits` times `factor`, as far as the last inverse pass.
  static void times_spectrum(const FftTransform& transform, Complex* data, const Complex* digits,
                             const Complex* factor) {
    Passes::forward_outer(transform, data, digits);
    start_inverse(transform, data, [&](const FftPass& pass, Size block) {
      const Quad a = Passes::forward_last(pass, block, data);
      return quad_of([&](Size k) { return a.x[k] * Passes::get(factor + 4 * block + k); });
    });
  }

  // Stores point(x, index) for each point x of the spectrum of `digits`.
  template <class Point>
  [[gnu::always_inline]] static void map_spectrum(const FftTransform& transform, Complex* data,
                                                  const Complex* digits, const Point& point) {
    Passes::forward_outer(transform, data, digits);
    const FftPass pass = Passes::last_pass(transform);
    for (Size block = 0; block < pass.blocks; ++block) {
      const Quad a = Passes::forward_last(pass, block, data);
#pragma GCC unroll 4
      for (Size k = 0; k < 4; ++k) Passes::put(data + 4 * block + k, point(a.x[k], 4 * block + k));
    }
  }

  static void transform(const FftTransform& transform, double* spectrum, const double* a) {
    map_spectrum(transform, points(spectrum), points(a), [](Complex x, Size) { return x; });
  }

  // Given the product modulo R in `low`, past the last inverse pass, and the spectrum of the
  // product modulo Q in `high`, divides by R. Overwrites `low`.
  static void divide_by_radix(const View& view, double* result, Complex* low, const Complex* high,
                              std::uint32_t doubled_lanes = 0) {
    to_digits<false>(view, *view.quotient, 1, low, low);
    times_spectrum(*view.quotient, low, low, points(view.inverse_spectrum));
    to_digits<false>(view, *view.quotient, 1, low, low);
    const Complex* n = points(view.modulus_spectrum);
    Passes::forward_outer(*view.result, low, low);
    start_inverse(*view.result, low, [&](const FftPass& pass, Size block) {
      const Quad m = Passes::forward_last(pass, block, low);
      return quad_of([&](Size k) {
        return Passes::get(high + 4 * block + k)
            .plus_product(m.x[k], Passes::get(n + 4 * block + k));
      });
    });
    if (doubled_lanes == 0) return to_digits<false>(view, *view.result, -1, points(result), low);
    Reals multiplier{};
    for (Size lane = 0; lane < lanes; ++lane)
      multiplier[lane] = 1 + (doubled_lanes >> (spread ? 0 : lane) & 1);
    to_digits<true>(view, *view.result, -1, points(result), low, multiplier);
  }

  static void square(const View& view, double* result, const double* a,
                     std::uint32_t doubled_lanes) {
    Complex* low = scratch(view, 0);
    Passes::forward_outer(*view.quotient, low, points(a));
    start_inverse(*view.quotient, low, [&](const FftPass& pass, Size block) {
      const Quad x = Passes::forward_last(pass, block, low);
      return quad_of([&](Size k) { return x.x[k].squared(); });
    });
    // The result's rows are free until the end, and using them keeps more in the first-level cache.
    Complex* high = points(result);
    map_spectrum(*view.result, high, points(a), [](Complex x, Size) { return x.squared(); });
    divide_by_radix(view, result, low, high, doubled_lanes);
  }

  static void multiply(const View& view, double* result, const double* a, const double* b) {
    Complex* low = scratch(view, 0);
    Complex* other = scratch(view, 1);
    double* other_rows = view.scratch + 2 * view.points * lanes;
    transform(*view.quotient, other_rows, b);
    times_spectrum(*view.quotient, low, points(a), other);
    transform(*view.result, other_rows, b);
    Complex* high = points(result);
    map_spectrum(*view.result, high, points(a),
                 [&](Complex x, Size index) { return x * Passes::get(other + index); });
    divide_by_radix(view, result, low, high);
  }

  static void accumulate(const View& view, double* sum, const double* a, const double* b) {
    for (Size i = 0, count = 2 * view.points; i < count; ++i) {
      const Complex total = Passes::get(points(sum) + i);
      Passes::put(points(sum) + i,
                  total.plus_product(Passes::get(points(a) + i), Passes::get(points(b) + i)));
    }
  }

  static void accumulate_lanes(const View& view, double* sum, const double* digits,
                               const double* const* factors, Size count) {
    for (Size half = 0; half < 2; ++half) {
      transform(half == 0 ? *view.quotient : *view.result, view.scratch, digits);
      const double* spectrum = view.scratch;
      for (Size i = half * view.points, end = i + view.points; i < end;
           ++i, spectrum += 2 * lanes) {
        Complex total = Passes::get(points(sum) + i);
        for (Size lane = 0; lane < count; ++lane) {
          const Complex x{Isa::splat(spectrum[lane]), Isa::splat(spectrum[lanes + lane])};
          total = total.plus_product(spread ? Passes::get(points(spectrum)) : x,
                                     Passes::get(points(factors[lane]) + i));
        }
        Passes::put(points(sum) + i, total);
      }
    }
  }

  static void reduce(const View& view, double* result, double* sum) {
    Complex* low = points(sum);
    start_inverse(*view.quotient, low, [&](const FftPass&, Size block) {
      return quad_of([&](Size k) { return Passes::get(low + 4 * block + k); });
    });
    divide_by_radix(view, result, low, low + view.points);
    for (Size i = 0, count = 4 * view.points; i < count; ++i) rows(sum)[i] = Reals{};
  }

  // Reduces the small columns value(row). Their leading ones tell which multiple of the modulus to
  // take off.
  template <class Value>
  [[gnu::always_inline]] static void settle(const View& view, double* result, const Value& value) {
    Reals quotient{};
    for (Size i = 0; i < view.weight_count; ++i) {
      const Size digit = view.first_weight + i;
      const Size row =
          2 * (digit % view.points) + (digit < view.points * (spread ? lanes : 1) ? 0 : 1);
      quotient = Isa::fma(value(row), rows(view.weights)[i], quotient);
    }
    if constexpr (spread) {
      double total = 0;
      for (Size lane = 0; lane < lanes; ++lane) total += quotient[lane];
      quotient = Isa::splat(total);
    }
    quotient = (quotient + bias) - bias;
    const Reals* n = rows(view.modulus);
    carry(view, 0, rows(result), [&](Size row, Size, Reals incoming) {
      return Isa::fnma(quotient, n[row], value(row)) + incoming;
    });
  }

  static void add(const View& view, double* result, const double* a, const double* b) {
    settle(view, result, [=](Size row) { return rows(a)[row] + rows(b)[row]; });
  }

  static void subtract(const View& view, double* result, const double* a, const double* b) {
    settle(view, result, [=](Size row) { return rows(a)[row] - rows(b)[row]; });
  }

  static void scale(const View& view, double* a, const double* factors) {
    settle(view, a, [a, factor = *rows(factors)](Size row) { return rows(a)[row] * factor; });
  }
};

}  // namespace tbb_ecpp
