// Long products and Euclid in lanes against GMP, on each kernel and on the model of the widest.
#include "lanes/long_products.hpp"

#include <gtest/gtest.h>

#include <cfenv>

#include "lanes/ifma_model.hpp"
#include "lanes/integer.hpp"
#include "lanes/kernel.hpp"
#include "lanes/lane_euclid.hpp"
#include "support/random.hpp"

namespace tbb_ecpp::test {
namespace {

// Kernel::automatic stands for the model.
class LongIntegers : public testing::TestWithParam<Kernel> {
 protected:
  void SetUp() override {
    const std::vector<Kernel> kernels = available_kernels();
    if (!modelled() && std::ranges::count(kernels, GetParam()) == 0) {
      GTEST_SKIP() << "this CPU lacks the kernel";
    }
    ops_ = &(modelled() ? &ifma_model_ops : vector_ops(GetParam()))->integers;
    products_.emplace(ops_);
  }

  [[nodiscard]] static bool modelled() { return GetParam() == Kernel::automatic; }

  static void expect_wrapped_product(const WrappedProducts& wrapped, const Integer& a,
                                     const Integer& b) {
    const Integer expected = a * b % ((Integer(1) << wrapped.bits()) + 1);
    EXPECT_TRUE(wrapped.product(a, wrapped.factor(b)) == expected) << wrapped.bits();
    EXPECT_TRUE(wrapped.product(wrapped.factor(a), wrapped.factor(b), 77, 1000) ==
                (expected >> 77) % (Integer(1) << 1000));
  }

