#include "prover/graph/proof_pool.hpp"

#include <algorithm>
#include <cmath>

#include "costs/search_costs.hpp"
#include "lanes/integer.hpp"

namespace tbb_ecpp {
namespace {

// Each may have a file open, and a process seldom gets more than 1,024.
constexpr std::size_t most_proofs = 512;
// Numbers of many sizes may never fill a cohort.
constexpr std::size_t most_waiting = 2 * most_proofs_in_cohort;
// A cohort does not wait for the test of a larger number.
constexpr std::size_t quickly_tested_bits = 16'000;

}  // namespace

thread_local std::size_t ProofPool::home_seat = 0;

struct ProofPool::Member : ProofRun {
  using ProofRun::ProofRun;

  std::size_t bits = bit_length(n());
  std::function<void(ProofOutcome)> on_end;
  // Of its test, and of its wait or its cohort. Without any it is finished.
  unsigned holds = 0;
  Seat* seat = nullptr;
  bool is_overdue = false;
  std::optional<std::stop_callback<std::function<void()>>> on_stop;
};

class ProofPool::Change {
 public:
  explicit Change(ProofPool& pool) : pool_(pool), lock_(pool.mutex_) {}
  Change(const Change&) = delete;
  Change& operator=(const Change&) = delete;

  ~Change() {
    const auto set = [](std::atomic<bool>& flag, bool value) {
      if (flag != value) flag = value;
    };
    set(pool_.has_test_, !pool_.untested_.empty());
    set(pool_.has_waiting_, !pool_.waiting_.empty());
    set(pool_.has_finished_, !pool_.finished_.empty());
    set(pool_.wants_more_, pool_.has_room() && pool_.waiting_.size() < most_waiting &&
                               pool_.members_.size() < most_proofs);
  }

 private:
  ProofPool& pool_;
  std::scoped_lock<TracedMutex> lock_;
};

ProofPool::ProofPool(Scheduler& scheduler, Settings settings)
    : scheduler_(scheduler),
      settings_(std::move(settings)),
      host_{settings_.arithmetic, scheduler, settings_.budget, settings_.callbacks,
            [this](ProofRun& proof) { on_halt(static_cast<Member&>(proof)); }},
      seats_(std::min<std::size_t>(most_proofs, std::max(settings_.threads, machine_cores()))) {}

bool ProofPool::is_proving(const Integer& n) const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(numbers_, [&](const Integer* number) { return *number == n; });
}

// Two proofs of one number would fight over its checkpoint.
bool ProofPool::enter(const Integer& n, const ProveOptions& options, bool lone,
                      std::function<void(ProofOutcome)> on_end) {
  {
    const std::scoped_lock lock(mutex_);
    if (std::ranges::any_of(numbers_, [&](const Integer* other) { return *other == n; }))
      return false;
    numbers_.push_back(&n);
  }
  std::shared_ptr<Member> member;
  try {
    member = std::make_shared<Member>(n, options, host_, lone);
    require_budget(settings_.arithmetic, member->bits, settings_.threads, settings_.budget, !lone);
    member->on_end = std::move(on_end);
    member->on_stop.emplace(
        options.stop, [&proof = *member] { proof.halt(std::make_exception_ptr(Cancelled())); });
    const std::scoped_lock lock(mutex_);
    for (auto* list : {&untested_, &waiting_, &finished_}) list->reserve(2 * numbers_.size());
    members_.push_back(member);
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    std::erase(numbers_, &n);
    throw;
  }
  queue(*member);
  return true;
}

// A stop may have come before anyone could pass it on to this proof.
void ProofPool::queue(Member& member) {
  if (scheduler_.halted().stop_requested()) member.note_cause(scheduler_.cause());
  if (member.options().stop.stop_requested())
    member.note_cause(std::make_exception_ptr(Cancelled()));
  const bool needs_test = !member.checkpoint().has_passed_test();
  const Change change(*this);
  if (member.is_halted()) return finished_.push_back(&member);
  if (needs_test) {
    untested_.push_back(&member);
    count_test(member, 1);
    ++member.holds;
  }
  if (!needs_test || member.is_lone()) {
    waiting_.push_back(&member);
    ++member.holds;
  }
}

void ProofPool::count_test(const Member& member, int change) {
  tests_ += change;
  if (member.bits > quickly_tested_bits) slow_tests_ += change;
}

void ProofPool::let_go(Member& member) {
  if (--member.holds == 0) finished_.push_back(&member);
}

void ProofPool::on_halt(Member& member) {
  {
    const Change change(*this);
    if (std::erase(waiting_, &member) > 0) let_go(member);
    if (std::erase(untested_, &member) > 0) {
      count_test(member, -1);
      let_go(member);
    }
  }
  if (Cohort* cohort = member.cohort()) cohort->review();
}

