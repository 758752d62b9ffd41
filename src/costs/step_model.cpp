// The search has two dials: the bound B up to which small primes are taken out of curve orders, and
// the threshold, the least gain for which a cofactor is tested. Both trade work on orders against
// the length of the chain. This file sets them so that a bit of progress takes the least time.
//
//   L  the bits of the step's number         u  log2 B, the unit of gain
//   x  the threshold, in units               p  the probability that a cofactor is prime
//   m  the orders of a round                 k  the primes that a round expects above x
//   K  the threads                           T(x), E(x)  see gain_distribution.hpp
#include "costs/step_model.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

#include "costs/curve_costs.hpp"
#include "costs/search_costs.hpp"
#include "costs/tuning.hpp"
#include "search/discriminants.hpp"
#include "search/gain_distribution.hpp"

namespace tbb_ecpp {
namespace {

// Whether roots and tests go one at a time, each spread over all lanes. That takes more work and
// more handovers, but no thread waits for a full batch.
struct Spreading {
  bool roots = false;
  bool tests = false;
};

// What does not depend on the bound. The proofs of a cohort fill each other's lanes, and share much
// of what a step costs at any size.
StepModel substep_costs(const ProofLimits& limits, std::size_t bits, Spreading spreading = {}) {
  const Arithmetic& arithmetic = limits.arithmetic;
  const double power = arithmetic.power_seconds(bits);
  const double spread = power * arithmetic.lone_cost(bits) + tuning::handover_seconds;
  const std::size_t lanes = limits.sharers > 1 ? 1 : arithmetic.lanes(bits, {.exact = false});
  const double fed = std::max(power / 4 / tuning::handover_seconds, tuning::many_threads);
  StepModel model;
  model.bits = bits;
  model.threads = static_cast<unsigned>(std::min<double>(limits.threads, fed));
  model.plan.root_lanes = spreading.roots ? 1 : lanes;
  model.test_lanes = spreading.tests ? 1 : lanes;
  model.root_seconds = (spreading.roots ? spread : power) + tuning::power_setup_seconds;
  model.test_seconds = (spreading.tests ? spread : power) + tuning::power_setup_seconds;
  model.cornacchia_seconds = cornacchia_seconds(arithmetic, bits);
  model.curve_seconds = point_seconds(arithmetic, bits) + tuning::descent_powers * power +
                        tuning::step_seconds / std::sqrt(limits.sharers);
  return model;
}

// A step on one thread, roughly.
double plain_step_seconds(const StepModel& model) {
  return tuning::plain_search_factor * model.test_seconds / model.plan.prime_probability +
         model.curve_seconds;
}

// Two levels, each with its roots, some rounds of orders and its pool of discriminants.
double level_bytes(const StepModel& model, double orders) {
  const double order_bytes = static_cast<double>(model.bits) / 4 + 200;
  const double pool = tuning::pool_factor * orders * orders + 3000;
  const double root_bytes = 1.5 * static_cast<double>(model.bits);  // with its transform
  const double roots = tuning::extent_primes * std::sqrt(orders);
  return 2 * (roots * root_bytes + 3 * orders * order_bytes + pool * sizeof(RatedDiscriminant));
}

double root_batch_seconds(const StepModel& model) {
  return static_cast<double>(model.plan.root_lanes) * model.root_seconds;
}

// c, as in predict().
double waiting_cores(const StepModel& model) {
  return tuning::path_factor * (model.threads - 1);
}

// A larger batch shares the pass over the primes among more orders, but has larger trees and keeps
// cores waiting for longer. No other substep fills that wait, so the formula for the wall time
// applies to this one alone. A batch must save 3% to be worth its memory.
std::size_t batch_size(const ProofLimits& limits, const StepModel& model) {
  SmoothingBatch batch{model.bits, 4, static_cast<double>(model.plan.smoothness_bound),
                       limits.merged_width};
  const double most = std::max(16.0, 1.5 * model.orders_per_round * limits.sharers);
  std::size_t best = 1;
  double least_seconds = std::numeric_limits<double>::infinity();
  for (; static_cast<double>(batch.count) <= most; batch.count *= 2) {
    const SmoothingCost cost = smoothing_cost(limits.arithmetic, batch);
    const double batches = model.orders_per_round / static_cast<double>(batch.count);
    const double wait = cost.latency_seconds + batches * tuning::handover_seconds;
    const double seconds = std::hypot(cost.seconds * batches, waiting_cores(model) * wait);
    if (cost.bytes > limits.max_task_bytes || seconds > least_seconds) break;
    if (seconds < 0.97 * least_seconds) best = batch.count;
    least_seconds = seconds;
  }
  return best;
}

// m = k / (p T(x)).
double orders_for(const SearchPlan& plan, double x) {
  return plan.primes_per_round / (plan.prime_probability * gain_tail(x));
}

// The time of an order's smooth part, and the latency W. However many cores there are, a round
// waits for its plan, a batch of roots and one of smooth parts, and then for a batch of tests.
void price_round(const ProofLimits& limits, StepModel& model) {
  const std::uint64_t bound = model.plan.smoothness_bound;
  const double orders = model.orders_per_round * limits.sharers;
  const double count = std::clamp(orders, 1.0, static_cast<double>(model.orders_per_batch));
  const SmoothingCost batch =
      smoothing_cost(limits.arithmetic, {model.bits, static_cast<std::size_t>(count),
                                         static_cast<double>(bound), limits.merged_width});
  const double table_share = prime_product_seconds(bound) /
                             (1 + tuning::batches_per_bit * static_cast<double>(model.bits));
  model.order_seconds = batch.seconds / count + table_share / orders;
  model.round_latency_seconds =
      tuning::step_seconds + root_batch_seconds(model) + batch.latency_seconds;
  model.latency_seconds =
      model.round_latency_seconds + static_cast<double>(model.test_lanes) * model.test_seconds;
}

// The discriminants that one more order takes, for each order so far.
double discriminant_seconds(const StepModel& model) {
  return (model.cornacchia_seconds + tuning::rating_seconds) / tuning::orders_per_discriminant;
}

// Tests run in waves of w until one holds a prime, which takes w / (1 - e^-pw) of them: about
// 1/p + w/2. A wave has no more than the round has to offer.
double all_tests_seconds(const StepModel& model) {
  const double p = model.plan.prime_probability;
  const double wave = std::min(static_cast<double>(model.threads * model.test_lanes),
                               std::max(model.plan.primes_per_round / p, 1.0));
  return -wave / std::expm1(-p * wave) * model.test_seconds;
}

// What a step costs besides its search: its curve, what its latency is worth, and a surcharge.
double step_overhead(const ProofLimits& limits, const StepModel& model) {
  return model.curve_seconds + model.idle_cores * model.latency_seconds +
         limits.step_surcharge * plain_step_seconds(model);
}

// Orders get dearer as the good discriminants are used up. One more gains p E(x) units in the mean,
// and at the best threshold that just pays for it (Weitzman's rule for search). There x units are
// worth what a step costs without its orders, so
//
//   x = E(x) p (tests + overhead) / next order,
//
// as far as the memory and the supply of discriminants allow.
double balanced_threshold(const ProofLimits& limits, const StepModel& model) {
  const double orders = model.orders_per_round;
  const double next_order = model.order_seconds + orders * discriminant_seconds(model) +
                            tuning::roots_factor / (2 * std::sqrt(orders)) * model.root_seconds;
  const double ratio = (all_tests_seconds(model) + step_overhead(limits, model)) *
                       model.plan.prime_probability / next_order;
  const double most_orders =
      tuning::most_orders_per_bit * (1 + limits.step_surcharge) * static_cast<double>(model.bits);
  const auto fits = [&](double x) {
    const double wanted = orders_for(model.plan, x);
    return wanted < most_orders &&
           level_bytes(model, wanted) < static_cast<double>(limits.max_task_bytes);
  };
  double low = 0;
  double high = 4;
  while (high - low > 1e-3) {
    const double x = (low + high) / 2;
    (x < ratio * gain_excess(x) && fits(x) ? low : high) = x;
  }
  return high;
}

// A step gains u (x + E(x)/T(x)). A round has no prime with probability e^-k, so a step takes
// m / (1 - e^-k) orders, less those that later rounds inherit.
//
// Few threads share its work S, many wait for W, and near the crossing it takes longer than either:
//
//   wall = sqrt(S^2 + (c W)^2) / K,   with c = path_factor (K - 1).
//
// By the derivatives of that, a second of W is worth c^2 W / S seconds of work. Simulated runs are
// slower near the crossing, so a forecast takes the sum (S + c W) / K. No choice does: a plan that
// gave the wait more weight took a tenth longer in the simulator.
void predict(const ProofLimits& limits, StepModel& model, double x) {
  const SearchPlan& plan = model.plan;
  model.orders_per_round = orders_for(plan, x);
  model.gain = plan.gain_unit * (x + gain_excess(x) / gain_tail(x));
  const double orders =
      -tuning::later_round_share * model.orders_per_round / std::expm1(-plan.primes_per_round);
  model.stage_seconds = {tuning::roots_factor * std::sqrt(orders) * model.root_seconds,
                         orders * orders / 3 * discriminant_seconds(model),
                         orders * model.order_seconds, all_tests_seconds(model)};
  const double work = model.search_seconds() + model.curve_seconds;
  const double waiting = waiting_cores(model);
  const double path = waiting * model.latency_seconds / work;
  model.wall_seconds = work * std::hypot(1, path) / model.threads;
  model.forecast_seconds = work * (1 + path) / model.threads;
  model.idle_cores = waiting * path;
  model.seconds_per_bit = (model.search_seconds() + step_overhead(limits, model)) / model.gain;
  model.level_bytes = static_cast<std::size_t>(level_bytes(model, model.orders_per_round));
}

// What the bound and the spreading are chosen by.
double wall_seconds_per_bit(const ProofLimits& limits, const StepModel& model) {
  const double surcharge = limits.step_surcharge * plain_step_seconds(model) / model.threads;
  return (model.wall_seconds + surcharge) / model.gain;
}

// The threshold sets the size of a round, which sets the cost of an order, which sets the
// threshold. Three damped turns of that circle settle all of them.
StepModel with_bound(const ProofLimits& limits, StepModel model, std::uint64_t bound) {
  SearchPlan& plan = model.plan;
  plan.smoothness_bound = bound;
  plan.gain_unit = std::log2(static_cast<double>(bound));
  // A cofactor has no prime factor below B, so p = e^gamma u / L by Mertens's theorem.
  plan.prime_probability = std::min(
      0.9, std::exp(std::numbers::egamma) * plan.gain_unit / static_cast<double>(model.bits));
  const double wave = std::max(0.0, model.threads - 1.5) * static_cast<double>(model.test_lanes);
  plan.primes_per_round = std::min(
      tuning::least_primes_per_round + tuning::waves_per_round * wave * plan.prime_probability,
      tuning::most_primes_per_round);
  const auto turn = [&](double x, bool resize_batches) {
    model.orders_per_round = orders_for(plan, x);
    if (resize_batches) model.orders_per_batch = batch_size(limits, model);
    price_round(limits, model);
    predict(limits, model, x);
    return balanced_threshold(limits, model);
  };
  double x = turn(1, true);
  for (const bool resize_batches : {false, true}) x = (x + 2 * turn(x, resize_batches)) / 3;
  plan.threshold = x * plan.gain_unit;
  predict(limits, model, x);
  return model;
}

// The bound starts below the best one, and doubles until the cost has clearly turned: it has small
// bumps where a method changes.
StepModel with_best_bound(const ProofLimits& limits, const StepModel& costs) {
  const std::uint64_t most = std::max(limits.max_smoothness_bound, least_smoothness_bound);
  std::uint64_t bound = std::clamp<std::uint64_t>(std::bit_floor(costs.bits * costs.bits / 64),
                                                  least_smoothness_bound, most);
  StepModel best = with_bound(limits, costs, bound);
  while (bound < most) {
    bound = std::min(bound * 2, most);
    const StepModel next = with_bound(limits, costs, bound);
    const double ratio = wall_seconds_per_bit(limits, next) / wall_seconds_per_bit(limits, best);
    if (ratio > 1.15) break;
    if (ratio < 1) best = next;
  }
  return best;
}

// The bits by which 2 and 3 raise the smooth part of an order, over that of a random number. The
// order is the norm of pi - 1, where pi is a unit at each prime ideal above p. So one of norm q
// divides it q / (q - 1)^2 times in the mean, where p divides a random number 1 / (p - 1) times.
double small_prime_bits(std::int64_t d) {
  const auto excess = [](double p, bool ramifies, bool splits) {
    const auto times = [](double q) { return q / ((q - 1) * (q - 1)); };
    return (ramifies ? times(p) : 2 * times(splits ? p : p * p)) - 1 / (p - 1);
  };
  return excess(2, d % 2 == 0, (d & 7) == 1) + std::log2(3) * excess(3, d % 3 == 0, -d % 3 == 2);
}

// One batch for each thread that is not needed to choose the round. Many threads have nothing else
// to do meanwhile, so they take more roots than would pay for themselves.
std::size_t first_roots(const StepModel& model) {
  const double factor = model.threads > tuning::few_threads
                            ? tuning::first_roots_factor
                            : tuning::wave_share * tuning::roots_factor;
  const auto useful = static_cast<std::size_t>(factor * std::sqrt(model.orders_per_round));
  const auto threads = static_cast<std::size_t>(tuning::wave_share * model.threads);
  return std::min(threads, useful / model.plan.root_lanes) * model.plan.root_lanes;
}

// The most work that a step's roots may take, if one thread is to find them before the search ends.
// Far down the chain, they may outlast it by a small share of the whole proof.
double timely_descent_seconds(const ProofLimits& limits, const StepModel& model) {
  if (model.threads < tuning::few_threads) return std::numeric_limits<double>::infinity();
  const auto bits = static_cast<double>(model.bits);
  const double shrinking = std::max(static_cast<double>(limits.first_bits) / bits, 1.0);
  const double overrun = tuning::overrun_share * std::pow(shrinking, 3);
  return tuning::timely_share * model.wall_seconds / model.gain * bits * (1 + overrun) /
         limits.arithmetic.lone_cost(model.bits);
}

// The search knows no times: each becomes a price, in the bits that the chain gains in that time.
// Idle cores cannot hurry phase 2, so they do not make it cheaper. The part of a descent that would
// outlast the search counts for every thread, since all would wait for it.
StepModel with_prices(const ProofLimits& limits, StepModel model) {
  SearchPlan& plan = model.plan;
  plan.root_price = model.root_seconds / model.seconds_per_bit;
  plan.root_wait_price = model.idle_cores * root_batch_seconds(model) / model.seconds_per_bit;
  plan.first_roots = first_roots(model);
  plan.cornacchia_price =
      (model.cornacchia_seconds + tuning::rating_seconds) / model.seconds_per_bit;
  plan.class_number_price = tuning::rating_seconds / model.seconds_per_bit;
  plan.order_price = model.order_seconds / model.seconds_per_bit;
  plan.step_price = model.curve_seconds / model.seconds_per_bit;
  const double plain_step = (1 + limits.step_surcharge) * plain_step_seconds(model);
  plan.head_start = small_prime_bits;
  plan.penalty = [descent = DescentCosts(limits.arithmetic, model.bits, limits.max_task_bytes),
                  timely = timely_descent_seconds(limits, model), threads = model.threads,
                  seconds_per_bit = std::min(model.seconds_per_bit, plain_step / model.gain)](
                     std::int64_t d, std::uint32_t class_number, std::size_t signed_primes) {
    const double work = descent({d, class_number, signed_primes});
    const double seconds = work > timely ? timely + threads * (work - timely) : work;
    return seconds / seconds_per_bit - small_prime_bits(d);
  };
  const double round_wait = tuning::exposed_share * model.round_latency_seconds;
  plan.threshold_discount = std::min(model.idle_cores * round_wait / model.seconds_per_bit,
                                     tuning::most_discount_units * plan.gain_unit);
  plan.supply_bits = tuning::supply_bits;
  plan.widening_bits = tuning::widening_bits;
  plan.widening_units = tuning::widening_units;
  const double orders = model.orders_per_round;
  plan.extent = {static_cast<std::size_t>(tuning::extent_primes * std::sqrt(orders)) + 4,
                 std::floor(std::min<double>(tuning::extent_limit * std::pow(orders, 2.5) + 2000,
                                             max_discriminant)),
                 tuning::extent_reach * orders + 30};
  return model;
}

}  // namespace

StepModel step_model(const ProofLimits& limits, std::size_t bits, std::uint64_t bound) {
  return with_prices(limits, with_bound(limits, substep_costs(limits, bits), bound));
}

// A step has fewer roots than tests, so those are spread first.
StepModel step_model(const ProofLimits& limits, std::size_t bits) {
  StepModel best = with_best_bound(limits, substep_costs(limits, bits));
  if (limits.threads > 1 && limits.arithmetic.can_spread(bits)) {
    for (const bool tests : {false, true}) {
      const StepModel spread = with_best_bound(limits, substep_costs(limits, bits, {true, tests}));
      if (wall_seconds_per_bit(limits, spread) >= wall_seconds_per_bit(limits, best)) break;
      best = spread;
    }
  }
  return with_prices(limits, best);
}

}  // namespace tbb_ecpp
