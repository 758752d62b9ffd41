// Levels and the frontier, driven by hand without a scheduler, and the cost model's predictions.
#include "search/level.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "costs/resources.hpp"
#include "lanes/integer.hpp"
#include "numbers/square_roots.hpp"
#include "search/frontier.hpp"
#include "support/gp.hpp"
#include "support/random.hpp"

namespace tbb_ecpp::test {
namespace {

class Levels : public testing::Test {
 protected:
  static constexpr std::size_t bits = 500;

  Levels() {
    for (const Range& piece : class_numbers_.pieces()) class_numbers_.fill(piece);
    for (const Range& range : prime_ranges(limits_.max_smoothness_bound)) {
      primes_.push_back({range, prime_product(range)});
    }
  }

  [[nodiscard]] std::shared_ptr<Level> level_of(const Integer& n) const {
    return std::make_shared<Level>(n, model_.plan, class_numbers_);
  }
  [[nodiscard]] Frontier frontier_of(const Integer& n) const {
    return {n, {}, [this](const Integer& number) { return level_of(number); }};
  }
  void add(Frontier& frontier, const Level& level, const Link& link) const {
    frontier.add(level, link, level_of(link.child()));
  }

  // With `interrupts_`, a first try at the work is cancelled and put back.
  template <class Take, class Run>
  auto finish(Level& level, const Take& take, const Run& run) {
    if (interrupts_) {
      std::stop_source stop;
      stop.request_stop();
      auto work = take();
      EXPECT_THROW(run(work, Executor(stop.get_token())), Cancelled);
      level.put(work);
    }
    auto work = take();
    run(work, Executor());
    return work;
  }

  // One round, up to its cofactors.
  void run_round(Level& level) {
    const Arithmetic& arithmetic = limits_.arithmetic;
    const Integer& n = level.n();
    RoundWork planning = finish(
        level, [&] { return level.take_round(); },
        [](auto& work, const Executor& executor) { work.run(executor); });
    expected_orders_ += planning.round->expected_orders;
    for (const RatedDiscriminant& d : planning.round->discriminants) {
      EXPECT_TRUE(tried_.insert({n, d.value}).second) << "tried twice: " << d.value;
    }
    level.put(planning);
    while (level.has_roots_to_take()) {
      auto done = finish(
          level, [&] { return level.take_roots(3); },
          [&](auto& work, const Executor& executor) { work.run(n, arithmetic, executor); });
      level.put(done);
    }
    while (level.has_discriminants(50)) {
      auto done = finish(
          level, [&] { return level.take_discriminants(50); },
          [&](auto& work, const Executor& executor) { work.run(n, arithmetic, executor); });
      orders_ += done.orders->size();
      level.put(done);
    }
    const auto primes = products_within(primes_, level.plan().smoothness_bound);
    while (level.orders_waiting() > 0) {
      auto done = finish(
          level, [&] { return level.take_orders(32); },
          [&](auto& work, const Executor& executor) {
            work.run(n, level.plan(), arithmetic, {primes}, executor);
          });
      level.put(done);
    }
    EXPECT_TRUE(level.orders_drained());
  }

  // Tests all that is worth it.
  std::vector<Link> run_tests(Level& level) {
    std::vector<Link> links;
    while (level.has_cofactor(0)) {
      auto done = finish(
          level, [&] { return level.take_cofactors(1); },
          [&](auto& work, const Executor& executor) { work.run(limits_.arithmetic, executor); });
      expected_primes_ += level.plan().prime_probability;
      for (Link& link : level.put(done)) links.push_back(std::move(link));
    }
    return links;
  }

  std::vector<Link> find_links(Level& level, std::size_t count) {
    std::vector<Link> links;
    while (links.size() < count) {
      run_round(level);
      for (Link& link : run_tests(level)) links.push_back(std::move(link));
    }
    return links;
  }