std::shared_ptr<ProofTask> ProofPool::take_test() {
  auto task = std::make_shared<ProofTask>();
  const Change change(*this);
  if (untested_.empty()) return nullptr;
  Member& member = *untested_.front();
  task->shares.push_back({&member, 1});
  untested_.erase(untested_.begin());
  task->set_stage(Stage::probable_primes);
  task->bytes = task->helper_bytes = lane_task_bytes(settings_.arithmetic, member.bits);
  task->stop = member.halted();
  return task;
}

void ProofPool::put_test(const ProofTask& task) {
  auto& member = static_cast<Member&>(*task.shares.front().proof);
  const Change change(*this);
  count_test(member, -1);
  member.is_lone() || member.is_halted() ? let_go(member) : waiting_.push_back(&member);
}

bool ProofPool::has_room() const {
  return in_use_.threads < std::min<std::size_t>(scheduler_.threads(), seats_.size());
}

std::size_t ProofPool::full_cohort(std::size_t bits) const {
  const std::size_t by_files =
      std::max<std::size_t>(most_proofs / settings_.threads, most_proofs_in_cohort / 4);
  const std::size_t by_memory =
      bytes_for_proofs(bits, settings_.threads, settings_.budget) / proof_bytes(bits);
  const std::size_t by_time = proofs_worth_a_cohort(settings_.arithmetic, bits, settings_.threads);
  return std::max<std::size_t>(std::min({by_files, by_memory, by_time}), 1);
}

// The proof that has waited longest, with others of its size. Nothing if they should wait for more.
std::vector<ProofPool::Member*> ProofPool::next_cohort(const Outlook& outlook) const {
  if (waiting_.empty() || !has_room()) return {};
  const std::size_t bits = waiting_.front()->bits;
  const std::size_t full = full_cohort(bits);
  const bool can_wait = (outlook.has_next || tests_ > 0) && slow_tests_ == 0 &&
                        waiting_tasks_ == 0 && wants_more_ && !waiting_.front()->is_lone() &&
                        !waiting_.front()->is_overdue;
  if (can_wait && waiting_.size() < full) return {};
  std::vector<Member*> members;
  for (Member* member : waiting_) {
    const auto [least, most] = std::minmax(bits, member->bits);
    if (members.size() < full && 5 * least >= 4 * most) members.push_back(member);
  }
  if (can_wait && members.size() < full) return {};
  const std::size_t bytes = in_use_.bytes + members.size() * proof_bytes(bits);
  if (in_use_.threads > 0 && bytes > bytes_for_proofs(bits, settings_.threads, settings_.budget))
    return {};
  return members;
}

// Later lines may take hours to compute. One thread must not go by the clock, or its certificates
// would differ from run to run.
void ProofPool::end_long_waits() {
  const std::scoped_lock lock(mutex_);
  for (Member* member : waiting_) {
    const double patience = 1 + rough_proof_seconds(settings_.arithmetic, member->bits);
    if (settings_.threads > 1 && !member->is_overdue && member->seconds() > patience)
      has_overdue_ = member->is_overdue = true;
  }
}

std::shared_ptr<ProofTask> ProofPool::take_overdue() {
  return has_overdue_.exchange(false) ? std::make_shared<ProofTask>() : nullptr;
}

void ProofPool::start_cohorts() {
  if (!has_waiting_) return;
  const std::scoped_lock lock(starting_mutex_);
  while (start_cohort()) {
  }
}

