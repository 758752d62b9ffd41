// What could upset a floating-point ring: patterns, rounding modes, and digits that are too wide.
#include <gtest/gtest.h>

#include <bit>
#include <cfenv>
#include <thread>

#include "check/lane_ladder.hpp"
#include "curves/polynomial_power.hpp"
#include "curves/splitting.hpp"
#include "lanes/batches.hpp"
#include "lanes/fft_patterns.hpp"
#include "lanes/fft_plan.hpp"
#include "lanes/kernel.hpp"
#include "numbers/powers.hpp"
#include "support/patterned_numbers.hpp"
#include "support/random.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace tbb_ecpp::test {
namespace {

// A thread for each turn of a loop.
Executor on_threads() {
  const auto loop = [](std::size_t count, const Executor::Body& body) {
    std::vector<std::exception_ptr> errors(count);
    for (std::size_t i = 0; i < count; ++i) {
      std::jthread([&] {
        try {
          body(i);
        } catch (...) {
          errors[i] = std::current_exception();
        }
      }).join();
    }
    for (const std::exception_ptr& error : errors) {
      if (error) std::rethrow_exception(error);
    }
  };
  return Executor({}, loop);
}

class RoundOff : public testing::TestWithParam<Kernel> {
 protected:
  static unsigned most_radix() { return vector_ops(GetParam())->fft.most_radix; }

  void SetUp() override {
    if (std::ranges::count(available_kernels(), GetParam()) == 0) {
      GTEST_SKIP() << "this CPU or build lacks the " << kernel_name(GetParam()) << " kernel";
    }
  }

  // In full lanes, and alone.
  static void expect_right_powers(const Arithmetic& arithmetic, const Integer& n,
                                  std::size_t squarings) {
    std::vector<Integer> bases{2, 3, 10, -7, 5, -2, 6, 11};
    bases.resize(arithmetic.lanes(bit_length(n), {.exact = false}));
    bases.emplace_back(2);
    const Integer exponent = n >> (bit_length(n) - squarings);
    const auto results = powers(arithmetic, std::vector(bases.size(), n), bases,
                                std::vector(bases.size(), exponent));
    for (std::size_t i = 0; i < bases.size(); ++i) {
      EXPECT_TRUE(results[i] == power_mod(bases[i], exponent, n)) << "base " << bases[i];
    }
  }

  // Against the exact ring of plain GMP. The coefficients are small, as a class polynomial's are.
  static void expect_right_splittings(const Arithmetic& arithmetic, const Integer& n,
                                      std::size_t degree, std::size_t count,
                                      std::size_t workers = 1) {
    constexpr std::size_t bits = 20;
    Polynomial f(degree + 1, 1);
    for (std::size_t i = 0; i < degree; ++i) f[i] = i % 3 == 0 ? Integer(n - 2) : Integer(i % 5);
    SplittingPower expected = start_splitting(n, 1);
    std::vector<SplittingPower> found(std::min(count, arithmetic.lanes(bit_length(n))), expected);
    std::vector<Splitting> splittings;
    for (SplittingPower& power : found) splittings.push_back({&n, &f, &power});
    advance_splittings(arithmetic, splittings, {bits, workers}, on_threads());
    advance_splittings(Arithmetic(Kernel::gmp), std::array{Splitting{&n, &f, &expected}}, {bits});
    for (const SplittingPower& power : found) {
      EXPECT_EQ(power.bits_left, expected.bits_left);
      EXPECT_TRUE(power.value == expected.value);
    }
  }

