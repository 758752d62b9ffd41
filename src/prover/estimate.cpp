// The cost model, scaled by how fast this machine squares.
#include "prover/estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "check/terminal.hpp"
#include "costs/calibration.hpp"
#include "costs/forecast.hpp"
#include "lanes/integer.hpp"
#include "prover/neighbours/plan.hpp"
#include "prover/settings.hpp"
#include "system/parallel.hpp"
#include "tbb_ecpp/machine.hpp"

namespace tbb_ecpp {
namespace {

Estimate predict_within(std::size_t budget, std::size_t bits, const ProveOptions& options) {
  const unsigned threads = thread_count(options);
  const Resources resources =
      plan_resources(Arithmetic(options.kernel), {bits, bits, options.chain}, threads, budget);
  const Forecast forecast(resources, bits);
  const Forecast::Totals totals = forecast.below(bits);
  // A step has four numbers of its own size and one of half that, in decimal.
  const double digits = 4.5 * totals.step_bits * std::log10(2.0) + 30 * (totals.steps + 1);
  return {.seconds = totals.wall_seconds + forecast.table_seconds() / threads,
          .cpu_seconds = totals.search_seconds + totals.curve_seconds + forecast.table_seconds(),
          .steps = static_cast<std::size_t>(std::ceil(totals.steps)),
          .peak_memory_bytes = resources.expected_bytes,
          .certificate_bytes = static_cast<std::size_t>(digits),
          .search_cpu_seconds = totals.search_seconds + forecast.table_seconds(),
          .curves_cpu_seconds = totals.curve_seconds,
          .verify_cpu_seconds = totals.check_seconds};
}

// The range is a judgement, from four doubts that are independent of each other. Each is the
// logarithm of a factor.
void add_range(Estimate& estimate, std::size_t bits, unsigned threads) {
  const double size = std::floor(static_cast<double>(bits) * std::log10(2.0)) / most_digits_proved;
  estimate.is_extrapolated = size > 1;
  estimate.is_simulated = threads > most_cores_timed;
  const double machine = 0.4;
  const double luck = 3 / std::sqrt(static_cast<double>(estimate.steps) + 3);
  // Measured times grow with an exponent of 3.2 to 4.
  const double growth = 0.4 * std::log(std::max(size, 1.0));
  // The simulator leaves out shared caches and memory, which can only slow a proof down.
  const double cores = 0.2 * std::log(std::max(1.0 * threads / most_cores_timed, 1.0));
  const double doubt = std::hypot(machine, luck, growth);
  estimate.least_seconds = estimate.seconds / std::exp(doubt);
  estimate.most_seconds = estimate.seconds * std::exp(std::hypot(doubt, cores));
}

Estimate predict_chain(std::size_t bits, const ProveOptions& options, bool in_batch) {
  const std::size_t least =
      least_budget(Arithmetic(options.kernel), bits, thread_count(options), in_batch);
  if (memory_budget(options) < least && options.on_warning) {
    options.on_warning(
        fmt::format("the proof needs a memory budget of at least {}M; the estimate is for that",
                    (least - 1) / (1 << 20) + 1));
  }
  std::size_t budget = std::max(memory_budget(options), least);
  Estimate estimate = predict_within(budget, bits, options);
  add_range(estimate, bits, thread_count(options));
  // No part of a proof is held to less than a twentieth of the budget.
  for (Estimate last = estimate, next;; last = next) {
    estimate.ample_memory_seconds = last.seconds;
    if (last.peak_memory_bytes < budget / 20) return estimate;
    next = predict_within(budget *= 2, bits, options);
    if (next.peak_memory_bytes < last.peak_memory_bytes / 20 * 21) return estimate;
    estimate.ample_memory_bytes = budget;
  }
}

// A power takes a squaring for each bit, and a Lucas sequence also a product for each bit but the
// last zeros. The test of n takes one of each.
Estimate predict_neighbour_step(const Integer& n, const NeighbourPlan& plan,
                                const Arithmetic& arithmetic) {
  constexpr double product_cost = 1.4;
  const std::size_t size = bit_length(n);
  const auto bits = static_cast<double>(size);
  const double lucas_bits =
      bits + product_cost * (bits - static_cast<double>(trailing_zeros(n + 1)));
  // Each halving of the factors takes a power by their product, and the search tries two bases.
  double factor_bits = 0;
  for (const Integer& q : plan.factors) factor_bits += log2_of(q);
  const double tree = 1 + std::log2(plan.factors.size()) * factor_bits / bits;
  const double check = tree * (plan.sign < 0 ? bits : lucas_bits);
  const bool is_one_power = is_proved_by_one_power(n);
  const double search =
      is_one_power ? 0 : bits + lucas_bits + (plan.factors.back() > 2) * 2 * check;
  const double check_seconds =
      check * arithmetic.lone_squaring_seconds(size, {.exact = true}) / (is_one_power ? 2.5 : 1);
  const double seconds =
      search * arithmetic.lone_squaring_seconds(size, {.exact = false}) + check_seconds;
  constexpr std::size_t line_bytes = 24;
  constexpr std::size_t numbers_held = 500;  // by the rings and their tables
  return {
      .seconds = seconds,
      .cpu_seconds = seconds,
      .steps = 1,
      .peak_memory_bytes = resident_bytes() + numbers_held * size / 8,
      .certificate_bytes = 2 * mpz_sizeinbase(n.get_mpz_t(), 10) + line_bytes * plan.factors.size(),
      .search_cpu_seconds = seconds,
      .verify_cpu_seconds = check_seconds,
      .least_seconds = seconds / 2,
      .most_seconds = seconds * 2,
      .ample_memory_seconds = seconds};
}

}  // namespace

Estimate predict(const SizeOrNumber& subject, const ProveOptions& options, bool in_batch) {
  const auto& [bits, n] = subject;
  require_provable_size(bits);
  const Arithmetic arithmetic(options.kernel);
  std::optional<NeighbourPlan> plan;
  if (n && options.method == ProofMethod::any && !is_terminal(*n) && bit(*n, 0)) {
    plan = survey_neighbours(*n, options, arithmetic, Executor(options.stop)).plan;
  }
  if (!plan) return predict_chain(bits, options, in_batch);
  Estimate sum = predict_neighbour_step(*n, *plan, arithmetic);
  for (const Integer& factor : plan->large_factors())
    add_estimate(sum, predict(factor, options, in_batch));
  return sum;
}

void add_estimate(Estimate& sum, const Estimate& part, double factor) {
  for (const auto time :
       {&Estimate::seconds, &Estimate::cpu_seconds, &Estimate::search_cpu_seconds,
        &Estimate::curves_cpu_seconds, &Estimate::verify_cpu_seconds, &Estimate::least_seconds,
        &Estimate::most_seconds, &Estimate::ample_memory_seconds}) {
    sum.*time += factor * part.*time;
  }
  sum.steps += part.steps;
  sum.certificate_bytes += part.certificate_bytes;
  sum.peak_memory_bytes = std::max(sum.peak_memory_bytes, part.peak_memory_bytes);
  sum.ample_memory_bytes = std::max(sum.ample_memory_bytes, part.ample_memory_bytes);
  sum.is_extrapolated |= part.is_extrapolated;
  sum.is_simulated |= part.is_simulated;
}

// On as many cores at once as the proof would use, since they may share their units or their heat.
// A short proof is worth only a short measurement.
double machine_slowness(const Estimate& predicted, std::size_t bits, const ProveOptions& options) {
  const Arithmetic arithmetic(options.kernel);
  const double seconds = std::clamp(predicted.seconds / 100, 0.002, 0.12);
  std::vector<double> cores(std::min(thread_count(options), available_cores()));
  parallel_executor(cores.size()).for_each(cores.size(), [&](std::size_t i) {
    cores[i] = core_slowness(arithmetic, bits, seconds);
  });
  return std::reduce(cores.begin(), cores.end()) / static_cast<double>(cores.size());
}

Estimate estimate(const SizeOrNumber& subject, const ProveOptions& options) {
  Estimate result{.threads = thread_count(options), .kernel = chosen_kernel(options.kernel)};
  const Estimate predicted = predict(subject, options, false);
  add_estimate(result, predicted, machine_slowness(predicted, subject.bits, options));
  return result;
}

}  // namespace tbb_ecpp
