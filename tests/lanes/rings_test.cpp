// Every ring against GMP.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "lanes/arithmetic.hpp"
#include "lanes/fft_patterns.hpp"
#include "lanes/fft_radix.hpp"
#include "lanes/fft_ring.hpp"
#include "lanes/ifma_model.hpp"
#include "lanes/integer.hpp"
#include "lanes/kernel.hpp"
#include "lanes/montgomery_ring.hpp"
#include "lanes/ring_race.hpp"
#include "support/patterned_numbers.hpp"
#include "support/random.hpp"

namespace tbb_ecpp::test {
namespace {

using Values = std::vector<Integer>;
constexpr std::size_t ring_terms = 4;

// One of the kernels, or the model of the IFMA kernel, by one of its methods.
struct RingKind {
  const char* name;
  Kernel kernel;
  bool exact;
  bool model;
  bool spread = false;
  const MontgomeryOps* narrow_model = nullptr;  // in place of the model's own ring

  [[nodiscard]] const KernelOps& ops() const {
    return kernel == Kernel::gmp ? ifma_model_ops : *vector_ops(kernel);
  }
  [[nodiscard]] const MontgomeryOps& exact_ops() const {
    if (narrow_model != nullptr) return *narrow_model;
    if (kernel == Kernel::gmp && !model) return avx512_model_ops;  // any sizes will do for GMP
    return spread ? ops().spread_montgomery : ops().montgomery;
  }

  [[nodiscard]] std::size_t lanes() const {
    return spread ? 1 : model ? 8 : Arithmetic(kernel).lanes(64);
  }

  [[nodiscard]] std::unique_ptr<LaneRing> make(const Values& moduli, std::size_t terms) const {
    if (!model) return Arithmetic(kernel).ring(moduli, {exact, terms});
    std::size_t bits = max_bit_length(moduli);
    if (exact) {
      const auto shape = montgomery_shape(exact_ops(), bits, terms);
      return shape ? make_montgomery_ring(exact_ops(), *shape, moduli) : nullptr;
    }
    for (;; bits += 16) {
      const FftOps& fft = spread ? ops().spread_fft : ops().fft;
      const FftShape shape = fft_shape(bits, terms, spread ? 8 : 1,
                                       std::ranges::any_of(moduli, is_patterned), fft.most_radix);
      auto ring = make_fft_ring(fft, shape, std::make_shared<FftPlan>(shape), moduli);
      if (ring) return ring;
    }
  }
};

void PrintTo(const RingKind& kind, std::ostream* out) {
  *out << kind.name;
}

class Rings : public testing::TestWithParam<RingKind> {
 protected:
  void SetUp() override {
    const auto kernels = available_kernels();
    if (std::count(kernels.begin(), kernels.end(), GetParam().kernel) == 0) {
      GTEST_SKIP() << "this CPU or build lacks the " << kernel_name(GetParam().kernel) << " kernel";
    }
  }

  // The first has `bits` bits; the others are a little or much smaller.
  Values moduli(std::size_t bits, std::size_t count) {
    Values result;
    for (std::size_t lane = 0; lane < count; ++lane) {
      const std::size_t size = lane == 2 ? bits / 3 : bits - std::min(bits, 7 * lane);
      Integer n = random_.odd(std::max<std::size_t>(size, 2));
      while (!GetParam().exact && mpz_gcd_ui(nullptr, n.get_mpz_t(), 257UL * 97 * 193) != 1) n += 2;
      result.push_back(n);
    }
    return result;
  }

  Values residues(const Values& moduli) {
    Values result;
    for (const Integer& n : moduli) result.push_back(random_.below(n));
    return result;
  }

