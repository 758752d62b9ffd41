// Products of long integers by a floating-point FFT over all lanes, for any instruction set.
//
// The first pass and those across the lanes are the FFT ring's. They leave each lane of a block a
// polynomial modulo x^s - c, with a c of its own. Putting x = c^(1/s) z twists all of them into
// polynomials modulo z^s - 1. The later passes then share one short table of scalar twiddle
// factors, where the ring's tables would take four times the memory of the number's transform.
#pragma once

#include "lanes/kernels/euclid_lanes.hpp"
#include "lanes/kernels/fft_digits.hpp"
#include "lanes/kernels/fft_passes.hpp"

namespace tbb_ecpp {

template <class Isa>
class IntegerLanes {
 public:
  static constexpr IntegerOps ops() {
    return {.lanes = lanes,
            .forward = forward,
            .multiply = multiply,
            .backward = backward,
            .euclid = EuclidLanes<Isa>::run};
  }

 private:
  using Passes = FftPasses<Isa, false>;
  using Reals = typename Isa::Reals;
  using Words = typename Isa::Words;
  using Complex = LaneComplex<Isa>;
  using Size = std::size_t;
  using Word = std::uint64_t;
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);

  static Complex* points(double* data) { return reinterpret_cast<Complex*>(data); }
  static const Complex* points(const double* data) {
    return reinterpret_cast<const Complex*>(data);
  }
  // The run's digit j is in row 2j from here.
  static Reals* first_row(const FftTransform& fft, double* data, Size run) {
    return &points(data)[run % fft.radix * fft.stride].re + run / fft.radix;
  }

  struct Product {
    const Complex* a;
    const Complex* b;
    const Complex* addend;
    Complex operator()(Complex, Size i) const {
      if (addend == nullptr) return Complex::get(a + i) * Complex::get(b + i);
      return Complex::get(addend + i).plus_product(Complex::get(a + i), Complex::get(b + i));
    }
  };

  static void forward(const LongTransform& transform, double* spectrum, const std::uint8_t* bytes,
                      Size runs) {
    const FftTransform& fft = *transform.fft;
    const Size run_bytes = lanes * fft.stride / 8 * transform.digit_bits;
    for (Size run = 0; run < 2 * fft.radix; ++run) {
      Reals* rows = first_row(fft, spectrum, run);
      if (run < runs) {
        read_run(transform, rows, bytes + run * run_bytes);
      } else {
        for (Size j = 0; j < fft.stride; ++j) rows[2 * j] = Reals{};
      }
    }
    Complex* data = points(spectrum);
    FftDigits<Isa, true>::template start<false>(fft, data, data);
    for (Size block = 0; block < fft.radix; ++block, data += fft.stride) {
      twist<false>(transform, block, data);
      Passes::forward(fft, data, typename Passes::Kept());
    }
  }

  static void multiply(const LongTransform& transform, double* sum, const double* a,
                       const double* b, const double* addend) {
    const Product product{points(a), points(b), points(addend)};
    for (Size i = 0, count = transform.fft->radix * transform.fft->stride; i < count; ++i) {
      product(Complex::get(points(a) + i), i).put(points(sum) + i);
    }
  }

  static double backward(const LongTransform& transform, std::uint8_t* bytes, std::int64_t* carries,
                         double* work, const double* a, const double* b, const double* addend) {
    const FftTransform& fft = *transform.fft;
    for (Size block = 0, first = 0; block < fft.radix; ++block, first += fft.stride) {
      Passes::inverse(fft, points(work) + first,
                      Product{points(a) + first, points(b) + first,
                              addend == nullptr ? nullptr : points(addend) + first});
      twist<true>(transform, block, points(work) + first);
    }
    FftDigits<Isa, true>::undo_start(fft, points(work));
    const Size run_bytes = lanes * fft.stride / 8 * transform.digit_bits;
    double round_off = 0;
    for (Size run = 2 * fft.radix; run-- > 0;) {
      const double distance = write_run(transform, bytes + run * run_bytes, carries + run * lanes,
                                        first_row(fft, work, run));
      round_off = round_off < distance ? distance : round_off;
    }
    return round_off;
  }

