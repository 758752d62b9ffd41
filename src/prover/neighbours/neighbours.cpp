#include "prover/neighbours/neighbours.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "certificates/formats.hpp"
#include "check/checked_step.hpp"
#include "check/step.hpp"
#include "check/terminal.hpp"
#include "numbers/primality_tests.hpp"
#include "prover/neighbours/given_steps.hpp"
#include "prover/neighbours/plan.hpp"
#include "prover/neighbours/witness.hpp"
#include "prover/settings.hpp"
#include "system/text.hpp"
#include "tbb_ecpp/machine.hpp"
#include "tbb_ecpp/neighbours.hpp"

namespace tbb_ecpp {
namespace {

bool is_curve_step(const Step& step) {
  return std::holds_alternative<EllipticStep>(step);
}

void add_optional(std::optional<double>& sum, const std::optional<double>& part) {
  sum = sum && part ? std::optional(*sum + *part) : std::nullopt;
}

void add_totals(Proof& sum, const Proof& part) {
  for (std::size_t i = 0; i < stage_count; ++i) {
    sum.stages.at(i).cpu_seconds += part.stages.at(i).cpu_seconds;
    sum.stages.at(i).items += part.stages.at(i).items;
    sum.stages.at(i).lanes_filled += part.stages.at(i).lanes_filled;
    sum.stages.at(i).lanes_run += part.stages.at(i).lanes_run;
  }
  sum.saved = sum.saved && part.saved;
  sum.parts.insert(sum.parts.end(), part.parts.begin(), part.parts.end());
  sum.resumed_steps += part.resumed_steps;
  sum.fft_fallbacks += part.fft_fallbacks;
  sum.faults_corrected += part.faults_corrected;
  add_optional(sum.total_seconds, part.total_seconds);
  add_optional(sum.total_cpu_seconds, part.total_cpu_seconds);
}

// The graph would try to reach given work on a factor of a neighbour by a curve, so it gets only
// the elliptic steps that hang from n. A plain chain stays whole, since the graph can bridge its
// gaps.
Proof prove_by_chain(const Integer& n, ProveOptions options) {
  GivenWork& given = options.given;
  const auto is_on_factor = [&](const auto& part) { return divides(part.n, n * n - 1); };
  if (!given.other_steps.empty() || std::ranges::any_of(given.steps, is_on_factor) ||
      std::ranges::any_of(given.links, is_on_factor)) {
    const std::vector<Step> chain = steps_below(n, {given.steps.begin(), given.steps.end()});
    given = {};
    for (const Step& step : chain) given.steps.push_back(std::get<EllipticStep>(step));
  }
  options.method = ProofMethod::ecpp;
  return prove(n, options);
}

class NeighbourProof {
 public:
  // That a factor has no plan is no news to the user.
  enum class Role { asked_for, factor };

  NeighbourProof(const Integer& n, const ProveOptions& options, Role role)
      : n_(n),
        options_(options),
        role_(role),
        threads_(thread_count(options)),
        arithmetic_(options.kernel),
        executor_(options.stop, {},
                  options.throttle != nullptr ? &options.throttle->paused : nullptr) {}

  std::optional<Proof> run(bool is_likely_prime) {
    std::optional<Proof> proof = from_given_steps();
    if (!proof && options_.method == ProofMethod::any) proof = from_factors(is_likely_prime);
    if (!proof) return std::nullopt;
    proof->threads = threads_;
    proof->kernel = arithmetic_.kernel();
    proof->fft_fallbacks = arithmetic_.fallbacks();
    proof->faults_corrected = faults_;
    proof->total_seconds = clock_.seconds() - seconds_below_;
    proof->total_cpu_seconds = clock_.cpu_seconds() - cpu_seconds_below_;
    proof->stages.at(static_cast<std::size_t>(Stage::probable_primes)) = {*proof->total_cpu_seconds,
                                                                          1};
    proof->saved = !proofs_.empty();
    for (const auto& [number, part] : proofs_) {
      add_totals(*proof, part);
      proof->parts.push_back(number);
    }
    report(1);
    return proof;
  }

 private:
  void warn(const std::string& text) const {
    if (options_.on_warning) options_.on_warning(text);
  }

  void report(double fraction_done, std::optional<double> test_fraction_done = std::nullopt) {
    constexpr double period = 0.1;
    const double now = clock_.seconds();
    if (!options_.on_progress || (fraction_done < 1 && now < last_report_ + period)) return;
    last_report_ = now;
    Progress progress;
    progress.chain_bits = {bit_length(n_)};
    progress.chain_complete = fraction_done == 1;
    progress.fraction_done = fraction_done;
    progress.test_fraction_done = test_fraction_done;
    progress.seconds = now;
    if (fraction_done == 1) progress.seconds_left = 0;
    progress.threads = threads_;
    progress.busy_threads = 1;
    progress.memory_budget = memory_budget(options_);
    progress.faults_corrected = faults_;
    options_.on_progress(progress);
  }

