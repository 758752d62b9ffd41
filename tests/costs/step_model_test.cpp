#include "costs/step_model.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "costs/forecast.hpp"
#include "costs/packing.hpp"
#include "costs/resources.hpp"
#include "costs/search_costs.hpp"
#include "search/discriminants.hpp"

namespace tbb_ecpp::test {
namespace {

// With no limit on the tables.
ProofLimits ample_limits(Kernel kernel, unsigned threads) {
  return {Arithmetic(kernel), threads, 1UL << 50, 1UL << 40};
}

TEST(CostModel, PlansForNoMoreThreadsThanCanBeFed) {
  const ProofLimits limits = ample_limits(Kernel::automatic, 1024);
  EXPECT_LT(step_model(limits, 1000).threads, limits.threads);
  EXPECT_EQ(step_model(limits, 30'000).threads, limits.threads);
}

// Gain comes from more orders or from a larger bound, so the orders are compared under one bound.
TEST(CostModel, AsksMoreOfLargerNumbersAndMoreThreads) {
  for (const Kernel kernel : available_kernels()) {
    const auto model = [&](std::size_t bits, unsigned threads) {
      return step_model(ample_limits(kernel, threads), bits);
    };
    for (const std::size_t bits : {65, 1000, 10'000, 166'000}) {
      SCOPED_TRACE(testing::Message() << kernel_name(kernel) << ", " << bits << " bits");
      const StepModel few = model(bits, 2);
      const StepModel many = model(bits, 256);
      EXPECT_GT(model(4 * bits, 2).plan.smoothness_bound, few.plan.smoothness_bound);
      if (bits == 65 && few.test_lanes == 8) {
        // Half of such cofactors are prime, so the lanes of two threads want the largest round.
        EXPECT_EQ(few.plan.primes_per_round, many.plan.primes_per_round);
      } else {
        EXPECT_GT(many.plan.primes_per_round, few.plan.primes_per_round);
      }
      EXPECT_TRUE(many.orders_per_round > few.orders_per_round ||
                  many.plan.smoothness_bound > few.plan.smoothness_bound);
      EXPECT_TRUE(std::isfinite(many.seconds_per_bit));
      EXPECT_LE(many.plan.extent.limit, max_discriminant);

      const auto orders = [&](unsigned threads) {
        ProofLimits limits = ample_limits(kernel, threads);
        limits.max_smoothness_bound = std::max<std::uint64_t>(bits * bits / 64, 1024);
        return step_model(limits, bits).orders_per_round;
      };
      EXPECT_GT(orders(256), orders(2));
    }
  }
}

Forecast::Totals forecast(Kernel kernel, std::size_t digits, unsigned threads, ChainLength chain) {
  const std::size_t bits = digits * 3322 / 1000;
  return Forecast(plan_resources(Arithmetic(kernel), {bits, bits, chain}, threads, 1UL << 38), bits)
      .below(bits);
}

TEST(CostModel, PredictsShorterTimesOnMoreThreads) {
  for (const Kernel kernel : available_kernels()) {
    for (const std::size_t digits : {2000, 10'000}) {
      Forecast::Totals fewer = forecast(kernel, digits, 2, ChainLength::fast);
      for (const unsigned threads : {32, 128, 256}) {
        SCOPED_TRACE(testing::Message() << kernel_name(kernel) << " " << digits << " " << threads);
        const Forecast::Totals more = forecast(kernel, digits, threads, ChainLength::fast);
        EXPECT_GT(more.search_seconds, fewer.search_seconds);
        EXPECT_LT(more.wall_seconds, fewer.wall_seconds);
        fewer = more;
      }
    }
  }
}

TEST(CostModel, SpreadsNumbersOnlyWhereThreadsWouldWait) {
  for (const Kernel kernel : available_kernels()) {
    for (const std::size_t bits : {10'000, 60'000}) {
      const StepModel one = step_model(ample_limits(kernel, 1), bits);
      const StepModel many = step_model(ample_limits(kernel, 1024), bits);
      EXPECT_EQ(one.test_lanes, Arithmetic(kernel).lanes(bits, {.exact = false}));
      EXPECT_EQ(one.plan.root_lanes, one.test_lanes);
      EXPECT_EQ(many.test_lanes, 1);
      EXPECT_EQ(many.plan.root_lanes, 1);
    }
  }
}

// By gp, these fields have the class numbers 84 and 620, and so roots of degree 7 and 31.
TEST(CostModel, ShunsRootsThatWouldOutlastTheSearchOfManyThreads) {
  const auto few = step_model(ample_limits(Kernel::gmp, 4), 7200).plan.penalty;
  const auto many = step_model(ample_limits(Kernel::gmp, 256), 7200).plan.penalty;
  EXPECT_LT(many(-118'120, 84, 3), 1.5 * few(-118'120, 84, 3));
  EXPECT_GT(many(-2'703'299, 620, 3), 10 * few(-2'703'299, 620, 3));
}

TEST(CostModel, BuysAShortChainWithMoreWork) {
  const Forecast::Totals fast = forecast(Kernel::automatic, 2000, 1, ChainLength::fast);
  const Forecast::Totals shortest = forecast(Kernel::automatic, 2000, 1, ChainLength::shortest);
  EXPECT_LT(shortest.steps, 0.75 * fast.steps);
  EXPECT_GT(shortest.wall_seconds, fast.wall_seconds);
}

TEST(CostModel, KeepsItsRoundsWithinTheMemory) {
  constexpr std::size_t bits = 16'000;
  const auto model = [](std::size_t budget) {
    const ProofSize size{bits, bits, ChainLength::shortest};
    return step_model(plan_resources(Arithmetic(), size, 64, budget).limits, bits);
  };
  EXPECT_GT(model(1UL << 36).level_bytes, 128U << 20);
  EXPECT_LT(model(256U << 20).level_bytes, 64U << 20);
}

TEST(CostModel, KeepsMostThreadsBusyWithTheSmoothPartsOfALargeNumber) {
  for (const unsigned threads : {8, 32, 128}) {
    for (const std::size_t bits : {10'000, 30'000}) {
      const ProofLimits limits =
          plan_resources(Arithmetic(), {bits, bits}, threads, 1UL << 36).limits;
      const StepModel model = step_model(limits, bits);
      const auto bound = static_cast<double>(model.plan.smoothness_bound);
      const SmoothingCost batch = smoothing_cost(
          limits.arithmetic, {bits, model.orders_per_batch, bound, limits.merged_width});
      const double work = model.orders_per_round * model.order_seconds;
      EXPECT_GT(work / batch.latency_seconds, threads / 2) << threads << " " << bits;
    }
  }
}

TEST(CostModel, FaultsInHeapsOnlyOnManyThreadsAndWithinTheBudget) {
  const auto plan = [](unsigned threads, std::size_t budget) {
    return plan_resources(Arithmetic(), {6000, 6000}, threads, budget);
  };
  EXPECT_EQ(plan(2, 1UL << 36).heap_bytes, 0);
  EXPECT_GT(plan(64, 1UL << 36).heap_bytes, 0);
  for (std::size_t budget = 128 << 20; budget < 1UL << 36; budget *= 2) {
    const Resources resources = plan(64, budget);
    EXPECT_LT(64 * resources.heap_bytes, std::min(budget / 8, resources.expected_bytes));
  }
}

TEST(Packing, AStepGoesAloneForMoreWorkOnlyWhereThreadsWouldWait) {
  EXPECT_TRUE((StepTiming{1, 1000, 0}.goes_alone(0.9, 1)));
  EXPECT_FALSE((StepTiming{1, 1000, 0}.goes_alone(1.2, 1)));
  EXPECT_FALSE((StepTiming{2, 1000, 900}.goes_alone(1.2, 1)));
  EXPECT_TRUE((StepTiming{2, 1000, 0}.goes_alone(1.2, 1)));
  EXPECT_TRUE((StepTiming{32, 1000, 900}.goes_alone(1.2, 1)));
  EXPECT_FALSE((StepTiming{32, 1000, 900}.goes_alone(1.8, 1)));
  EXPECT_TRUE((StepTiming{32, 1000, 300}.goes_alone(1.8, 1)));
}

}  // namespace
}  // namespace tbb_ecpp::test
