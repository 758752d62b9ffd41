// The search's mathematics against gp, GMP and published values.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <sstream>

#include "lanes/integer.hpp"
#include "numbers/small_primes.hpp"
#include "numbers/square_roots.hpp"
#include "search/cornacchia.hpp"
#include "search/factoring.hpp"
#include "search/gain_distribution.hpp"
#include "search/lane_cornacchia.hpp"
#include "search/merged_primes.hpp"
#include "search/smooth_parts.hpp"
#include "search/substeps.hpp"
#include "support/gp.hpp"
#include "support/random.hpp"

namespace tbb_ecpp::test {
namespace {

// gp lists the traces of all elements of norm n.
TEST(Cornacchia, FindsEveryTrace) {
  Random random(1);
  std::string script;
  std::string found;
  int solved = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const Integer n = random.prime(70 + 50 * trial);
    Cornacchia cornacchia(n);
    for (const std::int64_t d : {-3, -4, -7, -8, -15, -20, -23, -163, -420, -1155}) {
      if (jacobi(d, n) != 1) continue;
      Radicand radicand{n, d, 0};
      auto traces = cornacchia.traces(d, square_roots(Arithmetic(), {&radicand, 1})[0].value_or(0));
      std::sort(traces.begin(), traces.end());
      solved += traces.empty() ? 0 : 1;
      std::vector<std::string> texts;
      for (const Integer& t : traces) texts.push_back(t.get_str());
      found += fmt::format("[{}]\n", fmt::join(texts, ", "));
      script +=
          fmt::format("d = {}; K = bnfinit(x^2 - d, 1); S = bnfisintnorm(K, {});", d, n.get_str());
      script +=
          "T = []; foreach(S, s, for(k = 1, K.tu[1], T = concat(T, trace(s * K.tu[2]^k * Mod(1, "
          "K.pol))))); print(Set(T));\n";
    }
  }
  EXPECT_GT(solved, 20);
  EXPECT_EQ(found, gp(script) + "\n");
}

// Every discriminant of the first signed primes, in the order of a round, with their roots.
class RoundOfDiscriminants {
 public:
  RoundOfDiscriminants(const Arithmetic& arithmetic, const Integer& n, std::size_t primes) {
    const std::vector<std::int64_t> signed_primes = SignedPrimes(n).first(primes);
    std::vector<Radicand> radicands;
    for (const std::int64_t q : signed_primes) radicands.push_back({n, q, 0});
    for (const auto& root : square_roots(arithmetic, radicands)) {
      roots_.push_back(RootFractions::root(arithmetic.long_products(), n, root.value()));
    }
    for (const SquareRoot& root : roots_) root_pointers_.push_back(&root);
    for (unsigned subset = 1; subset < 1U << primes; ++subset) {
      if (std::popcount(subset) > 5) continue;
      RatedDiscriminant d{.value = 1};
      for (std::size_t place = primes; place-- > 0;) {
        if ((subset >> place & 1) == 0) continue;
        d.value *= signed_primes[place];
        d.places.at(d.factor_count++) = static_cast<std::uint16_t>(place);
      }
      if (d.value < 0 && d.value % 16 != 0) discriminants_.push_back(d);
    }
    work = {discriminants_, root_pointers_};
  }

  CornacchiaWork work;