  std::variant<PartialProof, Verification> check_once(const std::vector<Step>& steps) {
    VerifyOptions how{
        .threads = options_.threads, .kernel = options_.kernel, .stop = options_.stop};
    how.on_progress = [this](const VerifyProgress& progress) {
      report(0.99 * progress.fraction_done);
    };
    return PartialProof::check(n_, steps, how);
  }

  // A flipped bit must not pass for a false step, so a failure counts once it has come twice.
  std::variant<PartialProof, Verification> check(const std::vector<Step>& steps) {
    auto outcome = check_once(steps);
    if (std::holds_alternative<PartialProof>(outcome)) return outcome;
    outcome = check_once(steps);
    if (std::holds_alternative<PartialProof>(outcome)) ++faults_;
    return outcome;
  }

  // It has a checkpoint of its own, whose note says how to finish the whole. `steps` lead to it.
  const Proof& proof_of(const Integer& number, const std::vector<Step>& steps,
                        const GivenWork& given) {
    if (const auto found = proofs_.find(number); found != proofs_.end()) return found->second;
    ProveOptions options = options_;
    if (role_ == Role::asked_for) options.note.whole = n_;
    for (const Step& step : steps) {
      if (is_curve_step(step)) continue;
      std::ranges::copy(children(step), std::back_inserter(options.note.factors));
    }
    options.given = has_work_on(number, given) ? given : GivenWork();
    const Stopwatch stopwatch;
    std::optional<Proof> proof;
    if (!is_terminal(number)) proof = NeighbourProof(number, options, Role::factor).run(true);
    if (!proof) proof = prove_by_chain(number, options);
    seconds_below_ += stopwatch.seconds();
    cpu_seconds_below_ += stopwatch.cpu_seconds();
    return proofs_.emplace(number, std::move(*proof)).first->second;
  }

  // Proves the numbers that the steps leave open, smallest first. The result is otherwise the first
  // of them that is not prime.
  std::variant<Proof, Integer> complete(PartialProof partial, const std::vector<Step>& steps,
                                        const GivenWork& given) {
    Proof unfinished;  // where one phase or shard was asked for
    for (const Integer& number : open_numbers(steps)) {
      const Proof& part = proof_of(number, steps, given);
      if (part.verdict == Verdict::composite || part.verdict == Verdict::not_prime) return number;
      if (part.verdict != Verdict::prime) unfinished.verdict = part.verdict;
      unfinished.steps += part.steps;
      partial.add(part);
    }
    if (std::optional<Proof> proof = partial.whole()) return std::move(*proof);
    if (unfinished.verdict == Verdict::not_prime) throw std::logic_error("a proof has a gap");
    return unfinished;
  }

  // PARI's vector cannot mix other steps with the curves that would finish the proof.
  [[nodiscard]] std::vector<Step> usable_given_steps() const {
    const GivenWork& given = options_.given;
    std::vector<Step> steps(given.steps.begin(), given.steps.end());
    steps.insert(steps.end(), given.other_steps.begin(), given.other_steps.end());
    steps = steps_below(n_, steps);
    const Format format = options_.format.value_or(Format::mpu);
    const std::size_t unfit = std::erase_if(steps, [&](const Step& step) {
      return !is_curve_step(step) && !check_step_sizes(step) && !has_form(step, format);
    });
    if (unfit > 0) {
      warn(
          fmt::format("{} on N-1 or N+1, and all that follows, cannot be used in the {} format; "
                      "the mpu format keeps them",
                      counted(unfit, "given step"), format_name(format)));
    }
    return steps_below(n_, steps);
  }

  // A chain of elliptic steps alone is left to the graph, which keeps it in its checkpoint.
  std::optional<Proof> from_given_steps() {
    if (options_.given.other_steps.empty()) return std::nullopt;
    for (std::vector<Step> steps = usable_given_steps(); !std::ranges::all_of(steps, is_curve_step);
         steps = steps_below(n_, steps)) {
      auto checked = check(steps);
      if (const auto* failure = std::get_if<Verification>(&checked)) {
        const auto step = steps.begin() + static_cast<std::ptrdiff_t>(failure->step) - 1;
        warn_dropped(*step, describe(*failure->condition));
        steps.erase(step);
        continue;
      }
      auto outcome = complete(std::get<PartialProof>(std::move(checked)), steps, {});
      if (Proof* proof = std::get_if<Proof>(&outcome)) {
        proof->resumed_steps = steps.size();
        return std::move(*proof);
      }
      std::erase_if(steps, [&](const Step& step) {
        if (std::ranges::count(children(step), std::get<Integer>(outcome)) == 0) return false;
        warn_dropped(step, "it relies on a number that is not prime");
        return true;
      });
    }
    return std::nullopt;
  }

