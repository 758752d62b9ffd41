// The proofs that are under way. Each has its number tested, waits for others of its size, runs in
// a cohort, and is closed. The pool decides how many run at once, and gives them the tables.
#pragma once

#include <memory>
#include <vector>

#include "prover/batch.hpp"
#include "prover/graph/cohort.hpp"
#include "prover/proof_run.hpp"
#include "system/scheduler.hpp"

namespace tbb_ecpp {

// Safe to share between threads.
class ProofPool {
 public:
  // What the list still holds.
  struct Outlook {
    std::size_t numbers = 0;  // at most
    bool has_next = false;    // that can enter before any proof has ended
  };
  struct Settings {
    const Arithmetic& arithmetic;
    unsigned threads;
    std::size_t budget;
    ChainLength chain;
    std::mutex& callbacks;
    std::function<Outlook()> outlook;
  };

  ProofPool(Scheduler& scheduler, Settings settings);

  // The references last until `on_end` is called. False if n is being proved already. It throws
  // what keeps the proof from starting.
  bool enter(const Integer& n, const ProveOptions& options, bool lone,
             std::function<void(ProofOutcome)> on_end);
  [[nodiscard]] bool is_proving(const Integer& n) const;
  // Whether a thread would be better spent on the next number than on the cohorts that run.
  [[nodiscard]] bool wants_more() const { return wants_more_; }
  // Starts the cohorts that are due. It is called after each change to the pool or to the outlook.
  void start_cohorts();
  // For the thread that goes by the clock. It leaves a task on offer, which starts those cohorts.
  void end_long_waits();
  [[nodiscard]] bool has_overdue() const { return has_overdue_; }
  std::shared_ptr<ProofTask> take_overdue();
  // While a task waits for a proof, no cohort waits for more.
  void count_waiting_task(int change) { waiting_tasks_ += change; }

  // The tests of n, and the ends of the proofs.
  [[nodiscard]] bool has_test() const { return has_test_; }
  std::shared_ptr<ProofTask> take_test();
  void put_test(const ProofTask& task);
  [[nodiscard]] bool has_finished_proof() const { return has_finished_; }
  std::shared_ptr<ProofTask> take_finished();
  void close(const ProofTask& task);

  // The first of the cohorts that passes the test, from the one that this thread last worked in.
  // Unless it may look `anywhere`, there is no other.
  template <class Test>
  Cohort* find_cohort(bool anywhere, const Test& test) const {
    const std::size_t count = seats_used_;
    for (std::size_t i = anywhere ? 1 : 0; i < (anywhere ? count : std::min<std::size_t>(count, 1));
         ++i) {
      Cohort& cohort = *seats_[(home_seat + i) % count].cohort;
      if (test(cohort)) return &cohort;
    }
    return nullptr;
  }
  // A table has grown, which all may have waited for.
  void review_cohorts();

  [[nodiscard]] std::vector<std::shared_ptr<ProofRun>> proofs() const;
  [[nodiscard]] std::size_t heap_bytes() const { return heap_bytes_; }  // of the latest plan

 private:
  struct Seat {
    std::unique_ptr<Cohort> cohort;
    std::size_t proofs = 0;  // that it has not released
    unsigned threads = 0;
    double seconds = 0;
    std::size_t bytes = 0;
  };
  struct Member;
  // Holds the lock, and at its end brings the flags up to date.
  class Change;

  void queue(Member& member);
  void on_halt(Member& member);
  void count_test(const Member& member, int change);
  void let_go(Member& member);
  void release(Member& member);
  [[nodiscard]] std::vector<Member*> next_cohort(const Outlook& outlook) const;
  [[nodiscard]] std::size_t full_cohort(std::size_t bits) const;
  [[nodiscard]] bool has_room() const;
  bool start_cohort();
  std::shared_ptr<const CohortPlan> plan_for(const ProofSize& size,
                                             const std::optional<CohortSize>& cohort);

  static thread_local std::size_t home_seat;

  Scheduler& scheduler_;
  Settings settings_;
  ProofRun::Host host_;

  mutable TracedMutex mutex_{{"pool"}};
  std::vector<const Integer*> numbers_;  // of the members, and of those that are being made
  std::vector<std::shared_ptr<Member>> members_;
  std::vector<Member*> untested_, waiting_, finished_;  // each with room for all members
  int tests_ = 0, slow_tests_ = 0;                      // of n, that are not over
  std::vector<Seat> seats_;
  Seat in_use_;  // the sums over them

  std::mutex starting_mutex_;  // for this group
  std::vector<std::weak_ptr<Tables>> all_tables_;
  std::shared_ptr<Tables> tables_;

  alignas(cache_line_bytes) std::atomic<std::size_t> seats_used_ = 0, heap_bytes_ = 0;
  std::atomic<bool> wants_more_ = true, has_test_ = false, has_waiting_ = false,
                    has_finished_ = false, has_overdue_ = false;
  std::atomic<int> waiting_tasks_ = 0;
};

}  // namespace tbb_ecpp
