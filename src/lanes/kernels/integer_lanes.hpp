// Products of long integers by a floating-point FFT over all lanes, for any instruction set.
//
// The first pass and those across the lanes are the FFT ring's. They leave each lane of a block a
// polynomial modulo x^s - c, with a c of its own. Putting x = c^(1/s) z twists all of them into
// polynomials modulo z^s - 1. The later passes then share one short table of scalar twiddle
// factors, where the ring's tables would take four times the memory of the number's transform.
//
// A long transform does not fit the caches, so its time goes by its sweeps through memory. All that
// lies between the bytes and the later passes is therefore one sweep, a tile of columns at a time.
#pragma once

#include "lanes/kernels/euclid_lanes.hpp"
#include "lanes/kernels/fft_digits.hpp"
#include "lanes/kernels/fft_passes.hpp"

namespace tbb_ecpp {

template <class Isa>
class IntegerLanes {
 public:
  static constexpr IntegerOps ops() {
    return {
        .lanes = lanes, .forward = forward, .backward = backward, .euclid = EuclidLanes<Isa>::run};
  }

 private:
  using Digits = FftDigits<Isa, true>;
  using Passes = FftPasses<Isa, false>;
  using Reals = typename Isa::Reals;
  using Words = typename Isa::Words;
  using Complex = LaneComplex<Isa>;
  using Size = std::size_t;
  using Word = std::uint64_t;
  static constexpr Size lanes = sizeof(Reals) / sizeof(double);
  static constexpr Size tile_words = 8;  // hold a tile's digits of one piece

  static Complex* points(double* data) { return reinterpret_cast<Complex*>(data); }
  static const Complex* points(const double* data) {
    return reinterpret_cast<const Complex*>(data);
  }

  // So many points of each block. Its transform is the first pass and those across the lanes.
  struct Tile {
    explicit Tile(const LongTransform& transform)
        : fft(*transform.fft),
          width(transform.digit_bits),
          piece_bytes(fft.stride / 8 * width),
          bytes(transform.tile_points / 8 * width) {
      fft.stride = transform.tile_points;
    }
    // The run's digit j is in row 2j from here.
    Reals* first_row(Size run) { return &data[run % fft.radix * fft.stride].re + run / fft.radix; }

    FftTransform fft;
    Word width;
    Size piece_bytes;
    Size bytes;  // that the tile has of each piece
    Words words[tile_words]{};
    Complex data[most_long_radix * most_tile_points];
  };

  // A point x of a spectrum becomes x b + addend. Either may be null, but not b alone.
  struct Product {
    Product(const double* b_rows, const double* addend_rows, Size first)
        : b(b_rows == nullptr ? nullptr : points(b_rows) + first),
          addend(addend_rows == nullptr ? nullptr : points(addend_rows) + first) {}
    Complex operator()(Complex x, Size i) const {
      if (b == nullptr) return x;
      if (addend == nullptr) return x * Complex::load(b + i);
      return Complex::get(addend + i).plus_product(x, Complex::load(b + i));
    }

    const Complex* b;
    const Complex* addend;
  };

  static void forward(const LongTransform& transform, double* spectrum, const std::uint8_t* bytes,
                      Size runs, const double* b, const double* addend) {
    const FftTransform& fft = *transform.fft;
    Tile tile(transform);
    for (Size first = 0; first < fft.stride; first += tile.fft.stride, bytes += tile.bytes) {
      for (Size run = 0; run < 2 * fft.radix; ++run) {
        Reals* rows = tile.first_row(run);
        if (run < runs) read_run(tile, rows, bytes + run * lanes * tile.piece_bytes);
        for (Size j = 0; run >= runs && j < tile.fft.stride; ++j) rows[2 * j] = Reals{};
      }
      Digits::template start<false>(tile.fft, tile.data, tile.data);
      twist<false>(transform, first, tile.data, points(spectrum));
    }
    for (Size first = 0; first < fft.radix * fft.stride; first += fft.stride) {
      Passes::forward(fft, points(spectrum) + first, Product(b, addend, first));
    }
  }

  static double backward(const LongTransform& transform, std::uint8_t* bytes, std::int64_t* carries,
                         double* work, const double* a, const double* b) {
    const FftTransform& fft = *transform.fft;
    for (Size first = 0; first < fft.radix * fft.stride; first += fft.stride) {
      Passes::inverse(fft, points(work) + first,
                      [from = points(a) + first, product = Product(b, nullptr, first)](
                          Complex, Size i) { return product(Complex::load(from + i), i); });
    }
    Tile tile(transform);
    Words chains[2 * most_long_radix]{};  // the carries of each run
    Reals round_off{};
    for (Size first = 0; first < fft.stride; first += tile.fft.stride, bytes += tile.bytes) {
      twist<true>(transform, first, tile.data, points(work));
      Digits::undo_start(tile.fft, tile.data);
      for (Size run = 0; run < 2 * fft.radix; ++run) {
        write_run(tile, transform.scale, tile.first_row(run),
                  bytes + run * lanes * tile.piece_bytes, chains[run], round_off);
      }
    }
    __builtin_memcpy(carries, chains, 2 * fft.radix * sizeof(Words));
    double largest = 0;
    for (Size lane = 0; lane < lanes; ++lane) {
      largest = largest < round_off[lane] ? round_off[lane] : largest;
    }
    return largest;
  }

