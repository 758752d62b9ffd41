#include "arith/fft_ring.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "arith/digits.hpp"
#include "arith/integer.hpp"

namespace tbb_ecpp {
namespace {

// A column this far from an integer means that others may have been rounded the wrong way.
constexpr double round_off_limit = 0.4;

// x is held as x * (2^radix_bits + 1) modulo n. Unused lanes hold zero modulo zero.
class FftRing final : public LaneRing {
 public:
  FftRing(const FftOps& ops, const FftShape& shape, std::shared_ptr<const FftPlan> plan,
          std::span<const Integer> moduli, std::span<const Integer> inverses, std::size_t bytes)
      : LaneRing(moduli, {ops.lanes, bytes, 2 * bytes, 2 * bytes}), ops_(ops), shape_(shape) {
    auto constants = std::make_shared<Constants>(
        Constants{std::move(plan), residues(), residues(), residues(), residues(), residues()});
    view_.points = shape.points;
    view_.base = std::ldexp(1.0, static_cast<int>(shape.digit_bits));
    view_.quotient = &constants->plan->transform(1);
    view_.result = &constants->plan->transform(2);
    view_.modulus = reals(constants->modulus);
    view_.modulus_spectrum = reals(constants->modulus_spectrum);
    view_.inverse_spectrum = reals(constants->inverse_spectrum);
    view_.weights = reals(constants->weights);
    allocate_scratch();
    for (std::size_t lane = 0; lane < size(); ++lane) {
      write(reals(constants->modulus) + lane, DigitReader(moduli[lane]), 1);
      write(reals(spare_) + lane, DigitReader(inverses[lane]), -sgn(inverses[lane]));
      reals(constants->plain_one)[lane] = 1;
    }
    ops_.transform(*view_.result, reals(constants->modulus_spectrum), view_.modulus);
    ops_.transform(*view_.quotient, reals(constants->inverse_spectrum), reals(spare_));
    set_weights(reals(constants->weights));
    constants_ = std::move(constants);
  }

  FftRing(const FftRing& other)
      : LaneRing(other),
        ops_(other.ops_),
        shape_(other.shape_),
        view_(other.view_),
        constants_(other.constants_) {
    allocate_scratch();
  }

  [[nodiscard]] std::unique_ptr<LaneRing> clone() const override {
    return std::make_unique<FftRing>(*this);
  }

  Residues load(std::span<const Integer> values) override {
    Residues result = residues();
    for (std::size_t lane = 0; lane < size(); ++lane) {
      const Integer& x = values[lane];
      const Integer scaled = mod((x << shape_.radix_bits()) + x, modulus(lane));
      write(reals(result) + lane, DigitReader(scaled), 1);
    }
    return result;
  }

  std::vector<Integer> store(const Residues& a) override {
    multiply(spare_, a, constants_->plain_one);
    std::vector<Integer> values;
    for (std::size_t lane = 0; lane < size(); ++lane) {
      const auto digit = [&](std::size_t i) {
        // After a failure of the rounding, a row may hold anything.
        const double value = reals(spare_)[word_of(i) + lane];
        return std::abs(value) < 0x1p52 ? static_cast<std::int64_t>(value) : 0;
      };
      values.push_back(mod(from_digits(shape_.digits(), shape_.digit_bits, digit), modulus(lane)));
    }
    return values;
  }

  void add(Residues& result, const Residues& a, const Residues& b) override {
    ops_.add(view_, reals(result), reals(a), reals(b));
  }
  void subtract(Residues& result, const Residues& a, const Residues& b) override {
    ops_.subtract(view_, reals(result), reals(a), reals(b));
  }
  void multiply(Residues& result, const Residues& a, const Residues& b) override {
    ops_.multiply(view_, reals(result), reals(a), reals(b));
  }
  void square(Residues& result, const Residues& a) override {
    ops_.square(view_, reals(result), reals(a), 0);
  }
  void square_and_double(Residues& a, LaneMask mask) override {
    ops_.square(view_, reals(a), reals(a), mask);
  }
  void scale(Residues& a, std::span<const long> factors) override {
    for (std::size_t i = 0; i < size() * shape_.parts; ++i) {
      reals(spare_)[i] = static_cast<double>(factors[i / shape_.parts]);
    }
    ops_.scale(view_, reals(a), reals(spare_));
  }
  [[nodiscard]] bool scales_cheaply() const override { return true; }

  void prepare(Factor& result, const Residues& a) override {
    ops_.transform(*view_.quotient, reals(result), reals(a));
    ops_.transform(*view_.result, reals(result) + words(), reals(a));
  }

  // The chunks are the same for all moduli, so each takes one lane of a transform.
  void accumulate_chunks(ProductSum& sum, const Integer& source, std::size_t first,
                         std::span<const Factor> factors) override {
    const std::size_t room = ops_.lanes / shape_.parts;
    for (std::size_t start = 0; start < factors.size(); start += room) {
      const std::size_t count = std::min(room, factors.size() - start);
      std::array<const double*, max_lanes> spectra{};
      for (std::size_t lane = 0; lane < count; ++lane) {
        write(reals(spare_) + lane, DigitReader(source, first + (start + lane) * bits(), bits()),
              1);
        spectra.at(lane) = reals(factors[start + lane]);
      }
      ops_.accumulate_lanes(view_, reals(sum), reals(spare_), spectra.data(), count);
    }
  }