  // Runs every operation, feeding results back in. A ring that gives up throws, and so fails.
  static void check(const Values& moduli, Values x, const Values& y) {
    SCOPED_TRACE(testing::Message()
                 << max_bit_length(moduli) << " bits, " << moduli.size() << " lanes");
    const auto ring = GetParam().make(moduli, 1);
    ASSERT_TRUE(ring);
    Residues a = ring->load(x);
    const Residues b = ring->load(y);
    Residues c = ring->residues();
    ring->square(c, a);
    ring->subtract(c, c, b);
    ring->multiply(a, c, a);
    ring->add(a, a, a);
    ring->square(a, a);
    ring->subtract(a, b, a);
    ring->select(a, 0b10010, c);
    ring->multiply(a, b, a);
    const long most = ring->max_factor();
    std::vector<long> factors{most, 1, most, 0, most - 1, most / 2, most / 3, most};
    factors.resize(moduli.size());
    ring->scale(a, factors);
    ring->square(a, a);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Integer z = x[i] * x[i] - y[i];
      const Integer w = 2 * z * x[i] % moduli[i];
      const Integer v = y[i] - w * w;
      x[i] = mod(((0b10010 >> i & 1) != 0 ? z : v) * y[i] * factors[i], moduli[i]);
      x[i] = x[i] * x[i] % moduli[i];
    }
    EXPECT_TRUE(ring->store(a) == x);
  }

  static void check_sum(const Values& moduli, const Values& x, const Values& y) {
    const auto ring = GetParam().make(moduli, ring_terms)->clone();
    Factor a = ring->factor();
    Factor b = ring->factor();
    ring->prepare(a, ring->load(x));
    ring->prepare(b, ring->load(y));
    ProductSum sum = ring->product_sum();
    Residues result = ring->residues();
    for (int repeat = 0; repeat < 2; ++repeat) {
      ring->accumulate(sum, a, b);
      ring->twice(sum);
      ring->accumulate(sum, a, a);
      ring->accumulate(sum, b, b);
      ring->reduce(result, sum);
    }
    const Values values = ring->store(result);
    for (std::size_t i = 0; i < x.size(); ++i) {
      EXPECT_TRUE(values[i] == mod((x[i] + y[i]) * (x[i] + y[i]), moduli[i])) << ring->bits();
    }
  }