  template <bool returning>
  [[gnu::noinline]] static void twist(const LongTransform& transform, Size block, Complex* data) {
    const Size fine_count = transform.fine_count;
    const Size coarse_count = transform.fft->stride / fine_count;
    const Complex* fine = points(transform.twists) + block * (fine_count + coarse_count);
    for (Size i = 0; i < coarse_count; ++i, data += fine_count) {
      const Complex coarse = Complex::get(fine + fine_count + i);
#pragma GCC unroll 2
      for (Size j = 0; j < fine_count; ++j) {
        const Complex w = coarse * Complex::get(fine + j);
        (Complex::get(data + j) * Complex{w.re, returning ? -w.im : w.im}).put(data + j);
      }
    }
  }

  // Eight bytes of each piece, which are little-endian on every CPU that has a kernel.
  [[gnu::always_inline]] static Words gather(const std::uint8_t* bytes, Size piece_bytes) {
    Words words{};
#pragma GCC unroll 8
    for (Size lane = 0; lane < lanes; ++lane) {
      Word word = 0;
      __builtin_memcpy(&word, bytes + lane * piece_bytes, sizeof word);
      words[lane] = word;
    }
    return words;
  }
  [[gnu::always_inline]] static void scatter(std::uint8_t* bytes, Size piece_bytes, Words words) {
#pragma GCC unroll 8
    for (Size lane = 0; lane < lanes; ++lane) {
      const Word word = words[lane];
      __builtin_memcpy(bytes + lane * piece_bytes, &word, sizeof word);
    }
  }

  // Balanced digits: one with its top bit set is negative, and gives that bit to the next.
  [[gnu::noinline]] static void read_run(const LongTransform& transform, Reals* rows,
                                         const std::uint8_t* bytes) {
    const Word width = transform.digit_bits;
    const Size piece_bits = transform.fft->stride * width;
    const Word half = Word{1} << (width - 1);
    const Words mask = Words{} + (2 * half - 1);
    const Words widths = Words{} + width;
    // The bits of 2^52 + half, which makes the digit the mantissa of a double.
    const Words offset = Words{} + (__builtin_bit_cast(Word, 0x1p52) + half);
    Words carry = gather(bytes - 8, piece_bits / 8) >> 63;
    for (Size bit = 0; bit < piece_bits; bit += 2 * width) {
      Words bits = gather(bytes + bit / 8, piece_bits / 8) >> (Words{} + bit % 8);
#pragma GCC unroll 2
      for (int i = 0; i < 2; ++i, rows += 2, bits >>= widths) {
        const Words digit = bits & mask;
        *rows =
            __builtin_bit_cast(Reals, (digit ^ offset) + carry) - __builtin_bit_cast(Reals, offset);
        carry = digit >> (widths - 1);
      }
    }
  }

  // Each store ends at the last whole byte so far. So a piece's first one spoils the end of the
  // piece below, which must be written later. Columns and carries are kept positive by a bias.
  [[gnu::noinline]] static double write_run(const LongTransform& transform, std::uint8_t* bytes,
                                            std::int64_t* carries, const Reals* rows) {
    const Word width = transform.digit_bits;
    const Size piece_bits = transform.fft->stride * width;
    const Word carry_bias = Word{1} << (52 - width);
    const Word offset = (Word{1} << 52) - carry_bias - __builtin_bit_cast(Word, rounding_bias);
    const Words mask = Words{} + ((Word{1} << width) - 1);
    const Words widths = Words{} + width;
    const Reals scale = Isa::splat(transform.scale);
    Words carry = Words{} + carry_bias;
    Reals round_off{};
    const auto next_digit = [&](Reals column) {
      const Reals rounded = Isa::fma(column, scale, Isa::splat(rounding_bias));
      round_off = Isa::larger_size(round_off, Isa::fma(column, scale, rounding_bias - rounded));
      const Words sum = __builtin_bit_cast(Words, rounded) + offset + carry;
      carry = sum >> widths;
      return sum & mask;
    };
    Words recent{};  // the last 64 bits
    for (Size end = 2 * width; end <= piece_bits; end += 2 * width, rows += 4) {
      const Words low = next_digit(rows[0]);
      const Words pair = (low | next_digit(rows[2]) << widths) << (64 - 2 * widths);
      const Words spare = Words{} + end % 8;
      scatter(bytes + end / 8 - 8, piece_bits / 8, recent >> (2 * widths - spare) | pair << spare);
      recent = recent >> 2 * widths | pair;
    }
    double largest = 0;
    for (Size lane = 0; lane < lanes; ++lane) {
      carries[lane] = static_cast<std::int64_t>(carry[lane] - carry_bias);
      largest = largest < round_off[lane] ? round_off[lane] : largest;
    }
    return largest;
  }
};

}  // namespace tbb_ecpp