// A cohort counts on the threads that end it in good time, or at the end of a list on its share of
// all. Any thread that has nothing else to do helps it.
bool ProofPool::start_cohort() {
  const Outlook outlook = settings_.outlook();
  std::vector<ProofRun*> proofs;
  ProofSize size{0, 0, settings_.chain};
  Seat* seat = nullptr;
  unsigned threads = 0;
  {
    const Change change(*this);
    const std::vector<Member*> members = next_cohort(outlook);
    if (members.empty()) return false;
    proofs.assign(members.begin(), members.end());
    seat = &*std::ranges::find(seats_, 0, &Seat::proofs);
    home_seat = seat - seats_.data();
    if (!seat->cohort) {
      seat->cohort = std::make_unique<Cohort>(home_seat, scheduler_.halted(), [this](auto& proof) {
        release(static_cast<Member&>(proof));
      });
      ++seats_used_;
    }
    for (Member* member : members) {
      std::erase(waiting_, member);
      member->seat = seat;
      size.bits = std::max(size.bits, member->bits);
      size.search_bits = std::max(size.search_bits, member->search_bits());
    }
    const double each = rough_proof_seconds(settings_.arithmetic, size.bits);
    const double later =
        static_cast<double>(outlook.numbers) + static_cast<double>(waiting_.size() + tests_);
    seat->proofs = proofs.size();
    seat->seconds = each * static_cast<double>(proofs.size());
    seat->bytes = proofs.size() * proof_bytes(size.bits);
    const double others = members.front()->is_lone() ? 0 : in_use_.seconds + each * later;
    threads = seat->threads = threads_for_cohort(seat->seconds, others, settings_.threads);
    in_use_.threads += threads;
    in_use_.seconds += seat->seconds;
    in_use_.bytes += seat->bytes;
  }
  std::shared_ptr<const CohortPlan> plan;
  const std::exception_ptr error = error_of([&] {
    const CohortSize cohort{static_cast<unsigned>(proofs.size()), threads};
    plan = plan_for(size, proofs.front()->is_lone() ? std::nullopt : std::optional(cohort));
  });
  for (std::size_t i = 0; error && i < proofs.size(); ++i) {
    proofs[i]->note_cause(error);
    release(static_cast<Member&>(*proofs[i]));
  }
  if (!error) seat->cohort->start(std::move(plan), threads, proofs);
  return true;
}

// The tables are made anew only for a number that wants much more of them. Older ones stay for as
// long as a cohort uses them.
std::shared_ptr<const CohortPlan> ProofPool::plan_for(const ProofSize& size,
                                                      const std::optional<CohortSize>& cohort) {
  Resources resources =
      plan_resources(settings_.arithmetic, size, settings_.threads, settings_.budget, cohort);
  if (tables_ && !outgrows(resources, tables_->resources(), tables_.use_count() > 1)) {
    use_tables_of(resources, tables_->resources());
  } else {
    if (tables_) cover_tables_of(resources, tables_->resources());
    tables_.reset();
    all_tables_.push_back(tables_ = std::make_shared<Tables>(resources));
  }
  std::size_t older_bytes = 0;
  std::erase_if(all_tables_, [&](const std::weak_ptr<Tables>& entry) {
    const std::shared_ptr<Tables> tables = entry.lock();
    if (tables && tables != tables_) older_bytes += table_bytes(tables->resources());
    return !tables;
  });
  heap_bytes_ = resources.heap_bytes;
  scheduler_.set_memory(resources.task_bytes - std::min(older_bytes, resources.task_bytes / 2));
  return std::make_shared<const CohortPlan>(std::move(resources), tables_);
}

void ProofPool::review_cohorts() {
  for (std::size_t i = 0; i < seats_used_; ++i) seats_[i].cohort->review();
}

void ProofPool::release(Member& member) {
  const Change change(*this);
  if (Seat& seat = *member.seat; --seat.proofs == 0) {
    in_use_.threads -= seat.threads;
    in_use_.seconds = std::max(in_use_.seconds - seat.seconds, 0.0);
    in_use_.bytes -= seat.bytes;
  }
  let_go(member);
}

std::shared_ptr<ProofTask> ProofPool::take_finished() {
  auto task = std::make_shared<ProofTask>();
  const Change change(*this);
  if (finished_.empty()) return nullptr;
  task->shares.push_back({finished_.front(), 1});
  task->name = "closing";
  finished_.erase(finished_.begin());
  return task;
}

// A contradiction may have come from the tables, so a proof that starts again gets new ones.
void ProofPool::close(const ProofTask& task) {
  auto& member = static_cast<Member&>(*task.shares.front().proof);
  ProofOutcome outcome;
  try {
    std::optional<Proof> proof = member.close();
    if (!proof) {
      const std::scoped_lock lock(starting_mutex_);
      tables_.reset();
      return queue(member);
    }
    proof->threads = settings_.threads;
    proof->kernel = settings_.arithmetic.kernel();
    outcome = std::move(*proof);
  } catch (...) {
    outcome = std::current_exception();
  }
  member.on_stop.reset();
  member.free();
  const std::function<void(ProofOutcome)> on_end = std::move(member.on_end);
  std::shared_ptr<Member> last_owner;
  {
    const Change change(*this);
    const auto place = std::ranges::find(members_, &member, &std::shared_ptr<Member>::get);
    last_owner = std::move(*place);
    members_.erase(place);
    std::erase(numbers_, &member.n());
  }
  on_end(std::move(outcome));
}

std::vector<std::shared_ptr<ProofRun>> ProofPool::proofs() const {
  const std::scoped_lock lock(mutex_);
  return {members_.begin(), members_.end()};
}

}  // namespace tbb_ecpp
