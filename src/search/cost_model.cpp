#include "search/cost_model.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "search/gain_distribution.hpp"
#include "search/smooth_parts.hpp"

namespace tbb_ecpp {
double tune(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
namespace {

// The constants below are fitted to the stages of proofs of 300 to 3,000 digits on Zen 3.
constexpr RingOptions fast{.exact = false};

// The batches that use the largest primes, for each bit of N; they share the cost of that product.
constexpr double batches_a_bit = 0.012;
// For a typical n: the discriminants tried for one more order, and the roots for x orders over the
// square root of x.
const double marginal_discriminants = tune("MD", 30);
const double roots_factor = tune("RF", 2.6);
// The modular powers that a typical discriminant costs in phase 2.
constexpr double tower_powers = 14;

StepModel substep_costs(const SearchMeans& means, std::size_t bits) {
  StepModel model;
  model.bits = bits;
  model.lanes = means.arithmetic.lanes(bits, fast);
  model.power_seconds = means.arithmetic.power_seconds(bits);
  model.root_seconds =
      (means.arithmetic.uses_fft(bits, fast) ? 1.07 : 1.3) * model.power_seconds + 4e-6;
  model.test_seconds = 1.05 * model.power_seconds + 2e-6;
  model.cornacchia_seconds = cornacchia_seconds(bits);
  model.curves = means.curves(bits);
  model.curve_seconds = model.curves.step_seconds + tower_powers * model.power_seconds;
  return model;
}

std::size_t batch_size(const SearchMeans& means, const StepModel& model) {
  // Larger batches leave the cache, and their inverses cost more than they save.
  const std::size_t most =
      std::max<std::size_t>(tune("BB", 600'000) / model.bits, 16 * model.lanes);
  // Many cores would rather have several batches than wait for one.
  const double batches = std::max(1.0, std::sqrt(means.threads / 4.0));
  const auto wanted = static_cast<std::size_t>(1.5 * model.orders_a_round / batches);
  SmoothingBatch batch{model.bits, std::min(std::max(wanted, 4 * model.lanes), most),
                       static_cast<double>(model.smoothness_bound)};
  while (batch.count > 1 && smoothing_bytes(means.arithmetic, batch) > means.max_batch_bytes) {
    batch.count = batch.count * 3 / 4;
  }
  return batch.count;
}

// The threshold x, in gain units, at which x / gain_excess(x) is `ratio`.
double threshold_for(double ratio) {
  double low = 0;
  double high = 4;
  for (int i = 0; i < 12; ++i) {
    const double middle = (low + high) / 2;
    (middle < ratio * gain_excess(middle) ? low : high) = middle;
  }
  return high;
}

// Sets the cost of an order's smooth part and the time that cores lose, given the size of a round.
void price_round(const SearchMeans& means, StepModel& model) {
  const auto bound = static_cast<double>(model.smoothness_bound);
  model.orders_a_batch = batch_size(means, model);
  const double count =
      std::clamp(model.orders_a_round, 1.0, static_cast<double>(model.orders_a_batch));
  const double batch_seconds =
      smoothing_seconds(means.arithmetic, {model.bits, static_cast<std::size_t>(count), bound});
  const double product_share = prime_product_seconds(model.smoothness_bound) /
                               (1 + batches_a_bit * static_cast<double>(model.bits));
  model.order_seconds = batch_seconds / count + product_share / model.orders_a_round;

  // A round waits for a batch of roots, one of smooth parts and one of tests.
  const double rounds = 1 / (1 - std::exp(-model.primes_a_round));
  const double batch_latency = 0.2 * batch_seconds;
  model.latency_seconds =
      rounds * (static_cast<double>(model.lanes) * (model.root_seconds + model.test_seconds) +
                batch_latency + 200e-6);
  model.overhead_seconds = model.curve_seconds + tune("ID", 0.5) *
                                                     std::max(0.0, means.threads - 2.0) *
                                                     model.latency_seconds;
}

// The size of a round and the cost of an order depend on each other; a few iterations settle both.
StepModel with_bound(const SearchMeans& means, StepModel model, std::uint64_t bound) {
  model.smoothness_bound = bound;
  model.gain_unit = std::log2(static_cast<double>(bound));
  const double p = std::min(
      0.9, std::exp(std::numbers::egamma) * model.gain_unit / static_cast<double>(model.bits));
  model.prime_probability = p;
  model.primes_a_round = tune("PR", 1.2) + 0.25 * std::log2(std::max(1.0, means.threads / 4.0));
  double x = 1;
  for (int i = 0; i < 3; ++i) {
    model.orders_a_round = model.primes_a_round / (p * gain_tail(x));
    price_round(means, model);
    const double marginal_order =
        model.order_seconds + marginal_discriminants * model.cornacchia_seconds +
        roots_factor / (2 * std::sqrt(model.orders_a_round)) * model.root_seconds;
    x = threshold_for((model.test_seconds + p * model.overhead_seconds) / marginal_order);
  }
  model.threshold = x * model.gain_unit;
  model.gain = (x + gain_excess(x) / gain_tail(x)) * model.gain_unit;
  const double orders = model.orders_a_round / (1 - std::exp(-model.primes_a_round));
  model.search_seconds =
      model.test_seconds * (1 / p + static_cast<double>(model.lanes) / 2) +
      roots_factor * std::sqrt(orders) * model.root_seconds +
      orders * (model.order_seconds + marginal_discriminants / 2 * model.cornacchia_seconds);
  model.seconds_a_bit =
      tune("RHO", 1) * (model.search_seconds + model.overhead_seconds) / model.gain;
  return model;
}

}  // namespace

double cornacchia_seconds(std::size_t bits) {
  const double size = static_cast<double>(bits) / 3322;
  return 0.5e-6 + 6e-6 * size + 9e-6 * std::pow(size, 1.7);
}

double prime_product_seconds(std::uint64_t bound) {
  return 20e-9 * static_cast<double>(bound);
}

double class_number_seconds(std::uint64_t limit) {
  return 0.02e-9 * std::pow(static_cast<double>(limit), 1.5);
}

StepModel step_model(const SearchMeans& means, std::size_t bits) {
  const StepModel costs = substep_costs(means, bits);
  // This start is below the best B. The cost has small bumps where the method changes.
  std::uint64_t bound =
      std::clamp<std::uint64_t>(bits * bits / 64, least_smoothness_bound,
                                std::max(means.max_smoothness_bound, least_smoothness_bound));
  StepModel best = with_bound(means, costs, bound);
  while (bound < means.max_smoothness_bound) {
    bound = std::min(bound * 2, means.max_smoothness_bound);
    const StepModel next = with_bound(means, costs, bound);
    if (next.seconds_a_bit > 1.1 * best.seconds_a_bit) break;
    if (next.seconds_a_bit < best.seconds_a_bit) best = next;
  }
  const double orders = best.orders_a_round;
  best.discriminant_limit =
      static_cast<std::uint64_t>(tune("DL", 4) * std::pow(orders, 2.5)) + 2000;
  return best;
}

}  // namespace tbb_ecpp