 private:
  std::vector<SquareRoot> roots_;
  std::vector<const SquareRoot*> root_pointers_;
  std::vector<RatedDiscriminant> discriminants_;
};

std::vector<std::pair<std::int64_t, Integer>> traces_of(const CornacchiaWork& work) {
  std::vector<std::pair<std::int64_t, Integer>> traces;
  for (const Order& order : *work.orders)
    traces.emplace_back(order.discriminant.value, order.trace);
  return traces;
}

// Roots modulo numbers with a pattern have huge quotients, at which a lane stops.
TEST(Cornacchia, LanesFindWhatOneAtATimeDoes) {
  Random random(4);
  std::vector<Integer> primes{(Integer(1) << 2203) - 1, ((Integer(1) << 3539) + 1) / 3};
  for (const std::size_t bits : {700, 701, 750, 816, 1001}) primes.push_back(random.prime(bits));
  std::size_t orders = 0;
  for (const Integer& n : primes) {
    const auto traces_by = [&](Kernel kernel) {
      const Arithmetic arithmetic(kernel);
      RoundOfDiscriminants round(arithmetic, n, 11);
      round.work.run(n, arithmetic, {});
      return traces_of(round.work);
    };
    const auto expected = traces_by(Kernel::gmp);
    orders += expected.size();
    for (const Kernel kernel : available_kernels()) {
      EXPECT_EQ(traces_by(kernel), expected) << bit_length(n);
    }
  }
  EXPECT_GT(orders, 300);
}

// n is made from a solution, with t from next to nothing to next to 2 sqrt(n). It need not be
// prime.
TEST(Cornacchia, LanesFindSolutionsOfEveryShape) {
  const Arithmetic arithmetic;
  if (arithmetic.kernel() == Kernel::gmp) GTEST_SKIP() << "this CPU has no vector kernel";
  Random random(5);
  for (const long d : {-67L, -68L, -71L, -120L, -1'000'003L, -(1L << 35) + 5}) {
    for (int skew = -60; skew <= 60;) {
      const Integer t = random.with_bits(500 + skew);
      const Integer v = random.with_bits(496);
      const Integer norm = t * t - d * (v * v);
      const Integer n = norm / 4;
      const std::optional<Integer> inverse = inverse_mod(v / gcd(v, Integer(2)), n);
      if (norm % 8 != 4 || !inverse || (v % 2 == 0 && t % 2 != 0)) continue;
      const SquareRoot root =
          RootFractions::root(arithmetic.long_products(), n, t / gcd(v, Integer(2)) * *inverse % n);
      const std::array<const SquareRoot*, 1> factors{&root};
      LaneCornacchia cornacchia(arithmetic.long_products(), n);
      cornacchia.add(d, factors);
      EXPECT_EQ(cornacchia.traces().at(0), (std::vector<Integer>{t, -t})) << d << " " << skew;
      skew += std::abs(skew) <= 12 ? 1 : 8;
    }
  }
}

TEST(Cornacchia, RootProductsReuseOnlyWhatIsShared) {
  const Integer n = 1'000'003;
  const std::array<SquareRoot, 4> roots{{{999'999}, {12'345}, {777}, {500'001}}};
  RootProducts products(n);
  for (const std::vector<int>& places :
       {std::vector{3, 1, 0}, {3, 1}, {3, 2, 1, 0}, {2}, {3, 2, 0}}) {
    std::vector<const SquareRoot*> factors;
    Integer expected = 1;
    for (const int place : places) expected *= factors.emplace_back(&roots.at(place))->value;
    EXPECT_EQ(products(factors), expected % n);
  }
}

std::vector<PrimeProduct> products_up_to(std::uint64_t bound) {
  std::vector<PrimeProduct> primes;
  const Arithmetic arithmetic;
  for (const Range& range : prime_ranges(bound)) {
    primes.push_back({range, prime_product(range, arithmetic)});
  }
  return primes;
}

TEST(Tables, PrimeRangesCoverEveryPrimeOnce) {
  Integer product = 1;
  for (const PrimeProduct& entry : products_up_to(3 << 20)) product *= entry.product;
  EXPECT_TRUE(product == Integer::primorial(3 << 20));
}

TEST(Tables, MergedPrimesCoverEveryPrimeOnceUpToAnyBound) {
  std::vector<PrimeProduct> merged = products_up_to(7 << 20);
  // The first call is cancelled after one item of its loop, and the last has nothing to do.
  const Executor::Loop cut_short = [](std::size_t, const Executor::Body& body) {
    body(0);
    throw Cancelled();
  };
  EXPECT_THROW(merge_primes(LongProducts(), merged, 1 << 21, Executor({}, cut_short)), Cancelled);
  for (int call = 0; call < 2; ++call) merge_primes(Arithmetic().long_products(), merged, 1 << 21);
  struct Case {
    std::uint64_t bound, end;
    std::size_t ranges;
  };
  for (const Case& wanted : {Case{0, 1 << 10, 1},
                             {70'000, 1 << 16, 1},
                             {3 << 20, 1 << 21, 1},
                             {1 << 22, 1 << 22, 2},
                             {1 << 30, 7 << 20, 4}}) {
    const auto within = merged_primes_within(merged, wanted.bound);
    Integer product = 1;
    for (const PrimeProduct& entry : within) product *= entry.product;
    EXPECT_EQ(within.size(), wanted.ranges);
    EXPECT_EQ(within.back().range.end, wanted.end);
    EXPECT_TRUE(product == Integer::primorial(wanted.end));
  }
}

TEST(Tables, ClassNumbersAgreeWithGpOnBothSidesOfTheEnd) {
  ClassNumberTable table(20'000);
  for (const Range& piece : table.pieces()) table.fill(piece);
  ASSERT_EQ(table.limit(), 16'384);
  std::istringstream pairs(
      gp("for(d = 3, 17000, if(isfundamental(-d), print(-d, \" \", qfbclassno(-d))))"));
  std::size_t count = 0;
  for (std::int64_t d = 0, h = 0; pairs >> d >> h; ++count) ASSERT_EQ(table(d), h) << d;
  EXPECT_GT(count, 5000);
}

TEST(SmoothParts, LeaveExactlyTheRoughPart) {
  constexpr std::uint64_t bound = 1 << 22;
  const std::vector<PrimeProduct> primes = products_up_to(bound);
  std::vector<PrimeProduct> merged = primes;
  merge_primes(Arithmetic().long_products(), merged, bound / 2);
  const std::vector<std::uint64_t> small = primes_between(0, bound);
  Random random(2);
  std::vector<Integer> rough;
  std::vector<Integer> numbers;
  for (std::size_t i = 0; i < 23; ++i) {
    // 4,194,319 is the first prime past the bound.
    rough.push_back(i == 5 ? Integer(1) : random.prime(150) * random.prime(150) * 4'194'319);
    numbers.emplace_back(rough.back() * (i % 2 == 0 ? 1024 * 257 * 257 : 65'537) * small.back());
    for (int k = 0; k < 20; ++k)
      numbers.back() *= small[random.below(small.size() >> k % 10).get_ui()];
  }
  for (const Kernel kernel : available_kernels()) {
    for (const std::size_t count : {1, 3, 23}) {
      const std::vector<Integer> expected(rough.begin(), rough.begin() + static_cast<long>(count));
      const Arithmetic arithmetic(kernel);
      for (const auto products : {std::span(primes), merged_primes_within(merged, bound)}) {
        EXPECT_EQ(rough_parts(arithmetic, std::span(numbers).first(count), products), expected);
      }
    }
  }
}

// Enge, "FastECPP over MPI", section 4.
TEST(GainDistribution, MatchesThePublishedShares) {
  EXPECT_NEAR(1 - gain_tail(1), 0.5615, 0.001);
  EXPECT_NEAR(gain_tail(1) - gain_tail(2), 0.3446, 0.001);
  EXPECT_LT(gain_tail(2.72), 0.036);
  for (const double x : {-2.0, 0.0, 0.4, 1.0, 2.5}) {
    EXPECT_NEAR(gain_with_excess(gain_excess(x)), x, 1e-6);
    EXPECT_NEAR((gain_excess(x - 0.02) - gain_excess(x + 0.02)) / 0.04, gain_tail(x), 0.01);
  }
}

TEST(Factoring, EachMethodFindsAFactorOfItsKind) {
  Random random(3);
  const Integer large = random.prime(200);
  const auto divisor = [&](const Integer& p, FactoringMethod method, std::uint64_t seed) {
    const std::vector<Integer> numbers{large, p * large};
    const std::vector<Integer> divisors =
        find_divisors(Arithmetic(), numbers, {method, 40'000, seed});
    EXPECT_EQ(divisors[0], 1);
    return divisors[1];
  };
  EXPECT_EQ(divisor(16'777'259, FactoringMethod::rho, 1), 16'777'259);
  // 2^61 - 2 has no prime factor above 1321.
  const Integer mersenne = (Integer(1) << 61) - 1;
  EXPECT_EQ(divisor(mersenne, FactoringMethod::p_minus_1, 1), mersenne);
  // A safe prime, which p-1 cannot find.
  const Integer safe("4294967387");
  EXPECT_EQ(divisor(safe, FactoringMethod::p_minus_1, 1), 1);
  std::uint64_t curve = 0;
  while (curve < 100 && divisor(safe, FactoringMethod::elliptic_curve, curve) != safe) ++curve;
  EXPECT_LT(curve, 100);
}

}  // namespace
}  // namespace tbb_ecpp::test