  void accumulate(ProductSum& sum, const Factor& a, const Factor& b) override {
    ops_.accumulate(view_, reals(sum), reals(a), reals(b));
  }
  void twice(ProductSum& sum) override {
    for (double& value : std::span(reals(sum), 2 * words())) value *= 2;
  }
  void reduce(Residues& result, ProductSum& sum) override {
    ops_.reduce(view_, reals(result), reals(sum));
  }

  [[nodiscard]] bool reliable() const override {
    return std::all_of(view_.round_off, view_.round_off + size() * shape_.parts,
                       [](double distance) { return distance < round_off_limit; });
  }

 private:
  struct Constants {
    std::shared_ptr<const FftPlan> plan;
    Residues modulus;
    Residues modulus_spectrum;
    Residues inverse_spectrum;
    Residues weights;
    Residues plain_one;
  };

  template <class Tag>
  static double* reals(LaneBuffer<Tag>& buffer) {
    return buffer.template as<double>();
  }
  template <class Tag>
  static const double* reals(const LaneBuffer<Tag>& buffer) {
    return buffer.template as<double>();
  }

  [[nodiscard]] std::size_t words() const { return 2 * shape_.points * ops_.lanes; }
  // Where the first number has that digit.
  [[nodiscard]] std::size_t word_of(std::size_t digit) const {
    const std::size_t run = digit / shape_.points;
    return (2 * (digit % shape_.points) + run / shape_.parts) * ops_.lanes + run % shape_.parts;
  }

  void allocate_scratch() {
    spare_ = residues();
    scratch_ = Residues((2 * words() + ops_.lanes) * sizeof(double));
    view_.scratch = reals(scratch_);
    view_.round_off = view_.scratch + 2 * words();
  }

  // Writes the balanced digits of one number. It is at most half the radix, and the top digit
  // keeps its carry.
  void write(double* lane, DigitReader reader, std::int64_t sign) const {
    const unsigned width = shape_.digit_bits;
    const std::size_t point = 2 * ops_.lanes;
    const std::size_t end = shape_.points * point;
    std::int64_t carry = 0;
    for (std::size_t run = 0; run < 2 * shape_.parts; ++run) {
      double* part = lane + word_of(run * shape_.points);
      for (std::size_t i = 0; i < end; i += point) {
        const auto raw = static_cast<std::int64_t>(reader.next(width));
        const std::int64_t next_carry = raw >> (width - 1);
        part[i] = static_cast<double>(sign * (raw + carry - (next_carry << width)));
        carry = next_carry;
      }
    }
    lane[word_of(shape_.digits() - 1)] += static_cast<double>(sign * (carry << width));
  }

  // In each lane, only the digits around the modulus's leading one can matter to a quotient.
  void set_weights(double* weights) {
    const auto leading = [this](std::size_t bits) { return bits / shape_.digit_bits; };
    const auto lowest = [&](std::size_t bits) {
      return std::max<std::size_t>(leading(bits), 3) - 3;
    };
    const auto end = [&](std::size_t bits) { return std::min(leading(bits) + 2, shape_.digits()); };
    view_.first_weight = shape_.digits();
    for (std::size_t lane = 0; lane < size(); ++lane) {
      view_.first_weight = std::min(view_.first_weight, lowest(bit_length(modulus(lane))));
    }
    view_.weight_count = end(bits()) - view_.first_weight;
    for (std::size_t lane = 0; lane < size(); ++lane) {
      long exponent = 0;
      const double mantissa = mpz_get_d_2exp(&exponent, modulus(lane).get_mpz_t());
      for (std::size_t i = lowest(exponent); i < end(exponent); ++i) {
        const auto shift = static_cast<int>(static_cast<long>(i * shape_.digit_bits) - exponent);
        weights[(i - view_.first_weight) * ops_.lanes + word_of(i) % ops_.lanes + lane] =
            std::ldexp(1 / mantissa, shift);
      }
    }
  }

  const FftOps& ops_;
  FftShape shape_;
  FftView view_{};
  std::shared_ptr<const Constants> constants_;
  Residues spare_;
  Residues scratch_;
};

}  // namespace

std::unique_ptr<LaneRing> make_fft_ring(const FftOps& ops, const FftShape& shape,
                                        std::shared_ptr<const FftPlan> plan,
                                        std::span<const Integer> moduli) {
  const Integer radix = (Integer(1) << shape.radix_bits()) + 1;
  std::vector<Integer> inverses;
  for (std::size_t lane = 0; lane < moduli.size(); ++lane) {
    if (lane > 0 && moduli[lane] == moduli[lane - 1]) {
      inverses.push_back(inverses.back());
      continue;
    }
    const std::optional<Integer> inverse = inverse_mod(moduli[lane], radix);
    if (!inverse) return nullptr;
    inverses.push_back(2 * *inverse > radix ? *inverse - radix : *inverse);
  }
  return std::make_unique<FftRing>(ops, shape, std::move(plan), moduli, inverses,
                                   2 * shape.points * ops.lanes * sizeof(double));
}

}  // namespace tbb_ecpp
