// A level in the graph: its queues under one lock, cut into tasks of the sizes that its model asks
// for, and its cancellation context.
#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "costs/search_costs.hpp"
#include "costs/step_model.hpp"
#include "prover/graph/junction.hpp"
#include "prover/graph/tables.hpp"
#include "search/level.hpp"

namespace tbb_ecpp {

class LevelQueues;

template <class Work>
struct SearchTask : Task {
  std::shared_ptr<LevelQueues> level;
  Work work;
};
using RoundTask = SearchTask<RoundWork>;
using SquareRootTask = SearchTask<SquareRootWork>;
using CornacchiaTask = SearchTask<CornacchiaWork>;
using SmoothingTask = SearchTask<SmoothingWork>;
using TestTask = SearchTask<TestWork>;
using FactoringTask = SearchTask<FactoringWork>;

void run_round(RoundTask& task, const Executor& executor);
void run_square_roots(SquareRootTask& task, const Executor& executor);
void run_cornacchia(CornacchiaTask& task, const Executor& executor);
void run_smooth_parts(SmoothingTask& task, const Executor& executor);
void run_tests(TestTask& task, const Executor& executor);
void run_factoring(FactoringTask& task, const Executor& executor);

// A kind of task that a level may have on offer, as a bit of a mask.
template <class Work>
struct Offer {
  unsigned bit;
};
namespace offers {
inline constexpr Offer<SquareRootWork> square_roots{1 << 0};
inline constexpr Offer<SmoothingWork> orders{1 << 1};
inline constexpr Offer<CornacchiaWork> discriminants{1 << 2};
// These wait for the whole round, since the best of all its cofactors should go first.
inline constexpr Offer<TestWork> tests{1 << 3};
inline constexpr Offer<FactoringWork> composites{1 << 4};
inline constexpr Offer<RoundWork> round{1 << 5};
// Speculation: very good cofactors before the round is over, and the next round during the last
// tests of this one.
inline constexpr Offer<TestWork> early_tests{1 << 6};
inline constexpr Offer<RoundWork> early_round{1 << 7};
}  // namespace offers

// Safe to share between threads.
class LevelQueues : public Level {
 public:
  // The references outlive it.
  LevelQueues(const Integer& n, const StepModel& model, const Means& means, const Tables& tables,
              const Integer& sylow_generator = 0);

  [[nodiscard]] const StepModel& model() const { return model_; }
  [[nodiscard]] const Arithmetic& arithmetic() const { return means_.arithmetic; }
  [[nodiscard]] std::span<const PrimeProduct> primes() const;
  [[nodiscard]] SmoothingCost smoothing_cost_of(std::size_t orders) const;

  // From now on it keeps the mask of its offers in `board`. The cause may be null.
  void resume(std::atomic<unsigned>& board, bool hold_tests, Task* cause);
  // Offers nothing more, and cancels its tasks, but for the tests of cofactors above that net gain.
  void suspend(double gain_to_beat);

  // Fills in a task whose level is this one. False if the offer no longer stands.
  template <class Work>
  bool take(Offer<Work> offer, SearchTask<Work>& task) {
    const auto held = junction_.admit(task);
    if ((offers_ & offer.bit) == 0) return false;
    fill(task);
    publish();
    return true;
  }

  // What the frontier should hear of.
  struct News {
    bool any = false;
    std::vector<Link> links = {};
  };
  template <class Work>
  News put(SearchTask<Work>& task) {
    News news;
    junction_.pass(task, [&] {
      const double expected = best_expected_gain();
      accept(task, news);
      // The best level stays the best when it expects more.
      news.any |=
          best_expected_gain() < expected || (board_ == nullptr && best_expected_gain() > expected);
      task.footprint.add_to(joins_.at(static_cast<std::size_t>(task.stage)));
      publish();
    });
    return news;
  }

 private:
  // Each test has a context of its own.
  struct Test {
    const Task* task;
    double net_gain;
    std::stop_source context;
  };

  void fill(RoundTask& task);
  void fill(SquareRootTask& task);
  void fill(CornacchiaTask& task);
  void fill(SmoothingTask& task);
  void fill(TestTask& task);
  void fill(FactoringTask& task);
  template <class Work>
  void accept(SearchTask<Work>& task, News& /*news*/) {
    Level::put(task.work);
  }
  void accept(RoundTask& task, News& news);
  void accept(TestTask& task, News& news);
  void describe(Task& task, Stage stage, std::size_t items,
                std::initializer_list<Stage> inputs) const;
  [[nodiscard]] std::size_t orders_to_take() const;
  void publish();

  StepModel model_;
  const Means& means_;
  const Tables& tables_;
  std::size_t lane_bytes_;
  double early_margin_;

  Junction junction_;
  std::atomic<unsigned>* board_ = nullptr;  // null while it is suspended
  unsigned offers_ = 0;
  bool holds_tests_ = false;
  std::size_t discriminants_a_task_ = 1;
  std::stop_source context_;
  std::vector<Test> tests_;
  // For the trace: what led to the level, and the results of each stage.
  TraceId origin_ = 0;
  std::array<TraceId, stage_count> joins_{};
};

}  // namespace tbb_ecpp