  void warn_dropped(const Step& step, std::string_view cause) const {
    warn(
        fmt::format("the given step on a number of {} bits is dropped with all that follows it: {}",
                    grouped(bit_length(subject(step))), cause));
  }

  std::optional<Proof> refutation() {
    const TestOptions how{arithmetic_, [this](double done) { report(0, done); },
                          [this] { ++faults_; }};
    const std::optional<std::string> evidence = compositeness_evidence(n_, executor_, how);
    if (!evidence) return std::nullopt;
    Proof proof;
    proof.verdict = Verdict::composite;
    proof.evidence = *evidence;
    return proof;
  }

  // Work on an elliptic chain is not given up for a plan that needs chains of its own.
  [[nodiscard]] bool chain_is_begun() const {
    return has_work_on(n_, options_.given) ||
           (!options_.work_dir.empty() && saved_proof_of(n_, options_.work_dir));
  }

  std::optional<NeighbourPlan> choose_plan() const {
    const NeighbourSurvey survey = survey_neighbours(n_, options_, arithmetic_, executor_);
    if (survey.plan) {
      return !survey.plan->large_factors().empty() && chain_is_begun() ? std::nullopt : survey.plan;
    }
    if (role_ == Role::factor) return std::nullopt;
    if (options_.format.value_or(Format::mpu) != Format::mpu) {
      ProveOptions unbound = options_;
      unbound.format.reset();
      if (!survey_neighbours(n_, unbound, arithmetic_, executor_).plan) return std::nullopt;
      warn(
          fmt::format("the {} format cannot hold this number's proof by N-1 or N+1, as mpu can; "
                      "going on with elliptic curves",
                      format_name(*options_.format)));
    } else if (!options_.factors.empty()) {
      warn(fmt::format(
          "the known primes make up {:.1f}% of N-1 and {:.1f}% of N+1, and a proof needs "
          "a third of either; going on with elliptic curves",
          100 * survey.minus_share, 100 * survey.plus_share));
    }
    return std::nullopt;
  }

  // A composite should cost little, so the test comes first, on the FFT. But the proof of a prime
  // k 2^e + 1 or k 2^e - 1 is one power, and then the test is needed only if that fails.
  std::optional<Proof> from_factors(bool is_likely_prime) {
    bool is_tested =
        !is_likely_prime || !is_proved_by_one_power(n_) || factor_evidence(n_, executor_);
    if (auto composite = is_tested ? refutation() : std::nullopt) return composite;
    const std::optional<NeighbourPlan> plan = choose_plan();
    if (!plan) return std::nullopt;
    // After the test, a step that the checker refuses means a fault, or else a composite that has
    // passed it.
    constexpr int most_attempts = 3;
    unsigned long parameter = 2;
    for (int attempt = 0; attempt < most_attempts; ++attempt, ++faults_) {
      const std::optional<Step> step =
          find_neighbour_step(n_, *plan, parameter, arithmetic_, executor_);
      if (!step) break;
      auto checked = check_once({*step});
      if (!std::holds_alternative<PartialProof>(checked)) {
        if (auto composite = std::exchange(is_tested, true) ? std::nullopt : refutation()) {
          return composite;
        }
        continue;
      }
      auto outcome = complete(std::get<PartialProof>(std::move(checked)), {*step}, options_.given);
      if (Proof* proof = std::get_if<Proof>(&outcome)) return std::move(*proof);
      break;
    }
    warn("the proof by N-1 or N+1 does not pass the checker; going on with elliptic curves");
    return std::nullopt;
  }

  const Integer& n_;
  const ProveOptions& options_;
  Role role_;
  unsigned threads_;
  Arithmetic arithmetic_;
  Executor executor_;
  Stopwatch clock_;
  double last_report_ = 0;
  std::size_t faults_ = 0;
  std::map<Integer, Proof> proofs_;  // of the open numbers
  double seconds_below_ = 0;         // in those
  double cpu_seconds_below_ = 0;
};

}  // namespace

std::optional<Proof> prove_by_neighbours(const Integer& n, const ProveOptions& options,
                                         bool is_likely_prime) {
  if (is_terminal(n) ||
      (options.method == ProofMethod::ecpp && options.given.other_steps.empty())) {
    return std::nullopt;
  }
  std::optional<Proof> proof =
      NeighbourProof(n, options, NeighbourProof::Role::asked_for).run(is_likely_prime);
  return proof ? std::move(*proof) : prove_by_chain(n, options);
}

}  // namespace tbb_ecpp