  // Copies the tile to the points of each block from `first` on, or back, and twists it on the way.
  template <bool returning>
  [[gnu::noinline]] static void twist(const LongTransform& transform, Size first, Complex* tile,
                                      Complex* data) {
    const Size count = transform.tile_points;
    const Size stride = transform.fft->stride;
    const Size radix = transform.fft->radix;
    const Complex* fine = points(transform.twists);
    const Complex* coarse = fine + radix * (count + first / count);
    data += first;
    for (Size block = 0; block < radix; ++block, fine += count, tile += count, data += stride) {
      const Complex factor = Complex::get(coarse + block);
#pragma GCC unroll 2
      for (Size j = 0; j < count; ++j) {
        const Complex w = factor * Complex::load(fine + j);
        if constexpr (returning) (Complex::load(data + j) * Complex{w.re, -w.im}).put(tile + j);
        if constexpr (!returning) (Complex::load(tile + j) * w).put(data + j);
      }
    }
  }

  // Row i gets word i of each piece. Bytes are little-endian on every CPU that has a kernel.
  [[gnu::always_inline]] static void gather(const Tile& tile, Words* words,
                                            const std::uint8_t* bytes) {
    for (Size done = 0; done <= tile.bytes; done += sizeof(Words), words += lanes) {
      Words rows[lanes];
#pragma GCC unroll 8
      for (Size lane = 0; lane < lanes; ++lane) {
        __builtin_memcpy(rows + lane, bytes + lane * tile.piece_bytes + done, sizeof(Words));
        __builtin_prefetch(bytes + lane * tile.piece_bytes + done + 128, 0, 2);
      }
      Shuffles<Isa>::transpose(rows);
#pragma GCC unroll 8
      for (Size i = 0; i < lanes; ++i) words[i] = rows[i];
    }
  }

  // The reverse, which writes the tile's bytes and no others. They are 16 at least.
  [[gnu::always_inline]] static void scatter(const Tile& tile, const Words* words,
                                             std::uint8_t* bytes) {
    Words pieces[lanes][tile_words / lanes];
    for (Size part = 0; part * sizeof(Words) < tile.bytes; ++part, words += lanes) {
      Words rows[lanes];
#pragma GCC unroll 8
      for (Size i = 0; i < lanes; ++i) rows[i] = words[i];
      Shuffles<Isa>::transpose(rows);
#pragma GCC unroll 8
      for (Size lane = 0; lane < lanes; ++lane) pieces[lane][part] = rows[lane];
    }
    const Size piece_bytes = tile.piece_bytes;
    for (Size done = 0, end = tile.bytes; done < end; done += 16) {
      const Size from = done + 16 < end ? done : end - 16;
#pragma GCC unroll 8
      for (Size lane = 0; lane < lanes; ++lane) {
        __builtin_memcpy(bytes + lane * piece_bytes + from,
                         reinterpret_cast<const std::uint8_t*>(pieces[lane]) + from, 16);
      }
    }
  }

  // Balanced digits: one with its top bit set is negative, and gives that bit to the next. So the
  // words start a byte early.
  [[gnu::noinline]] static void read_run(const Tile& tile, Reals* rows, const std::uint8_t* bytes) {
    Words words[tile_words];
    gather(tile, words, bytes - 1);
    const Word width = tile.width;
    const Word half = Word{1} << (width - 1);
    const Words mask = Words{} + (2 * half - 1);
    const Words widths = Words{} + width;
    // The bits of 2^52 + half, which makes the digit the mantissa of a double.
    const Words offset = Words{} + (__builtin_bit_cast(Word, 0x1p52) + half);
    Words carry = words[0] >> 7 & 1;
    for (Size bit = 8, end = 8 * tile.bytes; bit <= end; bit += 2 * width) {
      const Words shift = Words{} + bit % 64;
      Words bits = words[bit / 64] >> shift | words[(bit + 2 * width) / 64] << 1 << (63 - shift);
#pragma GCC unroll 2
      for (int i = 0; i < 2; ++i, rows += 2, bits >>= widths) {
        const Words digit = bits & mask;
        *rows =
            __builtin_bit_cast(Reals, (digit ^ offset) + carry) - __builtin_bit_cast(Reals, offset);
        carry = digit >> (widths - 1);
      }
    }
  }

  // Columns and carries are kept positive by a bias.
  [[gnu::noinline]] static void write_run(Tile& tile, double scale, const Reals* rows,
                                          std::uint8_t* bytes, Words& chain, Reals& watched) {
    const Word width = tile.width;
    const Word carry_bias = Word{1} << (52 - width);
    const Word offset = (Word{1} << 52) - carry_bias - __builtin_bit_cast(Word, rounding_bias);
    const Words mask = Words{} + ((Word{1} << width) - 1);
    const Words widths = Words{} + width;
    const Reals scales = Isa::splat(scale);
    Words carry = chain + carry_bias;
    Reals round_off = watched;
    const auto next_digit = [&](Reals column) {
      const Reals rounded = Isa::fma(column, scales, Isa::splat(rounding_bias));
      round_off = Isa::larger_size(round_off, Isa::fma(column, scales, rounding_bias - rounded));
      const Words sum = __builtin_bit_cast(Words, rounded) + offset + carry;
      carry = sum >> widths;
      return sum & mask;
    };
    Words* word = tile.words;
    Words begun{};
    for (Size shift = 0, pairs = tile.fft.stride / 2; pairs-- > 0; rows += 4) {
      const Words low = next_digit(rows[0]);
      const Words pair = low | next_digit(rows[2]) << widths;
      begun |= pair << shift;
      shift += 2 * width;
      if (shift < 64) continue;
      shift -= 64;
      *word++ = begun;
      begun = pair >> (2 * width - shift);
    }
    *word = begun;
    scatter(tile, tile.words, bytes);
    chain = carry - carry_bias;
    watched = round_off;
  }
};

}  // namespace tbb_ecpp
