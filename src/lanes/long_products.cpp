#include "lanes/long_products.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <cstring>
#include <mutex>
#include <new>
#include <numbers>
#include <numeric>
#include <optional>

#include "lanes/fft_plan.hpp"
#include "lanes/integer.hpp"
#include "system/rounding_mode.hpp"

namespace tbb_ecpp {
namespace {

constexpr std::align_val_t row_alignment{64};
// A column this far from an integer means that others may have been rounded the wrong way.
constexpr double most_column_error = 0.4;
// The bits of a product from which the FFT beats GMP, on a Zen 3: if it takes all
// three transforms, and if it may wrap around and has factors that serve again.
constexpr std::size_t least_long_product_bits = 12'000;
constexpr std::size_t least_wrapped_product_bits = 3000;

Integer field_of_limbs(Limbs x, std::size_t first = 0, std::size_t count = SIZE_MAX / 2) {
  Integer field;
  if (first / 64 >= x.size()) return field;
  mpz_t view;
  const std::size_t taken = std::min(x.size() - first / 64, count / 64 + 2);
  mpz_roinit_n(view, &x[first / 64], static_cast<mp_size_t>(taken));
  mpz_tdiv_q_2exp(field.get_mpz_t(), view, first % 64);
  mpz_tdiv_r_2exp(field.get_mpz_t(), field.get_mpz_t(), count);
  return field;
}

Limbs limbs_of_factor(const Integer& x) {
  if (x < 0) throw std::logic_error("a factor is negative");
  return limbs_of(x);
}

// Adds to the two's complement number from `bytes` on. It may write 7 bytes past `end`.
void add_carry(std::uint8_t* bytes, const std::uint8_t* end, std::int64_t carry) {
  for (; carry != 0 && bytes < end; bytes += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, 8);
    const std::uint64_t sum = word + static_cast<std::uint64_t>(carry);
    std::memcpy(bytes, &sum, 8);
    carry = (sum < word ? 1 : 0) - (carry < 0 ? 1 : 0);
  }
}

// Takes what lies from `end` on off the bottom, as 2^bits = -1. Two turns settle any residue but
// -1.
bool fold_top(std::uint8_t* bytes, std::uint8_t* end) {
  for (int turn = 0; turn < 3; ++turn) {
    std::uint64_t top = 0;
    std::memcpy(&top, end, 8);
    std::memset(end, 0, 16);
    if (top == 0) return true;
    add_carry(bytes, end + 8, static_cast<std::int64_t>(-top));
  }
  return false;
}

}  // namespace

void ReleaseRows::operator()(double* rows) const {
  ::operator delete(rows, row_alignment);
}

Rows allocate_rows(std::size_t doubles) {
  return Rows(static_cast<double*>(::operator new(doubles * sizeof(double), row_alignment)));
}

Integer bit_field(const Integer& x, std::size_t first, std::size_t count) {
  return field_of_limbs(limbs_of(x), first, count);
}

// Of a b + addend.
struct WrappedProducts::Spectra {
  double* work;
  const double* a;
  const double* b;
  const double* addend;
};

void WrappedProducts::transform(double* spectrum, Limbs x) const {
  const std::size_t run_bits = bits_ / (2 * std::size_t{transform_.fft->radix});
  const std::size_t x_bits = x.empty() ? 0 : 64 * x.size() - std::countl_zero(x.back());
  const std::size_t runs = x_bits / run_bits + 1;
  if (runs * run_bits > bits_) throw std::logic_error("a factor outgrows its transform");
  std::vector<mp_limb_t> padded(runs * run_bits / 64 + 3);
  std::ranges::copy(x, padded.begin() + 1);
  const RoundToNearest rounding;
  ops_->forward(transform_, spectrum, reinterpret_cast<const std::uint8_t*>(&padded[1]), runs);
}

