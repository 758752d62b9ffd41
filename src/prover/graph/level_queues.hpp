// A level in the graph: which kinds of task its queues have on offer, how much of each goes into a
// task, and its cancellation context.
#pragma once

#include <array>
#include <memory>
#include <variant>

#include "costs/search_costs.hpp"
#include "prover/graph/cohort_plan.hpp"
#include "search/level.hpp"

namespace tbb_ecpp {

// Kinds of task, as bits of a mask.
namespace offers {
inline constexpr unsigned square_roots = 1 << 0;
inline constexpr unsigned orders = 1 << 1;
inline constexpr unsigned discriminants = 1 << 2;
// These wait for the whole round, since the best of all its cofactors should go first.
inline constexpr unsigned tests = 1 << 3;
inline constexpr unsigned composites = 1 << 4;
inline constexpr unsigned round = 1 << 5;
// Speculation: very good cofactors before the round is over, and the next round during the last
// tests of this one.
inline constexpr unsigned early_tests = 1 << 6;
inline constexpr unsigned early_round = 1 << 7;
}  // namespace offers

using SearchWork =
    std::variant<RoundWork, SquareRootWork, CornacchiaWork, SmoothingWork, TestWork, FactoringWork>;

// One caller at a time, but for the functions of the first group.
class LevelQueues : public Level {
 public:
  // The plan and the model outlive it.
  LevelQueues(const Integer& n, const CohortPlan& plan, const StepModel& model,
              const Integer& sylow_generator = 0);

  [[nodiscard]] std::size_t bits() const { return bits_; }
  [[nodiscard]] const StepModel& model() const { return model_; }
  [[nodiscard]] const Arithmetic& arithmetic() const { return plan_.limits().arithmetic; }
  [[nodiscard]] std::span<const PrimeProduct> primes() const;
  [[nodiscard]] SmoothingCost smoothing_cost_of(std::size_t orders) const;

  void resume(bool hold_tests);
  // Offers nothing more, and cancels its tasks, but for the tests of cofactors above that net gain.
  void suspend(double gain_to_beat);
  [[nodiscard]] unsigned offers() const { return offers_; }

  // Roots, orders and tests of several levels can go into one task. For such an offer, these are
  // the items of a full task, and those that this level has for it.
  [[nodiscard]] std::size_t capacity(unsigned offer) const;
  [[nodiscard]] std::size_t supply(unsigned offer) const;

  // Takes work that is on offer, describes the task as if it had no other, and returns the items.
  // Of those three kinds, they are at most `count`.
  std::size_t take(unsigned offer, SearchWork& work, ProofTask& task, std::size_t count);

  // What the frontier should hear of.
  struct News {
    bool any = false;
    std::vector<Link> links = {};
  };
  News put(SearchWork& work, const ProofTask& task);

 private:
  // Each test has a context of its own.
  struct Test {
    const Task* task;
    double net_gain;
    std::stop_source context;
  };

  std::size_t fill(SquareRootWork& work, ProofTask& task, std::size_t count);
  std::size_t fill(SmoothingWork& work, ProofTask& task, std::size_t count);
  std::size_t fill(TestWork& work, ProofTask& task, std::size_t count);
  std::size_t fill(RoundWork& work, ProofTask& task);
  std::size_t fill(CornacchiaWork& work, ProofTask& task);
  std::size_t fill(FactoringWork& work, ProofTask& task);
  void describe(ProofTask& task, Stage stage, std::initializer_list<Stage> inputs);
  [[nodiscard]] bool is_shared() const { return plan_.limits().sharers > 1; }
  void update_offers();

  const CohortPlan& plan_;
  const StepModel& model_;
  std::size_t bits_;
  std::size_t lanes_;
  double early_margin_;

  bool active_ = false;
  double gain_beaten_ = 0;  // by the last suspend()
  unsigned offers_ = 0;
  bool holds_tests_ = false;
  std::size_t discriminants_per_task_ = 1;
  std::stop_source context_;
  std::vector<Test> tests_;
  // For the trace: what led to the level, and the results of each stage.
  TraceId origin_ = 0;
  std::array<TraceId, stage_count> joins_{};
};

}  // namespace tbb_ecpp