  // The sizes up to `most` at which a shape is full, for one term.
  static std::set<std::size_t> boundaries(std::size_t most) {
    std::set<std::size_t> sizes{2, 3, 64, 128, 192};
    for (std::size_t bits = 2; bits < most; bits += 1 + (bits > 11'000 ? bits / 4 : 0)) {
      if (GetParam().exact) {
        const auto shape = montgomery_shape(GetParam().exact_ops(), bits, 1);
        if (shape) bits = shape->limbs * shape->limb_bits - (GetParam().spread ? 3 : 2);
      } else {
        const auto kind = [](std::size_t size) {
          const FftOps& fft =
              GetParam().spread ? GetParam().ops().spread_fft : GetParam().ops().fft;
          const FftShape shape =
              fft_shape(size, 1, GetParam().spread ? fft.lanes : 1, false, fft.most_radix);
          return std::pair(shape.points, shape.rebased() ? 0 : shape.base);
        };
        for (std::size_t step = std::bit_ceil(bits); step > 0; step /= 2) {
          if (kind(bits + step) == kind(bits)) bits += step;
        }
      }
      sizes.insert(bits);
    }
    return sizes;
  }

  Random random_{1};
};

TEST_P(Rings, AgreeWithGmpOnBothSidesOfEachBoundary) {
  const std::size_t lanes = GetParam().lanes();
  std::size_t count = 0;
  for (const std::size_t bits : boundaries(GetParam().model ? 16'000 : 55'000)) {
    for (const Values& n : {moduli(bits, lanes), moduli(bits + 1, 1 + count++ % lanes)}) {
      check(n, residues(n), residues(n));
    }
    const Values n = moduli(std::max<std::size_t>(bits, 4) - 2, lanes);
    check(n, residues(n), residues(n));
    check_sum(n, residues(n), residues(n));
  }
}

// All-ones moduli leave small Montgomery factors, so these operands fill every column.
TEST_P(Rings, AgreeWithGmpOnExtremeOperands) {
  std::set<std::size_t> sizes = boundaries(GetParam().model ? 5'000 : 30'000);
  if (GetParam().exact) sizes.insert({809, 1737, 3469, 7053, 27'537, 69'885});
  // The fullest columns: of a sum, of a product, and of a spread number.
  if (GetParam().exact && GetParam().kernel == Kernel::ifma) {
    sizes.insert({21'212, 53'036, 127'995});
  }
  for (const std::size_t bits : sizes) {
    if (GetParam().exact && !montgomery_shape(GetParam().exact_ops(), bits, ring_terms)) continue;
    Values n;
    Values x;
    Values y;
    for (std::size_t lane = 0; lane < GetParam().lanes(); ++lane) {
      n.emplace_back(lane == 3 ? Integer((Integer(1) << (bits - 1)) + 1)
                               : (Integer(1) << bits) - 1);
      if (!GetParam().exact) n.back() += lane == 3 ? 2 : bits > 2 ? -2 : 0;
      x.emplace_back(lane == 1 ? Integer(0) : n.back() - 1);
      y.emplace_back(lane == 2 ? Integer(1) : n.back() - 1 - lane);
    }
    check(n, x, y);
    if (GetParam().exact) check_sum(n, x, y);
  }
}

TEST_P(Rings, AgreeWithGmpModuloPatternedNumbers) {
  for (const PatternedFamily& family : patterned_families) {
    for (const std::size_t bits : {3000, 5807, 12'391}) {
      SCOPED_TRACE(family.name);
      const Values n(GetParam().lanes(), family.member(bits));
      Values x{1, 2, -1, 3, 10, 0, 4, -2};
      x.resize(n.size());
      check(n, x, Values(n.size(), 2));
      check_sum(n, x, Values(n.size(), 1));
    }
  }
}

// The lengths of the two polynomials (0 for a square), the first column and the number of columns.
// They take the schoolbook method, and transforms that wrap around and that do not.
TEST_P(Rings, MultiplyPolynomials) {
  const bool alone_on_ifma = GetParam().kernel == Kernel::ifma && GetParam().spread;
  const Values n = moduli(alone_on_ifma ? GetParam().ops().crossovers.spread_fft_from_bits : 1600,
                          GetParam().lanes());
  const auto ring = GetParam().make(n, 2 * 61 + 1);
  ASSERT_EQ(ring->multiplies_polynomials(), !GetParam().exact);
  if (GetParam().exact) return;
  std::vector<Values> values;
  std::vector<Factor> factors;
  while (factors.size() < 130) {
    ring->prepare(factors.emplace_back(ring->factor()),
                  ring->load(values.emplace_back(residues(n))));
  }
  for (const auto& [a, b, first, count] :
       std::vector<std::array<std::size_t, 4>>{{2, 0, 0, 4},
                                               {5, 0, 0, 10},
                                               {4, 6, 3, 3},
                                               {61, 0, 0, 122},
                                               {61, 61, 0, 61},
                                               {41, 80, 40, 40}}) {
    std::vector<ProductSum> sums;
    while (sums.size() < count) sums.push_back(ring->product_sum());
    const LaneMask raised = b == 0 ? 0b10010101 : 0;
    const PolynomialProduct product{std::span(factors).first(a), std::span(factors).subspan(a, b),
                                    sums, first, raised};
    for (std::size_t part = 0; part < 3; ++part)
      ring->clone()->accumulate_product(product, part, 3);
    Residues result = ring->residues();
    for (std::size_t k = 0; k < count; ++k) {
      ring->reduce(result, sums[k]);
      Values expected(n.size());
      for (std::size_t lane = 0; lane < n.size(); ++lane) {
        for (std::size_t i = 0; i < a; ++i) {
          const std::size_t j = first + k - (raised >> lane & 1) - i;
          if (j < (b == 0 ? a : b))
            expected[lane] += values[i][lane] * values[(b == 0 ? 0 : a) + j][lane];
        }
        expected[lane] %= n[lane];
      }
      ASSERT_TRUE(ring->store(result) == expected) << a << " by " << b << ", column " << k;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Kernels, Rings,
    testing::Values(RingKind{"gmp", Kernel::gmp, true, false},
                    RingKind{"avx2", Kernel::avx2, true, false},
                    RingKind{"avx2_fft", Kernel::avx2, false, false},
                    RingKind{"avx2_spread", Kernel::avx2, false, false, true},
                    RingKind{"avx512", Kernel::avx512, true, false},
                    RingKind{"avx512_fft", Kernel::avx512, false, false},
                    RingKind{"avx512_spread", Kernel::avx512, false, false, true},
                    RingKind{"avx512_model", Kernel::gmp, true, true, false, &avx512_model_ops},
                    RingKind{"neon", Kernel::neon, true, false},
                    RingKind{"neon_fft", Kernel::neon, false, false},
                    RingKind{"neon_spread", Kernel::neon, false, false, true},
                    RingKind{"ifma_spread", Kernel::ifma, false, false, true},
                    RingKind{"ifma_model_spread", Kernel::gmp, false, true, true},
                    RingKind{"ifma_exact_spread", Kernel::ifma, true, false, true},
                    RingKind{"ifma_model_exact_spread", Kernel::gmp, true, true, true},
                    RingKind{"ifma", Kernel::ifma, true, false},
                    RingKind{"ifma_fft", Kernel::ifma, false, false},
                    RingKind{"ifma_model", Kernel::gmp, true, true},
                    RingKind{"ifma_model_fft", Kernel::gmp, false, true}),
    [](const auto& test) { return std::string(test.param.name); });

// The second has a hundredth of the work of the others, which no load on the machine can hide.
TEST(RingRace, FindsTheFastestRing) {
  Random random(6);
  std::vector<std::unique_ptr<LaneRing>> rings;
  for (const std::size_t bits : {30'000, 600, 30'000}) {
    rings.push_back(Arithmetic(Kernel::gmp).ring(std::array{random.odd(bits)}));
  }
  EXPECT_EQ(fastest_ring(rings, 1e-4), 1);
}

TEST(RingRace, IsRunOnceAndOnlyForMuchWork) {
  Random random(7);
  const std::array<RingChoice, 2> rivals{
      {{nullptr, ExactMethod::gmp, true}, {&ifma_model_ops, {}, true}}};
  int rings_made = 0;
  const auto make_ring = [&](const RingChoice& choice) {
    ++rings_made;
    return Arithmetic(Kernel::gmp).ring(std::array{random.odd(choice.exact ? 30'000 : 600)});
  };
  RingRaces races;
  EXPECT_EQ(races.winner(rivals, 2000, 1, make_ring), rivals[0]);
  EXPECT_EQ(rings_made, 0);
  for (int i = 0; i < 100; ++i) races.winner(rivals, 2000, 1, make_ring);
  EXPECT_EQ(races.winner(rivals, 2000, 1, make_ring), rivals[1]);
  EXPECT_EQ(rings_made, 2);
}

// As on a CPU that has both, where AVX2 may square a lone number or a few numbers sooner.
TEST(RingRace, HasTheRingsOfNarrowerKernelsAsRivals) {
  if (vector_ops(Kernel::ifma) == nullptr) GTEST_SKIP() << "this build lacks the x86 kernels";
  const std::array kernels{vector_ops(Kernel::avx2), vector_ops(Kernel::avx512),
                           vector_ops(Kernel::ifma)};
  const auto has_avx2 = [&](const RingChoice& tabled, std::size_t bits, std::size_t moduli) {
    return std::ranges::count(rivals_of(tabled, kernels, bits, moduli, 1),
                              RingChoice{kernels[0], {}, moduli == 1}) == 1;
  };
  EXPECT_TRUE(has_avx2({kernels[2], ExactMethod::spread_montgomery, true}, 3322, 1));
  for (const std::size_t bits : {16'610, 83'050}) {
    EXPECT_TRUE(has_avx2({kernels[2], {}, true}, bits, 1));
    EXPECT_TRUE(has_avx2({kernels[2], {}, false}, bits, 4));
    EXPECT_FALSE(has_avx2({kernels[2], {}, false}, bits, 5));
  }
}

TEST(RingRace, EveryRivalAgreesWithGmp) {
  Random random(8);
  const Arithmetic arithmetic;
  constexpr RingOptions options{.exact = false};
  for (std::size_t bits = 70; bits < 20'000; bits += bits / 5) {
    for (const std::size_t count : {std::size_t{1}, arithmetic.lanes(bits, options)}) {
      const Values n(count, random.odd(bits));
      const Integer x = random.below(n[0]);
      for (const RingChoice& choice : arithmetic.rings_for(bits, count, options)) {
        const auto ring = arithmetic.ring(choice, n, options);
        Residues a = ring->constant(x);
        ring->square(a, a);
        ring->add(a, a, a);
        ring->add(a, a, ring->constant(1));
        EXPECT_TRUE(ring->store(a) == Values(count, (2 * x * x + 1) % n[0])) << bits;
      }
    }
  }
}

TEST(FftRing, NoticesDigitsThatAreTooWide) {
  Random random(2);
  const FftShape shape{60, 1 << 25};
  const Values n{random.prime(600) * random.prime(600) * random.prime(600) * random.prime(600)};
  const auto ring = make_fft_ring(ifma_model_ops.fft, shape, std::make_shared<FftPlan>(shape), n);
  Residues a = ring->constant(random.below(n[0]));
  EXPECT_THROW(ring->square(a, a), RoundOffError);
}

TEST(FftRing, TakesAnotherRadixForAFactorOfItsOwn) {
  const FftShape shape = fft_shape(8000, 1);
  const Integer root = Integer(1) << (shape.radix_bits() / 3);
  const Values n{(root + 1) * Random(3).odd(8000 - bit_length(root))};
  ASSERT_FALSE(make_fft_ring(ifma_model_ops.fft, shape, std::make_shared<FftPlan>(shape), n));
  const auto ring = Arithmetic().ring(Values(Arithmetic().lanes(8000), n[0]), {.exact = false});
  Residues a = ring->constant(3);
  ring->square(a, a);
  EXPECT_EQ(ring->store(a)[0], 9);
}

TEST(FftRadix, WritesBalancedDigitsInAnotherBaseAndReadsThem) {
  Random random(7);
  for (std::int64_t base = (1 << 16) + 2; base < 1 << 25; base += base / 4 * 2) {
    for (const std::size_t points : {12, 20, 240}) {
      const FftShape shape{points, base};
      const FftRadix radix(shape);
      const Integer half = power_of(base, shape.digits()) / 2;
      EXPECT_EQ(radix.times(1), 2 * half + 1);
      EXPECT_GT(bit_length(radix.times(1)), shape.radix_bits());
      for (const Integer& x : Values{0, 1, -1, half, -half, random.below(half)}) {
        const std::vector<std::int64_t> digits = radix.rebased_digits(x);
        Integer sum = 0;
        for (std::size_t i = digits.size(); i-- > 0;) {
          EXPECT_LE(2 * std::abs(digits[i]), base);
          sum = sum * base + digits[i];
        }
        EXPECT_EQ(sum, x);
        EXPECT_EQ(radix.number(digits), x);
      }
    }
  }
}

}  // namespace
}  // namespace tbb_ecpp::test