  const IntegerOps* ops_ = nullptr;
  std::optional<LongProducts> products_;
  Random random_{11};
};

// A factor without its value leaves nothing for GMP to fall back on.
TEST_P(LongIntegers, EveryLengthMultipliesByItsTransform) {
  for (std::size_t bits = 4000; bits < (modelled() ? 100'000 : 3'000'000); ++bits) {
    const WrappedProducts wrapped = products_->wrapped(bits, 4);
    ASSERT_GE(wrapped.bits(), bits);
    bits = wrapped.bits();
    std::vector<Integer> xs;
    std::vector<LongFactor> factors;
    Integer expected;
    for (std::size_t i = 0; i < 1 + bits % 7 % 4; ++i) {
      factors.push_back(wrapped.factor(random_.with_bits(bits / 2)));
      expected += xs.emplace_back(random_.with_bits(bits - 1)) * factors.back().value;
      factors.back().value = 0;
    }
    std::vector<Limbs> limbs;
    for (const Integer& x : xs) limbs.push_back(limbs_of(x));
    EXPECT_TRUE(wrapped.sum_of_products(limbs, factors) == expected % ((Integer(1) << bits) + 1))
        << bits;
  }
}

// Equal digits make columns too large to round, and runs of zeros and ones carry a long way.
TEST_P(LongIntegers, PatternsAreMultipliedExactly) {
  for (const std::size_t least : {2000, 5000, 40'000}) {
    const WrappedProducts wrapped = products_->wrapped(least);
    const Integer top = Integer(1) << (wrapped.bits() - 2);
    std::vector<Integer> values{0, 1, 4, top, top - 1, 2 * top - 1, top / 3, random_.below(top)};
    for (const Integer& a : values) {
      for (const Integer& b : values) expect_wrapped_product(wrapped, a, b);
    }
    for (unsigned width = 18; width <= 23; ++width) {
      const Integer ones = (Integer(1) << (least - 1) / width * width) / ((1 << width) - 1);
      const Integer a = ones * ((1 << (width - 1)) - 3);
      expect_wrapped_product(wrapped, a, a - 5 * ones);
    }
  }
}

TEST_P(LongIntegers, ANegativeFactorIsRefused) {
  const WrappedProducts wrapped = products_->wrapped(5000);
  EXPECT_THROW(static_cast<void>(wrapped.factor(-3)), std::logic_error);
  EXPECT_THROW(static_cast<void>(wrapped.product(-3, wrapped.factor(5))), std::logic_error);
}

TEST_P(LongIntegers, TheRoundingModeDoesNotMatter) {
  const std::vector<Integer> a{random_.with_bits(9000) * 1001};
  const std::vector<Integer> b{random_.with_bits(9000) * 1001};
  std::fesetround(FE_UPWARD);
  const Integer product = products_->product(a[0], b[0]);
  const std::vector<Integer> divisors = gcds(ops_, a, b);
  EXPECT_EQ(std::fegetround(), FE_UPWARD);
  std::fesetround(FE_TONEAREST);
  EXPECT_TRUE(product == a[0] * b[0]);
  EXPECT_EQ(divisors[0], gcd(a[0], b[0]));
}

TEST_P(LongIntegers, GcdsAgreeWithGmpWhereverALaneStops) {
  for (const std::size_t bits : {300, 510, 2000}) {
    std::vector<Integer> a;
    std::vector<Integer> b;
    for (std::size_t i = 0; i < 75; ++i) {
      const Integer divisor = random_.with_bits(1 + i * i % 200);
      a.emplace_back(divisor * random_.with_bits(bits - bit_length(divisor)));
      b.emplace_back(divisor * random_.with_bits(bits - bit_length(divisor)));
    }
    b[3] = 0;
    b[12] = a[12];
    b[21] >>= 90;
    b[30] = a[30] / 3 + 1;
    mpz_fib2_ui(a[40].get_mpz_t(), b[40].get_mpz_t(), bits * 10 / 7);
    const std::vector<Integer> divisors = gcds(ops_, a, b);
    for (std::size_t i = 0; i < a.size(); ++i) EXPECT_EQ(divisors.at(i), gcd(a[i], b[i])) << i;
  }
}

// Or GMP would quietly do the work.
TEST_P(LongIntegers, LanesTakeRandomPairsDownToAFewWords) {
  LaneEuclid euclid(*ops_, 3000, 0);
  std::vector<Integer> a(euclid.width());
  std::vector<Integer> b(euclid.width());
  for (Integer& x : a) x = random_.with_bits(3000);
  for (Integer& x : b) x = random_.with_bits(2999);
  euclid.run(a, b);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (const Integer& rest : euclid.remainders(i)) EXPECT_LT(bit_length(rest), 128);
  }
}

TEST_P(LongIntegers, EuclidStopsAtTheFirstRemainderWithinItsLimit) {
  for (const std::size_t bits : {200, 701, 1020, 1021, 3333}) {
    const Integer a = random_.with_bits(bits);
    const Integer limit = random_.with_bits(bits / 2 + 10);
    LaneEuclid euclid(*ops_, bits, limit);
    std::vector<Integer> b(euclid.width() - 1);
    for (Integer& x : b) x = random_.below(a);
    euclid.run({&a, 1}, b);
    for (std::size_t i = 0; i < b.size(); ++i) {
      const std::optional<LaneEuclid::Ending> ending = euclid.ending(i);
      ASSERT_TRUE(ending);
      const Integer v = euclid.bezout_coefficient(i);
      const Integer last = std::min(mod(v * b[i], a), mod(-v * b[i], a));
      EXPECT_LE(last, limit);
      EXPECT_NEAR(ending->last, std::exp2(log2_of(last) - log2_of(limit)), 1e-9);
      EXPECT_GT(ending->previous, 1);
      // The previous remainder times v is a, but for a smaller term.
      EXPECT_NEAR(std::log2(ending->previous) + log2_of(limit * v), log2_of(a), 0.7);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Kernels, LongIntegers,
                         testing::Values(Kernel::avx2, Kernel::avx512, Kernel::neon,
                                         Kernel::automatic),
                         [](const auto& kernel) {
                           return kernel.param == Kernel::automatic
                                      ? std::string("model")
                                      : std::string(kernel_name(kernel.param));
                         });

}  // namespace
}  // namespace tbb_ecpp::test
