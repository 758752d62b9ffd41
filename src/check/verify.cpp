// A certificate is checked in three passes: the sizes in each step, the links between the steps,
// and last the powers and point orders, which are all of the cost and run in parallel.
#include <algorithm>
#include <cmath>
#include <mutex>

#include "check/classical_check.hpp"
#include "check/elliptic_check.hpp"
#include "check/links.hpp"
#include "check/step.hpp"
#include "system/limits.hpp"
#include "system/parallel.hpp"
#include "tbb_ecpp/certificate.hpp"

namespace tbb_ecpp {
namespace {

using Failure = std::optional<Condition>;

// A batch of elliptic steps, or one step of another kind.
struct Job {
  std::vector<std::size_t> steps;
  double cost;
};

struct StepRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

// About bits^2.5. It is an integer, so that no machine's rounding leaves a step between two shards.
Integer step_weight(const Step& step) {
  const Integer bits = bit_length(subject(step)) + 1;
  return bits * bits * sqrt(bits);
}

// The weights are laid end to end and cut into equal parts, and a step goes to the part that holds
// its middle. Neighbours in a chain are alike in size, so they fill their lanes well.
StepRange steps_of_shard(const std::vector<Step>& steps, Shard shard) {
  Integer total = 0;
  for (const Step& step : steps) total += step_weight(step);
  StepRange range;
  Integer before = 0;
  for (const Step& step : steps) {
    const Integer weight = step_weight(step);
    const Integer owner = 1 + (before + weight / 2) * shard.count / total;
    if (owner < shard.index) ++range.begin;
    if (owner <= shard.index) ++range.end;
    before += weight;
  }
  return range;
}

// Largest first, so that no long job starts last.
std::vector<Job> plan_jobs(const std::vector<Step>& steps, StepRange range,
                           const Arithmetic& arithmetic) {
  const auto cost = [&](std::size_t i) {
    return std::pow(static_cast<double>(bit_length(subject(steps[i]))), 2.8);
  };
  std::vector<Job> jobs;
  std::vector<const EllipticStep*> elliptic(steps.size());
  for (std::size_t i = range.begin; i < range.end; ++i) {
    elliptic[i] = std::get_if<EllipticStep>(&steps[i]);
    // One power costs about a tenth of a ladder.
    if (elliptic[i] == nullptr) jobs.push_back({{i}, cost(i) / 10});
  }
  for (const auto& batch : elliptic_batches(arithmetic, elliptic)) {
    jobs.push_back({batch, cost(batch.front())});
  }
  std::stable_sort(jobs.begin(), jobs.end(),
                   [](const Job& a, const Job& b) { return a.cost > b.cost; });
  return jobs;
}

std::vector<Failure> run_job(const Job& job, const std::vector<Step>& steps,
                             const Arithmetic& arithmetic, const Executor& executor) {
  using Failures = std::vector<Failure>;
  return std::visit(Overloaded{
                        [&](const EllipticStep&) {
                          std::vector<EllipticStep> batch;
                          for (const std::size_t i : job.steps)
                            batch.push_back(std::get<EllipticStep>(steps[i]));
                          return check_elliptic_steps(arithmetic, batch, executor);
                        },
                        [](const SmallStep&) { return Failures{std::nullopt}; },
                        [](const InconsistentStep& kind) { return Failures{kind.condition}; },
                        [&](const auto& kind) {
                          return Failures{check_powers(kind, {executor, arithmetic})};
                        },
                    },
                    steps[job.steps.front()]);
}

// Collects the results of jobs from any thread.
class Tally {
 public:
  struct FailedStep {
    std::size_t index;
    Condition condition;
  };

  Tally(const std::vector<Job>& jobs, const VerifyOptions& options) : options_(options) {
    for (const Job& job : jobs) {
      progress_.steps += job.steps.size();
      total_cost_ += job.cost;
    }
  }

  // Only the earliest failure is reported, whatever the order in which the jobs finish.
  [[nodiscard]] bool matters(const Job& job) const {
    const std::lock_guard lock(mutex_);
    return !first_ || *std::min_element(job.steps.begin(), job.steps.end()) < first_->index;
  }

  void record(const Job& job, const std::vector<Failure>& failures) {
    const std::lock_guard lock(mutex_);
    for (std::size_t i = 0; i < failures.size(); ++i) {
      if (failures[i] && (!first_ || job.steps[i] < first_->index)) {
        first_ = {job.steps[i], *failures[i]};
      }
    }
    progress_.steps_done += failures.size();
    progress_.fraction_done = progress_.steps_done == progress_.steps
                                  ? 1
                                  : std::min(progress_.fraction_done + job.cost / total_cost_, 1.0);
    if (options_.on_progress) options_.on_progress(progress_);
  }

  // Once all threads are done. A step that was never checked must not pass for one that holds.
  [[nodiscard]] std::optional<FailedStep> first_failure() const {
    if (!first_ && progress_.steps_done != progress_.steps) throw Cancelled();
    return first_;
  }

 private:
  const VerifyOptions& options_;
  mutable std::mutex mutex_;
  std::optional<FailedStep> first_;
  VerifyProgress progress_;
  double total_cost_ = 0;
};

// The verdict, on the supposition that the powers and points of the steps outside the range hold.
Verification verify_range(const Certificate& certificate, StepRange range,
                          const VerifyOptions& options) {
  const Arithmetic arithmetic(options.kernel);
  const Executor executor(options.stop);
  const Integer& n = certificate.n;
  const std::vector<Step>& steps = certificate.steps;
  if (options.expected && *options.expected != n) {
    return {Validity::invalid, n, Condition::expected_number};
  }

  for (std::size_t i = 0; i < steps.size(); ++i) {
    executor.poll();
    if (const Failure failure = check_step_sizes(steps[i])) {
      return {Validity::invalid, n, failure, i + 1};
    }
  }

  Verification outcome = check_links(certificate);
  if (outcome.validity == Validity::invalid) return outcome;

  const std::vector<Job> jobs = plan_jobs(steps, range, arithmetic);
  Tally tally(jobs, options);
  const auto threads = std::min<unsigned>(options.threads, jobs.size());
  parallel_executor(threads, options.stop).for_each(jobs.size(), [&](std::size_t i) {
    const Job& job = jobs[i];
    if (tally.matters(job)) tally.record(job, run_job(job, steps, arithmetic, executor));
  });
  if (const auto failed = tally.first_failure()) {
    return {Validity::invalid, n, failed->condition, failed->index + 1};
  }
  return outcome;
}

}  // namespace

Verification verify(const Certificate& certificate, const VerifyOptions& options) {
  require_thread_count(options.threads);
  require_shard(options.shard.value_or(Shard()));
  require_provable_size(bit_length(certificate.n));
  for (const Step& step : certificate.steps) require_provable_size(bit_length(subject(step)));
  if (!options.shard) return verify_range(certificate, {0, certificate.steps.size()}, options);
  const StepRange range = steps_of_shard(certificate.steps, *options.shard);
  Verification outcome = verify_range(certificate, range, options);
  if (outcome.validity == Validity::valid) outcome.validity = Validity::shard_valid;
  outcome.first_shard_step = range.begin + 1;
  outcome.shard_steps = range.end - range.begin;
  return outcome;
}

}  // namespace tbb_ecpp
