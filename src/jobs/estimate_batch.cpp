#include <algorithm>
#include <cmath>
#include <map>

#include "jobs/certificate_folder.hpp"
#include "jobs/proof_job.hpp"
#include "jobs/shards.hpp"
#include "lanes/integer.hpp"
#include "prover/estimate.hpp"
#include "prover/settings.hpp"

namespace tbb_ecpp {
namespace {

// The sum of predictions for the model machine.
struct BatchTotal {
  std::size_t numbers = 0;
  Estimate sum;
  double longest_seconds = 0;

  void add(const Estimate& one, double factor) {
    ++numbers;
    add_estimate(sum, one, factor);
    longest_seconds = std::max(longest_seconds, factor * one.seconds);
  }

  // A list keeps all threads at whole proofs, but cannot end before its longest has.
  [[nodiscard]] Estimate on_machine(double slowness, const ProveOptions& options) const {
    Estimate total{.threads = thread_count(options), .kernel = chosen_kernel(options.kernel)};
    add_estimate(total, sum, slowness);
    const double seconds = std::max(sum.cpu_seconds / total.threads, longest_seconds);
    for (double* time :
         {&total.seconds, &total.least_seconds, &total.most_seconds, &total.ample_memory_seconds}) {
      if (sum.seconds > 0) *time *= seconds / sum.seconds;
    }
    return total;
  }
};

// A prediction, and a factor for its times: numbers within a sixteenth of one size share one.
class Predictions {
 public:
  explicit Predictions(const ProveOptions& options) : options_(options) {}

  std::pair<Estimate, double> operator()(const Number& number, std::size_t bits) {
    constexpr double growth_of_time = 3.5;
    if (bits <= 64 || number.value < 0) return {};  // it needs no step
    if (options_.method == ProofMethod::any) {
      ProveOptions options = options_;
      options.factors = factors_for(number, options);
      return {predict(number.value, options, true), 1};
    }
    const std::size_t key = size_class(bits, 5);
    if (!by_size_.contains(key)) by_size_[key] = {bits, predict(bits, options_, true)};
    const auto& [predicted_bits, one] = by_size_[key];
    return {one, std::pow(static_cast<double>(bits) / predicted_bits, growth_of_time)};
  }

 private:
  const ProveOptions& options_;
  std::map<std::size_t, std::pair<double, Estimate>> by_size_;
};

}  // namespace

BatchEstimate estimate_batch(
    NumberList& numbers, const JobOptions& options,
    const std::function<void(const Origin&, std::exception_ptr)>& on_error) {
  // The size will do, unless the name of a certificate or the factors of a neighbour are wanted.
  const bool has_output = !options.output.empty();
  const bool is_by_size = options.method == ProofMethod::ecpp && !has_output;
  Predictions predictions(options);
  BatchTotal all;
  BatchTotal left;
  std::size_t largest_bits = 0;
  while (const std::optional<Origin> origin = numbers.next()) {
    try {
      if (options.stop.stop_requested()) throw Cancelled();
      const auto rough_bits = is_by_size ? numbers.rough_bits(*origin) : std::nullopt;
      const Number number =
          rough_bits ? Number{0} : numbers.compute(*origin, options.threads, options.stop);
      const std::size_t bits = rough_bits.value_or(bit_length(number.value));
      const auto [one, factor] = predictions(number, bits);
      largest_bits = std::max(largest_bits, bits);
      all.add(one, factor);
      if (has_output && !PlaceInFolder(options.output, number).is_claimed()) left.add(one, factor);
    } catch (const Cancelled&) {
      throw;
    } catch (const std::runtime_error&) {
      on_error(*origin, std::current_exception());
    }
  }
  const double slowness = machine_slowness(all.sum, largest_bits, options);
  return {all.numbers, all.on_machine(slowness, options), left.numbers,
          left.on_machine(slowness, options)};
}

}  // namespace tbb_ecpp