// False if the result cannot be trusted.
bool WrappedProducts::transform_back(Integer& result, const Spectra& spectra, std::size_t first,
                                     std::size_t count) const {
  const auto limbs = std::make_unique_for_overwrite<mp_limb_t[]>(bits_ / 64 + 4);
  auto* bytes = reinterpret_cast<std::uint8_t*>(&limbs[1]);
  std::uint8_t* end = bytes + bits_ / 8;
  constexpr std::size_t most_runs = 10;
  std::array<std::int64_t, most_runs * max_lanes> carries;
  const RoundToNearest rounding;
  if (ops_->backward(transform_, bytes, carries.data(), spectra.work, spectra.a, spectra.b,
                     spectra.addend) > most_column_error) {
    return false;
  }
  std::memset(end, 0, 16);
  const std::size_t piece_bytes = transform_.fft->stride / 8 * transform_.digit_bits;
  const std::int64_t* carry = carries.data();
  for (std::uint8_t* piece = bytes; piece < end; piece += piece_bytes) {
    add_carry(piece + piece_bytes, end + 8, *carry++);
  }
  if (!fold_top(bytes, end)) return false;
  result = field_of_limbs({&limbs[1], bits_ / 64 + 1}, first, count);
  return true;
}

LongFactor WrappedProducts::factor(Integer x) const {
  LongFactor factor{std::move(x), nullptr};
  if (ops_ == nullptr) return factor;
  factor.spectrum = allocate_rows(digits());
  transform(factor.spectrum.get(), limbs_of_factor(factor.value));
  return factor;
}

Integer WrappedProducts::product(const LongFactor& a, const LongFactor& b, std::size_t first,
                                 std::size_t count) const {
  if (ops_ != nullptr) {
    const Rows work = allocate_rows(digits());
    const Spectra spectra{work.get(), a.spectrum.get(), b.spectrum.get(), nullptr};
    if (Integer result; transform_back(result, spectra, first, count)) return result;
  }
  return bit_field(positive_residue(a.value * b.value), first, count);
}

Integer WrappedProducts::product(const Integer& x, const LongFactor& factor) const {
  return sum_of_products(std::array{limbs_of_factor(x)}, {&factor, 1});
}

Integer WrappedProducts::sum_of_products(std::span<const Limbs> xs,
                                         std::span<const LongFactor> factors) const {
  Integer result;
  if (ops_ != nullptr) {
    const Rows work = allocate_rows(digits());
    const Rows sum = xs.size() > 1 ? allocate_rows(digits()) : nullptr;
    Spectra spectra{work.get(), work.get(), nullptr, nullptr};
    for (std::size_t i = 0;; ++i, spectra.addend = sum.get()) {
      transform(work.get(), xs[i]);
      spectra.b = factors[i].spectrum.get();
      if (i + 1 == xs.size()) break;
      ops_->multiply(transform_, sum.get(), spectra.a, spectra.b, spectra.addend);
    }
    if (transform_back(result, spectra, 0, bits_)) return result;
  }
  for (std::size_t i = 0; i < xs.size(); ++i) result += field_of_limbs(xs[i]) * factors[i].value;
  return positive_residue(std::move(result));
}

Integer WrappedProducts::positive_residue(Integer x) const {
  for (Integer high; bit_length(x) > bits_; x -= high) {
    mpz_tdiv_q_2exp(high.get_mpz_t(), x.get_mpz_t(), bits_);
    mpz_tdiv_r_2exp(x.get_mpz_t(), x.get_mpz_t(), bits_);
  }
  if (x < 0) x += (Integer(1) << bits_) + 1;
  return x;
}

Integer WrappedProducts::least_residue(Integer x) const {
  x = positive_residue(std::move(x));
  if (bit_length(x) >= bits_) x -= (Integer(1) << bits_) + 1;
  return x;
}

// One length of transform, with its tables.
class LongProducts::Length {
 public:
  Length(unsigned radix, std::size_t stride, std::size_t lanes) : lanes_(lanes) {
    fft_.wrap = 1;
    fft_.radix = radix;
    fft_.stride = stride;
    lone_digit_bits_ = safe_digit_bits(1);
  }

  [[nodiscard]] std::size_t digits() const { return 2 * fft_.stride * fft_.radix * lanes_; }
  [[nodiscard]] unsigned digit_bits(std::size_t terms) const {
    return terms == 1 ? lone_digit_bits_ : safe_digit_bits(terms);
  }

