#include "prover/graph/level_queues.hpp"

#include <algorithm>
#include <utility>

#include "costs/task_sizes.hpp"
#include "costs/tuning.hpp"
#include "search/merged_primes.hpp"

namespace tbb_ecpp {

LevelQueues::LevelQueues(const Integer& n, const StepModel& model, const Means& means,
                         const Tables& tables, const Integer& sylow_generator)
    : Level(n, model.plan, tables.class_numbers(), sylow_generator),
      model_(model),
      means_(means),
      tables_(tables),
      lane_bytes_(lane_task_bytes(means.arithmetic, model.bits)),
      early_margin_(early_margin(model)),
      junction_({"level", model.bits}) {}

void LevelQueues::resume(std::atomic<unsigned>& board, bool hold_tests, Task* cause) {
  const auto held = junction_.lock();
  if (board_ == nullptr && cause != nullptr) cause->footprint.add_to(origin_);
  if (context_.stop_requested()) context_ = {};
  board_ = &board;
  holds_tests_ = hold_tests;
  publish();
}

void LevelQueues::suspend(double gain_to_beat) {
  const auto held = junction_.lock();
  if (board_ != nullptr) *std::exchange(board_, nullptr) = 0;
  offers_ = 0;
  context_.request_stop();
  for (Test& test : tests_) {
    if (test.net_gain <= gain_to_beat) test.context.request_stop();
  }
}

std::size_t LevelQueues::orders_to_take() const {
  return orders_a_task(model_, orders_waiting(), !discriminants_drained());
}

void LevelQueues::publish() {
  if (board_ == nullptr) return;
  offers_ = 0;
  const auto offer_if = [this](bool condition, auto offer) {
    offers_ |= condition ? offer.bit : 0;
  };
  offer_if(has_roots_to_take(), offers::square_roots);
  offer_if(orders_to_take() > 0, offers::orders);
  offer_if(has_discriminants(discriminants_a_task_), offers::discriminants);
  if (!orders_drained()) {
    offer_if(!holds_tests_ && has_cofactor(early_margin_), offers::early_tests);
  } else if (has_cofactor(0)) {
    offer_if(!holds_tests_, offers::tests);
  } else if (tests_out() > 0) {
    const double primes_awaited =
        plan().prime_probability * static_cast<double>(tests_out() * model_.test_lanes);
    offer_if(primes_awaited < tuning::most_primes_awaited && !is_barren(), offers::early_round);
  } else {
    offer_if(has_composites(), offers::composites);
    offer_if(!has_composites(), offers::round);
  }
  if (*board_ != offers_) *board_ = offers_;
}

// The inputs are the stages whose results the task uses.
void LevelQueues::describe(Task& task, Stage stage, std::size_t items,
                           std::initializer_list<Stage> inputs) const {
  task.stage = stage;
  task.items = items;
  task.bytes = lane_bytes_;
  task.stop = context_.get_token();
  task.footprint.wait_for(origin_);
  for (const Stage input : inputs)
    task.footprint.wait_for(joins_.at(static_cast<std::size_t>(input)));
}

void LevelQueues::accept(RoundTask& task, News& /*news*/) {
  if (const auto& round = task.work.round)
    discriminants_a_task_ = discriminants_a_task(model_, round->discriminants.size());
  Level::put(task.work);
}

void LevelQueues::accept(TestTask& task, News& news) {
  std::swap(*std::ranges::find(tests_, &task, &Test::task), tests_.back());
  tests_.pop_back();
  news.links = Level::put(task.work);
  news.any = !news.links.empty() || tests_.empty();
}

void LevelQueues::fill(RoundTask& task) {
  task.work = take_round();
  describe(task, Stage::discriminants, 1, {Stage::smooth_parts, Stage::probable_primes});
  task.footprint.wait_for(tables_.join(Stage::class_numbers));
}

// Started roots are counted already, and wait for other roots' tasks.
void LevelQueues::fill(SquareRootTask& task) {
  task.work = take_roots(roots_a_task(model_));
  const bool started = task.work.kind == SquareRootWork::Kind::finish;
  describe(task, Stage::square_roots, started ? 0 : task.work.places.size(),
           {started ? Stage::square_roots : Stage::discriminants});
  task.lanes = plan().root_lanes;
}

void LevelQueues::fill(CornacchiaTask& task) {
  task.work = take_discriminants(discriminants_a_task_);
  const std::size_t count = task.work.discriminants.size();
  describe(task, Stage::cornacchia, count, {Stage::discriminants, Stage::square_roots});
  task.bytes = cornacchia_bytes(model_.bits, count, task.work.roots.size());
}

void LevelQueues::fill(SmoothingTask& task) {
  task.work = take_orders(orders_to_take());
  describe(task, Stage::smooth_parts, task.work.orders.size(), {Stage::cornacchia});
  task.footprint.wait_for(tables_.join(Stage::prime_products));
  task.bytes = smoothing_cost_of(task.items).bytes;
  task.helper_bytes = task.bytes / 2;
}

void LevelQueues::fill(TestTask& task) {
  task.work = take_cofactors(model_.test_lanes);
  describe(task, Stage::probable_primes, task.work.cofactors.size(),
           {Stage::discriminants, Stage::smooth_parts, Stage::factoring});
  task.lanes = model_.test_lanes;
  task.bytes /= 4;  // a power of 2 needs no table
  tests_.push_back({&task, task.work.cofactors.front().net_gain, {}});
  task.stop = tests_.back().context.get_token();
}

void LevelQueues::fill(FactoringTask& task) {
  task.work = take_composites(model_.test_lanes);
  describe(task, Stage::factoring, task.work.composites.size(), {Stage::probable_primes});
  task.lanes = model_.test_lanes;
}

std::span<const PrimeProduct> LevelQueues::primes() const {
  return merged_primes_within(tables_.primes(), plan().smoothness_bound);
}

SmoothingCost LevelQueues::smoothing_cost_of(std::size_t orders) const {
  return smoothing_cost(
      means_.arithmetic,
      {model_.bits, orders, static_cast<double>(primes().back().range.end), means_.merged_width});
}

void run_round(RoundTask& task, const Executor& executor) {
  task.work.run(executor);
}

void run_square_roots(SquareRootTask& task, const Executor& executor) {
  task.work.run(task.level->n(), task.level->arithmetic(), executor);
}

void run_cornacchia(CornacchiaTask& task, const Executor& executor) {
  task.work.run(task.level->n(), task.level->arithmetic(), executor);
}

void run_smooth_parts(SmoothingTask& task, const Executor& executor) {
  const LevelQueues& level = *task.level;
  task.work.run(level.n(), level.plan(), level.arithmetic(), {level.primes()}, executor);
}

void run_tests(TestTask& task, const Executor& executor) {
  task.work.run(task.level->arithmetic(), executor);
}

void run_factoring(FactoringTask& task, const Executor& executor) {
  task.work.run(task.level->n(), task.level->plan(), task.level->arithmetic(), executor);
}

}  // namespace tbb_ecpp
