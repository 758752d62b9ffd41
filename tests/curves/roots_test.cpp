// Roots of polynomials that are built from their roots, and twists against gp's point counts.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>
#include <thread>
#include <tuple>

#include "curves/radicals.hpp"
#include "curves/splitting.hpp"
#include "curves/twists.hpp"
#include "lanes/integer.hpp"
#include "support/gp.hpp"
#include "support/random.hpp"

namespace tbb_ecpp::test {
namespace {

const Executor in_order;

Polynomial with_random_roots(Random& random, const Integer& n, std::size_t degree) {
  Polynomial f{1};
  while (f.size() <= degree) f = PolynomialRing(n, in_order).product(f, {random.below(n), 1});
  return f;
}

TEST(Radicals, SolveQuadraticsAndCubics) {
  Random random(1);
  std::vector<Equation> quadratics;
  std::vector<Equation> cubics;
  for (std::size_t i = 0; i < 40; ++i) {
    const Integer n = random.prime(100 + 3 * i);
    quadratics.push_back({n, with_random_roots(random, n, 2), 0});
    const Equation cubic{n, with_random_roots(random, n, 3), 0};
    EXPECT_EQ(has_cubic_formula(cubic), n % 9 != 1 && n % 9 != 8);
    if (has_cubic_formula(cubic)) cubics.push_back(cubic);
  }
  const auto expect_roots = [](const std::vector<Equation>& equations, const auto& roots) {
    for (std::size_t i = 0; i < equations.size(); ++i) {
      EXPECT_EQ(
          PolynomialRing(equations[i].n, in_order).value(equations[i].f, roots[i].value_or(0)), 0);
    }
  };
  expect_roots(quadratics, quadratic_roots(Arithmetic(), quadratics));
  expect_roots(cubics, cubic_roots(Arithmetic(), cubics));
}

TEST(Radicals, FindNoRootOfAnIrreducible) {
  std::vector<Equation> quadratic{{1'000'003, {1, 0, 1}, 0}};
  EXPECT_FALSE(quadratic_roots(Arithmetic(), quadratic)[0]);
  ASSERT_EQ(gp("print(polisirreducible(Mod(x^3 + x + 1, 5)))"), "1");
  const std::vector<Equation> cubic{{5, {1, 1, 0, 1}, 0}};
  EXPECT_FALSE(cubic_roots(Arithmetic(), cubic)[0]);
}

std::string gp_text(const Polynomial& f) {
  std::string text = "Polrev([0";
  for (const Integer& c : f) text += "," + c.get_str();
  return text + "]) / x";
}

// Lanes of unequal degree and size, and lone numbers; in slices, on one thread, on a few and on
// many.
TEST(Splitting, PowersAgreeWithGp) {
  const Executor::Loop threads = [](std::size_t count, const Executor::Body& body) {
    std::vector<std::jthread> running;
    for (std::size_t i = 0; i < count; ++i) running.emplace_back(body, i);
  };
  Random random(2);
  std::string script;
  std::string expected;
  for (const Kernel kernel : available_kernels()) {
    for (const auto& [bits, degree, count] : {std::tuple{200, 7, 3},
                                              {1500, 5, 3},
                                              {7000, 29, 3},
                                              {1500, 5, 1},
                                              {7000, 9, 1},
                                              {700, 2, 1},
                                              {700, 101, 2}}) {
      const Arithmetic arithmetic(kernel);
      const std::size_t lanes = std::min<std::size_t>(arithmetic.lanes(bits), count);
      std::vector<Integer> moduli(lanes);
      std::vector<Polynomial> polynomials(lanes);
      std::vector<SplittingPower> powers(lanes);
      std::vector<Splitting> splittings;
      for (std::size_t i = 0; i < lanes; ++i) {
        moduli[i] = random.odd(bits - 10 * i);
        polynomials[i] = with_random_roots(random, moduli[i], degree - i);
        powers[i] = start_splitting(moduli[i], static_cast<long>(5 + i));
        splittings.push_back({&moduli[i], &polynomials[i], &powers[i]});
      }
      advance_splittings(arithmetic, splittings, {7});
      advance_splittings(arithmetic, splittings, {.bits = 3, .workers = 4}, Executor({}, threads));
      advance_splittings(arithmetic, splittings, {.bits = 2, .apart = true}, Executor({}, threads));
      for (std::size_t i = 0; i < lanes; ++i) {
        script += fmt::format(
            "f = subst({}, x, x - {}) * Mod(1, {}); print(lift(Mod(x, f)^{}) == {});\n",
            gp_text(polynomials[i]), powers[i].shift, moduli[i].get_str(),
            Integer(moduli[i] >> (bit_length(moduli[i]) - 12)).get_str(), gp_text(powers[i].value));
        expected += "1\n";
      }
    }
  }
  EXPECT_EQ(gp(script) + "\n", expected);
}

std::optional<Polynomial> split_once(const Integer& n, const Polynomial& f, long shift,
                                     long ways = 2) {
  SplittingPower power = start_splitting(n, shift, ways);
  const Splitting splitting{&n, &f, &power};
  advance_splittings(Arithmetic(), {&splitting, 1}, {max_number_bits});
  return least_factor(n, f, {&power, 1});
}

TEST(Splitting, EndsInALinearFactor) {
  Random random(3);
  const Integer n = random.prime(150);
  const Polynomial f = with_random_roots(random, n, 23);
  Polynomial factor = f;
  for (long shift = 1; factor.size() > 2 && shift < 30; ++shift) {
    factor = split_once(n, factor, shift).value_or(f);
  }
  ASSERT_EQ(factor.size(), 2);
  EXPECT_EQ(PolynomialRing(n, in_order).value(f, -factor[0]), 0);
}

// Two ways leave the smaller half, of 9.6 roots on average.
TEST(Splitting, GoesFurtherWhereSmallPrimesDivideNMinusOne) {
  Random random(6);
  constexpr long ways = 8 * 3 * 5;
  Integer n = 4;
  while (mpz_probab_prime_p(n.get_mpz_t(), 1) == 0) n = random.odd(100) * ways + 1;
  const Polynomial f = with_random_roots(random, n, 23);
  std::size_t degrees = 0;
  for (long shift = 1; shift <= 10; ++shift) {
    const Polynomial factor = split_once(n, f, shift, ways).value_or(f);
    EXPECT_TRUE(PolynomialRing(n, in_order).divide(f, factor).remainder.empty());
    degrees += factor.size() - 1;
  }
  EXPECT_LE(degrees, 20);
  EXPECT_EQ(splitting_ways((Integer(7 * 9 * 23) << 2000) + 1, 5), 8 * 7 * 9);
}

TEST(Splitting, NoticesWhatDoesNotSplit) {
  Random random(4);
  EXPECT_FALSE(split_once(1'000'003, {0, 1, 0, 1}, 3));
  const Integer n = random.prime(80) * random.prime(80);
  EXPECT_FALSE(split_once(n, with_random_roots(random, n, 5), 3));
}

TEST(Splitting, KeepsItsProgressWhenCancelled) {
  Random random(5);
  const Integer n = random.odd(15'000);
  const Polynomial f = with_random_roots(random, n, 31);
  std::stop_source stop;
  int loops = 0;
  const Executor::Loop stopping = [&](std::size_t count, const Executor::Body& body) {
    if (++loops == 8 * 6 + 3) stop.request_stop();
    for (std::size_t i = 0; i < count; ++i) body(i);
  };
  SplittingPower cancelled = start_splitting(n, 1);
  SplittingPower straight = cancelled;
  const Splitting first{&n, &f, &cancelled};
  const Splitting second{&n, &f, &straight};
  EXPECT_THROW(
      advance_splittings(Arithmetic(), {&first, 1}, {100, 4}, Executor(stop.get_token(), stopping)),
      Cancelled);
  ASSERT_EQ(straight.bits_left - cancelled.bits_left, 8);
  advance_splittings(Arithmetic(), {&second, 1}, {8});
  EXPECT_TRUE(cancelled.value == straight.value);
}

// gp picks a random twist and gives its trace, then counts the points on our candidates.
TEST(Twists, HaveTheWantedTrace) {
  std::istringstream cases(gp(R"({setrand(1);
    foreach([-3, -4, -7, -8, -11, -15, -20, -23, -24, -35, -40, -52], d, for(i = 1, 24,
      until(kronecker(d, n) == 1 && #(J = polrootsmod(polclass(d), n)) == qfbclassno(d),
            n = randomprime([10^6, 10^7]));
      j = J[1]; g = random(j); k = if(d < -4, j / (1728 - j));
      E = ellinit(if(d == -3, [0, g], d == -4, [g, 0], [3 * k * g^2, 2 * k * g^3]), n);
      print(d, " ", n, " ", lift(j), " ", ellap(E))))})"));
  std::string script;
  std::string expected;
  Link link;
  link.smooth_part = 1;
  for (Integer j; cases >> link.discriminant.value >> link.n >> j >> link.trace;) {
    const TwistProblem problem{&link, {j}};
    const std::vector<Twist> twists = candidate_twists(Arithmetic(), {&problem, 1}).front();
    EXPECT_EQ(twists.size(), twist_rule(problem) == TwistRule::trial ? 2 : 1);
    script += "print(0";
    for (const Twist& twist : twists) {
      const auto [n, t, s, a, x, y] = step_on_twist(link, twist, 1);
      script += fmt::format(" + (ellap(ellinit([{}, {}], {})) == {})", a.get_str(),
                            Integer(y * y - (x * x + a) * x).get_str(), n.get_str(), t.get_str());
    }
    script += ");\n";
    expected += "1\n";
  }
  EXPECT_EQ(expected.size(), 2 * 12 * 24);
  EXPECT_EQ(gp(script) + "\n", expected);
}

// A flipped bit can give such a trace. The step then fails, and is built again.
TEST(Twists, AreNoneForATraceBeyondHassesBound) {
  Link link;
  link.n = 1'000'033;
  link.trace = 3001;
  for (const int d : {-3, -4}) {
    link.discriminant.value = d;
    const TwistProblem problem{&link, {d == -3 ? 0 : 1728}};
    EXPECT_TRUE(candidate_twists(Arithmetic(), {&problem, 1}).front().empty());
  }
}

// These curves have points of order 2, 3 or 6 with abscissae from 0 to 6.
TEST(Twists, GiveNoPointOfSmallOrder) {
  Link link;
  link.n = Integer(gp("n = 10^30; until(n % 120 == 1, n = nextprime(n + 1)); print(n)"));
  std::string script = "small = 0;\n";
  for (const int b : {1, 4, 8, 27, -1, -2, -16}) {
    for (std::uint64_t start = 0; start <= 6; ++start) {
      const auto [n, t, s, a, x, y] = step_on_twist(link, {0, mod(b, link.n), 1}, start);
      script += fmt::format(
          "P = Mod([{}, {}], {}); small += #ellmul(ellinit([0, P[2]^2 - P[1]^3]), P, 12) == 1;\n",
          x.get_str(), y.get_str(), n.get_str());
    }
  }
  EXPECT_EQ(gp(script + "print(small)"), "0");
}

}  // namespace
}  // namespace tbb_ecpp::test