  LongTransform transform(std::size_t terms) {
    const std::size_t fine_count = std::gcd(fft_.stride, std::size_t{32});
    std::call_once(planned_, [&] {
      const RoundToNearest rounding;
      plan_blocks(fine_count);
      fft_.passes = block_plan_.emplace(fft_.stride).passes();
    });
    return {&fft_, twists_.get(), fine_count, 2 / static_cast<double>(digits()), digit_bits(terms)};
  }

 private:
  // One factor of nearly every product fills half of the digits at most.
  [[nodiscard]] unsigned safe_digit_bits(std::size_t terms) const {
    return static_cast<unsigned>(
        widest_safe_digit(digits(), 0.6 * static_cast<double>(digits() * terms)));
  }

  // The first powers of a root of unity, in one lane of the rows from `row` on. Long doubles have
  // the bits to spare for a short run of products, which is much cheaper than sines.
  double* write_powers(double* row, long double turn, std::size_t count) const {
    constexpr std::size_t run = 32;
    const long double angle = 2 * std::numbers::pi_v<long double> * turn;
    const std::complex<long double> root = count > 1 ? std::polar(1.0L, angle) : 1;
    std::complex<long double> power = 1;
    for (std::size_t j = 0; j < count; ++j, power *= root, row += 2 * lanes_) {
      if (j > 0 && j % run == 0) power = std::polar(1.0L, angle * j);
      row[0] = static_cast<double>(power.real());
      row[lanes_] = static_cast<double>(power.imag());
    }
    return row;
  }

  void plan_blocks(std::size_t fine_count) {
    const std::size_t half = 2 * lanes_ * lanes_ * fft_.radix;
    across_ = allocate_rows(2 * half);
    fft_.across = across_.get();
    fft_.across_inverse = across_.get() + half;
    twists_ = allocate_rows(2 * lanes_ * fft_.radix * (fine_count + fft_.stride / fine_count));
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      double* row = twists_.get() + lane;
      for (const long double turn :
           write_across_factors(fft_.radix, lanes_, lane, across_.get(), across_.get() + half)) {
        row = write_powers(row, turn / fft_.stride, fine_count);
        row = write_powers(row, turn * fine_count / fft_.stride, fft_.stride / fine_count);
      }
    }
  }

  std::size_t lanes_;
  FftTransform fft_{};
  unsigned lone_digit_bits_;
  std::once_flag planned_;
  Rows across_;
  Rows twists_;
  std::optional<CyclicPlan> block_plan_;
};

// Four lengths an octave. A stride is a multiple of 8, so that a piece has whole bytes.
LongProducts::LongProducts(const IntegerOps* ops) : ops_(ops) {
  constexpr std::size_t longest_stride = 1 << 21;
  for (std::size_t stride = 8; ops != nullptr && stride <= longest_stride; stride *= 2) {
    lengths_.push_back(std::make_unique<Length>(3, stride, ops->lanes));
    if (stride >= 32) {
      lengths_.push_back(std::make_unique<Length>(5, stride / 4 * 3, ops->lanes));
    }
    if (stride >= 16) {
      lengths_.push_back(std::make_unique<Length>(3, stride / 2 * 3, ops->lanes));
    }
    lengths_.push_back(std::make_unique<Length>(5, stride, ops->lanes));
  }
}

LongProducts::~LongProducts() = default;

bool LongProducts::pays(std::size_t bits) const {
  return ops_ != nullptr && bits >= least_long_product_bits;
}

WrappedProducts LongProducts::wrapped(std::size_t bits, std::size_t terms) const {
  const auto found = std::ranges::partition_point(lengths_, [&](const auto& length) {
    return length->digits() * length->digit_bits(terms) < bits;
  });
  if (bits < least_wrapped_product_bits || found == lengths_.end()) return WrappedProducts(bits);
  const LongTransform transform = (*found)->transform(terms);
  return WrappedProducts((*found)->digits() * transform.digit_bits, ops_, transform);
}

Integer LongProducts::product(const Integer& a, const Integer& b) const {
  if (!pays(2 * std::min(bit_length(a), bit_length(b)))) return a * b;
  const WrappedProducts products = wrapped(bit_length(a) + bit_length(b));
  return products.product(a, products.factor(b));
}

}  // namespace tbb_ecpp