  const ProofLimits limits_ =
      plan_resources(Arithmetic(Kernel::gmp), {bits, bits}, 1, 1 << 30).limits;
  const StepModel model_ = step_model(limits_, bits);
  bool interrupts_ = false;
  ClassNumberTable class_numbers_{1 << 18};
  std::vector<PrimeProduct> primes_;
  Random random_{4};
  std::set<std::pair<Integer, std::int64_t>> tried_;
  double expected_orders_ = 0;
  std::size_t orders_ = 0;
  double expected_primes_ = 0;
};

// Each tolerance is over three standard deviations.
TEST_F(Levels, FindAsManyOrdersAndPrimesAsTheModelPredicts) {
  constexpr int count = 250;
  double primes = 0;
  double planned_primes = 0;
  for (int i = 0; i < count; ++i) {
    Level level(random_.prime(bits), model_.plan, class_numbers_);
    run_round(level);
    primes += static_cast<double>(run_tests(level).size());
    planned_primes += level.plan().primes_per_round;
  }
  EXPECT_NEAR(static_cast<double>(orders_) / expected_orders_, 1, 0.05);
  EXPECT_NEAR(primes / expected_primes_, 1, 0.2);
  EXPECT_NEAR(expected_primes_ / planned_primes, 1, 0.3);
}

TEST_F(Levels, GiveFewerDiscriminantsToATaskThatExpectsManyOrders) {
  constexpr double work = 10;
  constexpr double most_for_one = 7;  // the discriminant -3, with its six orders
  Level level(random_.prime(bits), model_.plan, class_numbers_);
  RoundWork planning = level.take_round();
  planning.run({});
  const std::size_t in_round = planning.round->discriminants.size();
  level.put(planning);
  std::size_t taken = 0;
  while (taken < in_round) {
    double sum = 0;
    const CornacchiaWork task = level.take_discriminants(work);
    for (const RatedDiscriminant& d : task.discriminants) sum += 1 + d.orders;
    taken += task.discriminants.size();
    EXPECT_LT(sum, work + most_for_one);
    ASSERT_TRUE(sum >= work || taken == in_round);
  }
  EXPECT_GT(in_round, 2 * work);
}

TEST_F(Levels, PlanTheSameRoundsInPartsThatRunInAnyOrder) {
  SearchPlan plan = model_.plan;
  plan.extent = {60, 250'000, 400};
  const Integer n = random_.prime(bits);
  DiscriminantPool serial(n, plan, class_numbers_);
  DiscriminantPool parallel(n, plan, class_numbers_);
  std::size_t loops = 0;
  const Executor backwards({}, [&](std::size_t count, const Executor::Body& body) {
    for (++loops; count > 0;) body(--count);
  });
  const auto values = [](const Round& round) {
    std::vector<std::int64_t> list;
    for (const RatedDiscriminant& d : round.discriminants) list.push_back(d.value);
    return list;
  };
  for (int round = 0; round < 5; ++round)
    EXPECT_EQ(values(parallel.next_round({}, backwards)), values(serial.next_round({})));
  EXPECT_GT(loops, 0);
}

TEST_F(Levels, GiveLinksThatHold) {
  Level level(random_.prime(bits), model_.plan, class_numbers_);
  for (const Link& link : find_links(level, 5)) {
    const Integer& n = link.n;
    EXPECT_EQ(link.child() * link.smooth_part, n + 1 - link.trace);
    EXPECT_NE(mpz_probab_prime_p(link.child().get_mpz_t(), 5), 0);
    const Integer multiple = link.trace * link.trace - 4 * n;
    EXPECT_TRUE(divides(link.discriminant.value, multiple));
    EXPECT_TRUE(is_square(multiple / link.discriminant.value));
    for (std::size_t i = 0; i < link.roots.size(); ++i) {
      EXPECT_TRUE(divides(n, link.roots[i] * link.roots[i] - link.discriminant.signed_primes[i]));
    }
  }
}

TEST_F(Levels, FindTheSameLinksWhenEveryUnitOfWorkIsCancelledOnce) {
  const Integer n = random_.prime(bits);
  std::vector<std::vector<Integer>> children;
  for (const bool interrupts : {false, true}) {
    interrupts_ = interrupts;
    tried_.clear();
    Level level(n, model_.plan, class_numbers_);
    run_round(level);
    children.emplace_back();
    for (const Link& link : run_tests(level)) children.back().push_back(link.child());
    children.back().emplace_back(std::exchange(orders_, 0));
    interrupts_ = false;
    for (const Link& link : find_links(level, 2)) children.back().push_back(link.child());
    orders_ = 0;
  }
  EXPECT_EQ(children[0], children[1]);
}

TEST_F(Levels, ExpectTheSameWhileATestIsOutAndGetItsCofactorsBack) {
  Level level(random_.prime(bits), model_.plan, class_numbers_);
  run_round(level);
  const double expected = level.best_expected_gain();
  ASSERT_TRUE(level.has_cofactor(0));
  TestWork work = level.take_cofactors(1);
  EXPECT_EQ(level.best_expected_gain(), expected);
  EXPECT_TRUE(level.put(work).empty());
  EXPECT_EQ(level.best_expected_gain(), expected);
}

TEST_F(Levels, UseTheirFirstRootsInTheirRounds) {
  SearchPlan plan = model_.plan;
  plan.first_roots = 12;
  Level level(random_.prime(bits), plan, class_numbers_);
  std::size_t first = 0;
  while (level.has_roots_to_take()) {
    SquareRootWork work = level.take_roots(1);
    work.run(level.n(), limits_.arithmetic, {});
    first += work.roots.size();
    level.put(work);
  }
  EXPECT_EQ(first, 12);
  run_round(level);
  EXPECT_GT(orders_, 0);
}

TEST_F(Levels, AskForFurtherRootsOnlyIfTheyPayForTheWait) {
  const Integer n = random_.prime(bits);
  const auto roots_of_first_round = [&](std::size_t first_roots, double wait_price) {
    SearchPlan plan = model_.plan;
    plan.first_roots = first_roots;
    plan.root_wait_price = wait_price;
    return DiscriminantPool(n, plan, class_numbers_).next_round({}).signed_primes.size();
  };
  const std::size_t usual = roots_of_first_round(0, 0);
  EXPECT_GT(roots_of_first_round(usual - 2, 0), usual - 2);
  EXPECT_EQ(roots_of_first_round(usual - 2, 20), usual - 2);
  EXPECT_EQ(roots_of_first_round(usual + 30, 0), usual + 30);
}

// Many units are out at once, and a third of them are cancelled.
TEST_F(Levels, FindAGeneratorOnceWhileTheOtherRootsStart) {
  using Kind = SquareRootWork::Kind;
  const Integer n = (Integer(1) << 1499) + 5553;
  ASSERT_TRUE(needs_sylow_generator(n));
  SearchPlan plan = model_.plan;
  plan.first_roots = 30;
  for (const std::size_t lanes : {1, 4}) {
    Level level(n, plan, class_numbers_);
    std::deque<SquareRootWork> out;
    std::map<Kind, std::size_t> done;
    std::set<std::size_t> places;
    std::size_t lanes_taken = 0;
    for (std::size_t turn = 0; turn == 0 || !out.empty() || level.has_roots_to_take(); ++turn) {
      while (level.has_roots_to_take()) out.push_front(level.take_roots(lanes));
      SquareRootWork work = std::move(out.back());
      out.pop_back();
      if (turn % 3 != 0) work.run(n, Arithmetic(), {});
      if (work.done) ++done[work.kind];
      if (work.done) lanes_taken += work.lanes;
      for (std::size_t i = 0; i < work.roots.size(); ++i) {
        EXPECT_TRUE(
            divides(n, work.roots[i].value * work.roots[i].value - work.radicands[i].value));
        EXPECT_TRUE(places.insert(work.places[i]).second);
      }
      level.put(work);
    }
    EXPECT_EQ(places.size(), 32);  // -4, 8 and -8 take no lane, and the generator one
    EXPECT_EQ(lanes_taken, 30);
    EXPECT_EQ(done[Kind::whole_and_generator] + done[Kind::generator], 1);
    EXPECT_GT(done[Kind::start], 0);
    EXPECT_EQ(done[Kind::finish], done[Kind::start]);
  }
}

// The GMP kernel tests its numbers one at a time.
TEST_F(Levels, HandAChildTheGeneratorFromItsTest) {
  Level level(random_.prime(bits), model_.plan, class_numbers_);
  std::size_t generators = 0;
  for (const Link& link : find_links(level, 20)) {
    const Integer child = link.child();
    if (!needs_sylow_generator(child)) continue;
    const Integer half_order = Integer(1) << (trailing_zeros(child - 1) - 1);
    EXPECT_EQ(power_mod(link.child_sylow_generator, half_order, child), child - 1);
    ++generators;
  }
  EXPECT_GT(generators, 0);
}

TEST_F(Levels, WidenWithoutBoundAndThenFactor) {
  Level level(random_.prime(bits), model_.plan, class_numbers_);
  std::size_t factored = 0;
  for (int round = 0; round < 40; ++round) {
    run_round(level);
    run_tests(level);
    if (level.has_composites()) {
      FactoringWork work = level.take_composites(1);
      EXPECT_GE(round, 5);
      work.run(level.n(), level.plan(), limits_.arithmetic, {});
      for (const Cofactor& cofactor : *work.cofactors) {
        EXPECT_TRUE(divides(cofactor.value, level.n() + 1 - cofactor.order.trace));
      }
      factored += work.cofactors->size();
      level.put(work);
    }
  }
  EXPECT_GT(expected_primes_, 30);
  EXPECT_GT(factored, 3);
}

// No odd prime below 600 gives a signed prime, so even the least discriminants are dear.
TEST_F(Levels, PayForTheLeastDiscriminantsOfABarrenNumberBeforeWideningFar) {
  const Integer n(
      gp("c = chinese([znprimroot(q) | q <- primes([3, 600])]); n = lift(c) + 2^170 * c.mod;"
         "while(!ispseudoprime(n), n += c.mod); print(n)"));
  SignedPrimes signed_primes(n);
  signed_primes.extend(20);
  std::size_t place = 0;
  while (signed_primes[place] > -600) ++place;
  for (const Kernel kernel : available_kernels()) {
    const ProofLimits limits = plan_resources(Arithmetic(kernel), {1000, 1000}, 2, 1 << 30).limits;
    const StepModel model = step_model(limits, bit_length(n));
    DiscriminantPool pool(n, model.plan, class_numbers_);
    std::multiset<std::int64_t> tried;
    for (int round = 0; round < 3; ++round) {
      for (const RatedDiscriminant& d : pool.next_round({}).discriminants) tried.insert(d.value);
    }
    EXPECT_EQ(tried.count(signed_primes[place]), 1);
    EXPECT_EQ(std::ranges::adjacent_find(tried), tried.end());
    EXPECT_GT(*tried.begin(), -500'000'000);
  }
}

TEST_F(Levels, FrontierLeavesAChildThatStaysBarren) {
  Frontier frontier = frontier_of(random_.prime(bits));
  const std::shared_ptr<Level> parent = frontier.best();
  add(frontier, *parent, find_links(*parent, 1).front());
  const std::shared_ptr<Level> child = frontier.best();
  ASSERT_NE(child, parent);
  // Its primes are thrown away.
  for (int round = 0; round < 200 && frontier.best() == child; ++round) {
    run_round(*child);
    run_tests(*child);
    frontier.reconsider();
  }
  EXPECT_EQ(frontier.best(), parent);
  EXPECT_EQ(frontier.tentative(), nullptr);
  EXPECT_TRUE(frontier.settled().empty());
}

TEST_F(Levels, FrontierSettlesALinkAndTakesItBackForGood) {
  const Integer n = random_.prime(bits);
  Frontier frontier = frontier_of(n);
  const std::shared_ptr<Level> parent = frontier.best();
  const Link first = find_links(*parent, 1).front();
  add(frontier, *parent, first);
  const std::shared_ptr<Level> child = frontier.best();
  add(frontier, *child, find_links(*child, 1).front());
  ASSERT_EQ(frontier.settled().size(), 1);
  EXPECT_FALSE(frontier.holds(*parent));

  frontier.reject(first.child());
  EXPECT_TRUE(frontier.settled().empty());
  add(frontier, *frontier.best(), first);
  EXPECT_EQ(frontier.best()->n(), n);
}

}  // namespace
}  // namespace tbb_ecpp::test
