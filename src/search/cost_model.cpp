#include "search/cost_model.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "search/gain_distribution.hpp"
#include "search/smooth_parts.hpp"

namespace tbb_ecpp {
namespace {

// The constants below are fitted to the stages of proofs of 300 to 3,000 digits on Zen 3, and those
// about idle cores to simulated runs on 32 and 128.
constexpr RingOptions fast{.exact = false};

// The batches that use the largest primes, for each bit of N; they share the cost of that product.
constexpr double batches_a_bit = 0.012;
// For a typical n, x orders take roots_factor * sqrt(x) roots, and the next order takes
// x / orders_a_discriminant discriminants, which is three times as many as the mean one did.
constexpr double orders_a_discriminant = 11;
// Enumerating and rating the discriminants from which one is chosen.
constexpr double choice_seconds = 3e-6;
// Planning a round of x orders takes x^2 times this, however many cores help.
constexpr double planning_seconds = 60e-9;
constexpr double roots_factor = 2.0;
// The modular powers that a typical discriminant costs in phase 2.
constexpr double tower_powers = 22;

// Planning a step, setting up its rings, and the least tower.
constexpr double step_seconds = 700e-6;
// A step takes about one root and one test for each so many bits of n.
constexpr double bits_a_root = 140;
constexpr double bits_a_test = 40;
// Smaller rounds waste fewer orders, and larger ones share the passes over the primes better.
// Cores that would be idle enlarge a round, by the primes that they could find in one test each.
constexpr double least_primes_a_round = 0.9;
constexpr double most_primes_a_round = 1.7;
// Of the cores' time during a step's critical path, the share that nothing else can use.
constexpr double idle_share = 0.15;
// That share is so many times as large while a round waits for its smooth parts.
constexpr double smoothing_idleness = 3;
// Of a further round's latency, the share that starting it during the last tests does not hide.
constexpr double exposed_share = 0.4;

// Numbers that go one at a time take more work, and the planner hands out each of them, but the
// threads do not wait for a full batch. Times are in that of one lane.
void spread_if_sooner(const SearchMeans& means, StepModel& model) {
  const double lone_cost = means.arithmetic.lone_cost(model.bits);
  const auto lanes = static_cast<double>(model.root_lanes);
  const double handover = handover_seconds / model.power_seconds;
  const double roots = static_cast<double>(model.bits) / bits_a_root;
  if (lone_cost * std::ceil(roots / means.threads) + roots * handover < lanes) {
    model.root_lanes = 1;
    model.root_seconds *= lone_cost;
  }
  // The waves of tests until one has a prime, when each thread takes that many.
  const double tests = static_cast<double>(model.bits) / bits_a_test;
  const auto waves = [&](double each) { return -1 / std::expm1(-each * means.threads / tests); };
  if (lone_cost * waves(1) + tests * handover < lanes * waves(lanes)) {
    model.test_lanes = 1;
    model.test_seconds *= lone_cost;
  }
}

StepModel substep_costs(const SearchMeans& means, std::size_t bits) {
  StepModel model;
  model.bits = bits;
  model.root_lanes = model.test_lanes = means.arithmetic.lanes(bits, fast);
  model.power_seconds = means.arithmetic.power_seconds(bits);
  model.root_seconds =
      (means.arithmetic.uses_fft(bits, fast) ? 1.07 : 1.3) * model.power_seconds + 4e-6;
  model.test_seconds = 1.05 * model.power_seconds + 2e-6;

  if (means.arithmetic.can_spread(bits)) spread_if_sooner(means, model);
  model.cornacchia_seconds = cornacchia_seconds(bits);
  model.curves = means.curves(bits);
  model.curve_seconds =
      model.curves.step_seconds + tower_powers * model.power_seconds + step_seconds;
  return model;
}

// The cores that a step's critical path leaves with nothing to do. Phase 2 keeps half of one busy.
double idle_cores(const SearchMeans& means) {
  return idle_share * std::max(0.0, means.threads - 1.5);
}

// A larger batch shares the pass over the primes among more orders, but has larger trees and
// inverses, and keeps cores waiting for longer.
std::size_t batch_size(const SearchMeans& means, const StepModel& model) {
  const double orders = model.orders_a_round;
  SmoothingBatch batch{model.bits, 1, static_cast<double>(model.smoothness_bound)};
  std::size_t best = 1;
  double least_seconds = std::numeric_limits<double>::infinity();
  for (batch.count = 4; batch.count <= 16 || static_cast<double>(batch.count) <= 1.5 * orders;
       batch.count *= 2) {
    if (smoothing_bytes(means.arithmetic, batch) > means.max_batch_bytes) break;
    const SmoothingTime time = smoothing_time(means.arithmetic, batch);
    const double batches = orders / static_cast<double>(batch.count);
    const double wait = time.latency_seconds + batches * handover_seconds;
    const double seconds = time.seconds * batches + smoothing_idleness * idle_cores(means) * wait;
    if (seconds > least_seconds) break;
    if (seconds < 0.97 * least_seconds) best = batch.count;
    least_seconds = seconds;
  }
  return best;
}

// The gain, in its units, up to which `holds` is true.
template <class Predicate>
double highest_gain(const Predicate& holds) {
  double low = 0;
  double high = 4;
  for (int i = 0; i < 12; ++i) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return high;
}

// However cheap idle cores make an order, planning a round should not outlast the first roots.
double most_orders(const StepModel& model) {
  return std::sqrt((static_cast<double>(model.root_lanes) * model.root_seconds + step_seconds) /
                   planning_seconds);
}

// Sets the cost of an order's smooth part and the time that cores lose, given the size of a round.
void price_round(const SearchMeans& means, StepModel& model) {
  const auto bound = static_cast<double>(model.smoothness_bound);

  const double count =
      std::clamp(model.orders_a_round, 1.0, static_cast<double>(model.orders_a_batch));
  const SmoothingTime batch =
      smoothing_time(means.arithmetic, {model.bits, static_cast<std::size_t>(count), bound});
  const double product_share = prime_product_seconds(model.smoothness_bound) /
                               (1 + batches_a_bit * static_cast<double>(model.bits));
  model.order_seconds = batch.seconds / count + product_share / model.orders_a_round;

  // A step waits for a batch of roots, one of smooth parts and one of tests, and sometimes twice.
  const double round_latency =
      static_cast<double>(model.root_lanes) * model.root_seconds + batch.latency_seconds + 1e-3;
  model.latency_seconds =
      1.3 * (round_latency + static_cast<double>(model.test_lanes) * model.test_seconds);
  model.round_idle_seconds = exposed_share * idle_cores(means) * 1.3 * round_latency;
  model.idle_seconds = idle_cores(means) * model.latency_seconds;
}

// The size of a round and the cost of an order depend on each other; a few iterations settle both.
StepModel with_bound(const SearchMeans& means, StepModel model, std::uint64_t bound) {
  model.smoothness_bound = bound;
  model.gain_unit = std::log2(static_cast<double>(bound));
  const double p = std::min(
      0.9, std::exp(std::numbers::egamma) * model.gain_unit / static_cast<double>(model.bits));
  model.prime_probability = p;
  model.primes_a_round =
      std::min(least_primes_a_round + 4 * idle_cores(means) * p, most_primes_a_round);
  const double discriminant_seconds =
      (model.cornacchia_seconds + choice_seconds) / orders_a_discriminant;
  const double least_tail = model.primes_a_round / (p * most_orders(model));
  double x = 1;
  for (int i = 0; i < 3; ++i) {
    model.orders_a_round = model.primes_a_round / (p * gain_tail(x));
    if (i != 1) model.orders_a_batch = batch_size(means, model);
    price_round(means, model);
    const double marginal_order =
        model.order_seconds + model.orders_a_round * discriminant_seconds +
        roots_factor / (2 * std::sqrt(model.orders_a_round)) * model.root_seconds;
    const double ratio =
        (model.test_seconds + p * (model.curve_seconds + model.idle_seconds)) / marginal_order;
    const double next = highest_gain([&](double gain) {
      return gain < ratio * gain_excess(gain) && gain_tail(gain) > least_tail;
    });
    x = i == 0 ? next : (2 * next + x) / 3;
  }
  model.threshold = x * model.gain_unit;
  model.orders_a_round = model.primes_a_round / (p * gain_tail(x));
  // The best cofactor of a round goes first, and penalties and small primes add a few bits.
  model.gain = (x + gain_excess(x) / gain_tail(x) + model.primes_a_round / 9) * model.gain_unit + 6;
  // Later rounds lower the threshold, which brings in cofactors that are already there.
  const double orders = 0.8 * model.orders_a_round / (1 - std::exp(-model.primes_a_round));
  model.search_seconds = model.test_seconds * (1 / p + static_cast<double>(model.test_lanes) / 2) +
                         roots_factor * std::sqrt(orders) * model.root_seconds +
                         orders * (model.order_seconds + orders / 3 * discriminant_seconds);
  model.seconds_a_bit =
      (model.search_seconds + model.curve_seconds + model.idle_seconds) / model.gain;
  const double plain_step_seconds = 2.2 * model.test_seconds / p + model.curve_seconds;
  model.curve_seconds_a_bit = std::min(model.seconds_a_bit, plain_step_seconds / model.gain);
  return model;
}

}  // namespace

double cornacchia_seconds(std::size_t bits) {
  const double size = static_cast<double>(bits) / 3322;
  return 0.5e-6 + 6e-6 * size + 10e-6 * std::pow(size, 1.8);
}

double prime_product_seconds(std::uint64_t bound) {
  return 20e-9 * static_cast<double>(bound);
}

double class_number_seconds(std::uint64_t limit) {
  return 0.02e-9 * std::pow(static_cast<double>(limit), 1.5);
}

unsigned usable_threads(const SearchMeans& means, std::size_t bits) {
  const double fed = 0.5 * means.arithmetic.power_seconds(bits) / handover_seconds;
  return static_cast<unsigned>(std::min<double>(means.threads, std::max(fed, 128.0)));
}

StepModel step_model(const SearchMeans& all_means, std::size_t bits) {
  SearchMeans means = all_means;
  means.threads = usable_threads(all_means, bits);
  const StepModel costs = substep_costs(means, bits);
  // This start is below the best B. The cost has small bumps where the method changes.
  std::uint64_t bound =
      std::clamp<std::uint64_t>(bits * bits / 64, least_smoothness_bound,
                                std::max(means.max_smoothness_bound, least_smoothness_bound));
  StepModel best = with_bound(means, costs, bound);
  while (bound < means.max_smoothness_bound) {
    bound = std::min(bound * 2, means.max_smoothness_bound);
    const StepModel next = with_bound(means, costs, bound);
    if (next.seconds_a_bit > 1.15 * best.seconds_a_bit) break;
    if (next.seconds_a_bit < best.seconds_a_bit) best = next;
  }
  const double orders = best.orders_a_round;
  best.discriminant_limit =
      static_cast<std::uint64_t>(std::min(4 * std::pow(orders, 2.5) + 2000, 0x1p35));
  // As many as half of the threads take at once, up to what two rounds use.
  best.spare_roots = std::min(means.threads / 2 * best.root_lanes,
                              static_cast<std::size_t>(2 * roots_factor * std::sqrt(orders)));
  return best;
}

}  // namespace tbb_ecpp