  Random random_{4};
};

// tools/pattern_benchmark has more sizes and longer powers.
TEST_P(RoundOff, NoFamilyFallsBack) {
  const Arithmetic arithmetic(GetParam());
  for (const PatternedFamily& family : patterned_families) {
    for (const std::size_t bits : {3000, 7919, 14'479, 83'339}) {
      SCOPED_TRACE(testing::Message() << family.name << " at " << bits << " bits");
      expect_right_powers(arithmetic, family.member(bits), bits < 20'000 ? 150 : 25);
      EXPECT_EQ(arithmetic.fallbacks(), 0);
    }
  }
}

// Digits of half the base add up most. These sizes fill a shape.
TEST_P(RoundOff, TheWorstDigitsDoNotFallBack) {
  const auto worst_modulus = [](std::size_t bits, std::size_t max_terms) {
    const FftShape shape = fft_shape(bits, max_terms, 1, true, most_radix());
    const Integer base = Integer(1) << shape.digit_bits();
    const Integer halves =
        power_of(base.get_ui(), 2 * shape.digits()) / (base - 1) * (base / 2 - 1);
    const std::size_t room = shape.radix_bits() - 5 - std::bit_width(max_terms - 1);
    return first_rough(halves % (Integer(1) << room), -2);
  };
  const Arithmetic arithmetic(GetParam());
  constexpr std::size_t degree = 2;
  for (std::size_t bits = 3000; bits < 60'000; bits += bits / 4) {
    expect_right_powers(arithmetic, worst_modulus(bits, 1), 30);
    expect_right_splittings(arithmetic, worst_modulus(bits, PolynomialPower::max_terms(degree)),
                            degree, 4);
    EXPECT_EQ(arithmetic.fallbacks(), 0) << bits;
  }
}

TEST_P(RoundOff, PolynomialsModuloPatternedNumbersDoNotFallBack) {
  const Arithmetic arithmetic(GetParam());
  for (const PatternedFamily& family : patterned_families) {
    expect_right_splittings(arithmetic, family.member(14'479), 5, 1);
  }
  expect_right_splittings(arithmetic, wagstaff_number(42'737), 3, 4);
  expect_right_splittings(arithmetic, wagstaff_number(3539), 60, 2);
  EXPECT_EQ(arithmetic.fallbacks(), 0);
}

// No probe of the modulus can foresee a value whose Montgomery form is periodic.
TEST_P(RoundOff, IsNoticedInTheProductThatHasIt) {
  const Arithmetic arithmetic(GetParam());
  std::size_t bits = 80'000;
  const auto shape_for_bits = [&] { return fft_shape(bits, 1, 1, false, most_radix()); };
  while (shape_for_bits().radix_bits() > bits + 4) ++bits;
  const FftShape shape = shape_for_bits();
  const std::vector<Integer> n(arithmetic.lanes(bits, {.exact = false}),
                               first_rough(random_.odd(bits), 2));
  const Integer base = shape.base;
  const Integer radix = power_of(shape.base, shape.digits());
  const Integer x = radix / base / (base - 1) * (base / 2 - 1) * *inverse_mod(radix + 1, n[0]);
  int squarings = 0;
  const auto results = solve_in_lanes<Integer>(arithmetic, n, 1, [&](LaneRing& ring, std::size_t) {
    Residues a = ring.constant(x);
    for (int i = 0; i < 10; ++i, ++squarings) ring.square(a, a);
    return ring.store(a);
  });
  EXPECT_EQ(arithmetic.fallbacks(), 1);
  EXPECT_EQ(squarings, 10);
  EXPECT_TRUE(results[0] == power_mod(x, 1024, n[0]));
}

TEST_P(RoundOff, PowersFallBackInLanesAndAlone) {
  const Arithmetic arithmetic = Arithmetic::with_oversized_digits(GetParam());
  expect_right_powers(arithmetic, first_rough(random_.odd(9000), 2), 100);
  EXPECT_EQ(arithmetic.fallbacks(), 2);
}

TEST_P(RoundOff, PolynomialsFallBackInLanesAloneAndOnThreads) {
  const Arithmetic arithmetic = Arithmetic::with_oversized_digits(GetParam());
  const Integer n = first_rough(random_.odd(9000), 2);
  expect_right_splittings(arithmetic, n, 4, 4);
  expect_right_splittings(arithmetic, n, 4, 1);
  expect_right_splittings(arithmetic, n, 24, 4, 3);
  EXPECT_EQ(arithmetic.fallbacks(), 3);
}

// Modulo a prime n = 3 (mod 4), the curve y^2 = x^3 + ax has n + 1 points.
TEST_P(RoundOff, TheScreeningLadderFallsBack) {
  const Arithmetic arithmetic = Arithmetic::with_oversized_digits(GetParam());
  EllipticStep right;
  right.n = power_of(2, 3300) + 4723;
  right.t = 0;
  right.s = 4;
  right.x = 1;
  right.y = 5;
  right.a = 24;
  EllipticStep wrong = right;
  wrong.t = 8;
  const std::array<const EllipticStep*, 2> steps{&right, &wrong};
  const auto orders =
      with_ring(arithmetic, moduli_of(steps), {.exact = false, .max_terms = ladder_terms},
                [&](LaneRing& ring) { return test_orders(ring, steps, {}); });
  EXPECT_EQ(arithmetic.fallbacks(), 1);
  EXPECT_EQ(orders, (std::vector{PointOrder::right, PointOrder::wrong}));
}

TEST_P(RoundOff, AMachineThatNeverGetsItRightIsReported) {
  const Arithmetic arithmetic(GetParam());
  const std::array n{random_.odd(6000)};
  EXPECT_THROW(with_ring(arithmetic, n, {.exact = false}, [](LaneRing&) { throw RoundOffError(); }),
               ResourceError);
}

// New threads inherit the mode, and each Arithmetic makes its own plans.
TEST_P(RoundOff, TheCallersRoundingModeDoesNotMatter) {
  const Integer n = first_rough(random_.odd(9000), 2);
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
    std::fesetround(mode);
    const Arithmetic arithmetic(GetParam());
    expect_right_powers(arithmetic, n, 100);
    expect_right_powers(arithmetic, wagstaff_number(9000), 100);
    expect_right_splittings(arithmetic, n, 16, 4, 3);
    EXPECT_EQ(std::fegetround(), mode);
    std::fesetround(FE_TONEAREST);
    EXPECT_EQ(arithmetic.fallbacks(), 0);
  }
#ifdef __SSE2__
  _MM_SET_ROUNDING_MODE(_MM_ROUND_UP);
  const Arithmetic arithmetic(GetParam());
  expect_right_powers(arithmetic, n, 100);
  EXPECT_EQ(_MM_GET_ROUNDING_MODE(), _MM_ROUND_UP);
  _MM_SET_ROUNDING_MODE(_MM_ROUND_NEAREST);
  EXPECT_EQ(arithmetic.fallbacks(), 0);
#endif
}

INSTANTIATE_TEST_SUITE_P(Kernels, RoundOff,
                         testing::Values(Kernel::avx2, Kernel::avx512, Kernel::ifma, Kernel::neon),
                         [](const auto& test) { return std::string(kernel_name(test.param)); });

TEST(Patterns, AreFoundWhereBitsRepeatAndNowhereElse) {
  Random random(5);
  for (std::size_t bits = 650; bits < 500'000; bits += bits / 8) {
    EXPECT_FALSE(is_patterned(random.odd(bits))) << bits;
    EXPECT_TRUE(is_patterned(wagstaff_number(bits))) << bits;
    if (bits < 2000) continue;
    EXPECT_TRUE(is_patterned(repunit(bits))) << bits;
    EXPECT_TRUE(is_patterned(near_power_of_ten(bits))) << bits;
  }
  const Integer long_period = (power_of(2, 201 * 300) - 1) / (power_of(2, 201) - 1);
  EXPECT_TRUE(is_patterned(long_period * random.odd(201)));
}

TEST(Patterns, TakeNoLongerTransform) {
  for (std::size_t bits = 650; bits < 1'000'000; bits += bits / 16) {
    for (const std::size_t parts : {1, 4, 8}) {
      EXPECT_EQ(fft_shape(bits, 27, parts, true).points, fft_shape(bits, 27, parts).points) << bits;
      EXPECT_EQ(fft_shape(bits, 1, parts, true).points, fft_shape(bits, 1, parts).points) << bits;
    }
  }
}

TEST(FftShapes, OfASpreadNumberAreAQuarterApartAtMost) {
  for (FftShape shape = fft_shape(5000, 1, 8); shape.radix_bits() < 1'000'000;) {
    const FftShape next = fft_shape(shape.radix_bits() * 101 / 100, 1, 8);
    EXPECT_LE(4 * next.points, 5 * shape.points);
    shape = next;
  }
}

TEST(Patterns, EachFallbackIsLongerAndHoldsTheModulus) {
  for (std::size_t bits = 650; bits < 2'000'000; bits += bits / 3) {
    const FftShape shape = fft_shape(bits, 1);
    const FftShape longer = longer_fft_shape(shape, bits, 1);
    EXPECT_GT(longer.points, shape.points);
    EXPECT_LT(longer.base, shape.base * 0.51);
    EXPECT_GE(longer.radix_bits(), bits + 4);
    EXPECT_TRUE(longer.rebased());
    EXPECT_TRUE(longer_fft_shape(fft_shape(bits, 5), bits, 5).rebased());
  }
}

}  // namespace
}  // namespace tbb_ecpp::test
