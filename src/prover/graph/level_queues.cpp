#include "prover/graph/level_queues.hpp"

#include <algorithm>
#include <utility>

#include "costs/task_sizes.hpp"
#include "costs/tuning.hpp"
#include "lanes/integer.hpp"
#include "search/merged_primes.hpp"

namespace tbb_ecpp {

LevelQueues::LevelQueues(const Integer& n, const CohortPlan& plan, const StepModel& model,
                         const Integer& sylow_generator)
    : Level(n, model.plan, plan.tables().class_numbers(), sylow_generator),
      plan_(plan),
      model_(model),
      bits_(bit_length(n)),
      lanes_(arithmetic().lanes(model.bits, {.exact = false})),
      early_margin_(early_margin(model)) {}

void LevelQueues::resume(bool hold_tests) {
  if (!std::exchange(active_, true)) Trace::add_to(origin_);
  if (context_.stop_requested()) context_ = {};
  holds_tests_ = hold_tests;
  update_offers();
}

void LevelQueues::suspend(double gain_to_beat) {
  // Each of its tests that ends comes here again, so the others are not looked at for nothing.
  if (!std::exchange(active_, false) && gain_to_beat <= gain_beaten_) return;
  gain_beaten_ = gain_to_beat;
  offers_ = 0;
  context_.request_stop();
  for (Test& test : tests_) {
    if (test.net_gain <= gain_to_beat) test.context.request_stop();
  }
}

std::size_t LevelQueues::capacity(unsigned offer) const {
  if (offer == offers::orders) return is_shared() ? model_.orders_per_batch : supply(offer);
  if (offer != offers::square_roots) return is_shared() ? lanes_ : model_.test_lanes;
  const std::size_t roots = roots_per_task(model_);
  return is_shared() ? (roots + lanes_ - 1) / lanes_ * lanes_ : roots;
}

std::size_t LevelQueues::supply(unsigned offer) const {
  if (offer == offers::square_roots) return root_lanes_wanted();
  if (offer != offers::orders) return 1;
  return orders_per_task(model_, orders_waiting(), !discriminants_drained());
}

// A level that shares its lanes has others to fill them. So it tests one cofactor at a time, and
// its roots wait for their generator.
void LevelQueues::update_offers() {
  offers_ = 0;
  if (!active_) return;
  const auto offer_if = [this](bool condition, unsigned offer) {
    offers_ |= condition ? offer : 0;
  };
  offer_if(has_roots_to_take() && !(is_shared() && seeks_generator()), offers::square_roots);
  offer_if(supply(offers::orders) > 0, offers::orders);
  offer_if(has_discriminants(discriminants_per_task_), offers::discriminants);
  if (!orders_drained()) {
    offer_if(!holds_tests_ && has_cofactor(early_margin_), offers::early_tests);
  } else if (has_cofactor(0)) {
    offer_if(!holds_tests_, is_shared() && tests_out() > 0 ? offers::early_tests : offers::tests);
  } else if (tests_out() > 0) {
    const double primes_awaited =
        plan().prime_probability * static_cast<double>(tests_out() * model_.test_lanes);
    offer_if(primes_awaited < tuning::most_primes_awaited && !is_barren(), offers::early_round);
  } else {
    offer_if(has_composites(), offers::composites);
    offer_if(!has_composites(), offers::round);
  }
}

// The inputs are the stages whose results the task uses.
void LevelQueues::describe(ProofTask& task, Stage stage, std::initializer_list<Stage> inputs) {
  task.set_stage(stage);
  task.bytes = std::max(task.bytes, lane_task_bytes(arithmetic(), model_.bits));
  task.stop = context_.get_token();
  Trace::wait_for(origin_);
  for (const Stage input : inputs) Trace::wait_for(joins_.at(static_cast<std::size_t>(input)));
  update_offers();
}

LevelQueues::News LevelQueues::put(SearchWork& work, const ProofTask& task) {
  News news;
  const double expected = best_expected_gain();
  if (const auto* planned = std::get_if<RoundWork>(&work); planned != nullptr && planned->round)
    discriminants_per_task_ = discriminants_per_task(model_, planned->round->work());
  if (auto* tested = std::get_if<TestWork>(&work)) {
    std::swap(*std::ranges::find(tests_, &task, &Test::task), tests_.back());
    tests_.pop_back();
    news.links = Level::put(*tested);
    news.any = !news.links.empty() || tests_.empty();
  } else {
    std::visit([this](auto& unit) { Level::put(unit); }, work);
  }
  // The best level stays the best when it expects more.
  news.any |= best_expected_gain() < expected || (!active_ && best_expected_gain() > expected);
  Trace::add_to(joins_.at(static_cast<std::size_t>(task.stage)));
  update_offers();
  return news;
}

std::size_t LevelQueues::take(unsigned offer, SearchWork& work, ProofTask& task,
                              std::size_t count) {
  switch (offer) {
    case offers::square_roots:
      return fill(work.emplace<SquareRootWork>(), task, count);
    case offers::orders:
      return fill(work.emplace<SmoothingWork>(), task, count);
    case offers::discriminants:
      return fill(work.emplace<CornacchiaWork>(), task);
    case offers::tests:
    case offers::early_tests:
      return fill(work.emplace<TestWork>(), task, count);
    case offers::composites:
      return fill(work.emplace<FactoringWork>(), task);
    default:
      return fill(work.emplace<RoundWork>(), task);
  }
}

std::size_t LevelQueues::fill(RoundWork& work, ProofTask& task) {
  work = take_round();
  describe(task, Stage::discriminants, {Stage::smooth_parts, Stage::probable_primes});
  Trace::wait_for(plan_.tables().join(Stage::class_numbers));
  return 1;
}

// Started roots wait for other roots' tasks.
std::size_t LevelQueues::fill(SquareRootWork& work, ProofTask& task, std::size_t count) {
  using Kind = SquareRootWork::Kind;
  work = take_roots(count);
  const bool started = work.kind == Kind::finish;
  describe(task, Stage::square_roots, {started ? Stage::square_roots : Stage::discriminants});
  task.lanes = is_shared() ? lanes_ : plan().root_lanes;
  return work.lanes;
}

std::size_t LevelQueues::fill(CornacchiaWork& work, ProofTask& task) {
  work = take_discriminants(discriminants_per_task_);
  describe(task, Stage::cornacchia, {Stage::discriminants, Stage::square_roots});
  task.bytes = cornacchia_bytes(model_.bits, work.discriminants.size());
  return work.discriminants.size();
}

std::size_t LevelQueues::fill(SmoothingWork& work, ProofTask& task, std::size_t count) {
  work = take_orders(count);
  describe(task, Stage::smooth_parts, {Stage::cornacchia});
  Trace::wait_for(plan_.tables().join(Stage::prime_products));
  return work.orders.size();
}

std::size_t LevelQueues::fill(TestWork& work, ProofTask& task, std::size_t count) {
  work = take_cofactors(count);
  tests_.push_back({&task, work.cofactors.front().net_gain, {}});
  describe(task, Stage::probable_primes,
           {Stage::discriminants, Stage::smooth_parts, Stage::factoring});
  task.lanes = capacity(offers::tests);
  task.bytes /= 4;  // a power of 2 needs no table
  task.stop = tests_.back().context.get_token();
  return work.cofactors.size();
}

std::size_t LevelQueues::fill(FactoringWork& work, ProofTask& task) {
  task.lanes = capacity(offers::tests);
  work = take_composites(task.lanes);
  describe(task, Stage::factoring, {Stage::probable_primes});
  return work.composites.size();
}

std::span<const PrimeProduct> LevelQueues::primes() const {
  return merged_primes_within(plan_.tables().primes(), plan().smoothness_bound);
}

SmoothingCost LevelQueues::smoothing_cost_of(std::size_t orders) const {
  return smoothing_cost(arithmetic(),
                        {model_.bits, orders, static_cast<double>(primes().back().range.end),
                         plan_.limits().merged_width});
}

}  // namespace tbb_ecpp
