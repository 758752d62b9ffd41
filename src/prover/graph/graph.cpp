// The picture in share/doc/architecture.md: six queues, each with an edge to each of its substeps
// and one back. Graph::offer_all() says in which order a free worker asks them.
#include "prover/graph/graph.hpp"

#include "prover/graph/nodes.hpp"
#include "system/allocation.hpp"

namespace tbb_ecpp {
namespace {

using enum Priority;
using Need = Construction::Need;
using CurveBatch = Packer::BatchTask;

// Putting a task's results away may end its proof, so that time is counted with the next task.
thread_local double planning_seconds = 0;

// A task that is cancelled keeps its input, which goes back to its queue. An error halts the proofs
// that the task is for.
template <class T, class Work>
auto counted(Scheduler& scheduler, Work work) {
  return [&scheduler, work](T& task) {
    const double start = thread_cpu_seconds();
    try {
      const Executor executor = scheduler.executor_for(task.stop);
      executor.poll();
      task.done = work(task, executor);
    } catch (const Cancelled&) {
    } catch (...) {
      for (const ProofTask::Share& share : task.shares) share.proof->halt(std::current_exception());
    }
    task.worked_until = thread_cpu_seconds();
    task.count(task.worked_until - start, std::exchange(planning_seconds, 0));
  };
}

template <class T>
void put_in_cohort(T& task) {
  task.cohort->put(task);
  planning_seconds += thread_cpu_seconds() - task.worked_until;
}

class Graph {
 public:
  explicit Graph(const GraphState& state) : state_(state) { offer_all(); }

 private:
  // A worker looks in the cohort that it is at home in before it helps another. A round is chosen
  // while its first roots run, so they must not take its core. After the roots, which take longest,
  // what is further on goes first. The primes have the longest pieces of the tables, and are merged
  // afterwards.
  void offer_all() {
    offer_proofs_and_items();
    for (const bool anywhere : {false, true}) {
      offer_search(critical, anywhere, offers::round, round_);
      offer_search(critical, anywhere, offers::square_roots, square_roots_);
      offer_search(critical, anywhere, offers::orders, smooth_parts_);
      offer_search(critical, anywhere, offers::discriminants, cornacchia_);
      offer_search(critical, anywhere, offers::tests, tests_);
      offer_search(critical, anywhere, offers::composites, factoring_);
      offer_table(anywhere, offers::prime_products);
      offer_table(anywhere, offers::class_numbers);
      offer_curves(anywhere, Packer::Kind::full);
      offer_search(background, anywhere, offers::partial(offers::tests), tests_);
      offer_search(background, anywhere, offers::partial(offers::square_roots), square_roots_);
      offer_search(background, anywhere, offers::partial(offers::orders), smooth_parts_);
      offer_curves(anywhere, Packer::Kind::partial);
    }
    for (const bool anywhere : {false, true}) {
      offer_search(speculation, anywhere, offers::early_tests, tests_);
      offer_search(speculation, anywhere, offers::early_round, round_);
    }
    offer_page_faults();
  }

  // Each thread has a heap of its own. The faults of its first use would double the time of a batch
  // of smooth parts, so the thread takes them when it has nothing else to do.
  void offer_page_faults() {
    thread_local std::size_t bytes_done = 0;
    const auto take = [] { return std::make_shared<Task>(Task{.name = "page_faults"}); };
    scheduler_.add(
        {speculation, [this] { return bytes_done < pool_.heap_bytes(); }, take,
         [this](Task& /*task*/) { touch_free_memory(bytes_done = pool_.heap_bytes()); }});
  }

  // A proof that has ended saves its work during a pause too.
  void offer_proofs_and_items() {
    const auto along = [](const Outlet& outlet) { return [&](Task& task) { outlet.send(task); }; };
    scheduler_.add({critical, [this] { return pool_.has_finished_proof(); },
                    [this] { return pool_.take_finished(); }, along(closing_), true});
    scheduler_.add({critical, [this] { return pool_.has_overdue(); },
                    [this] { return pool_.take_overdue(); }, along(starting_)});
    scheduler_.add({critical, [this] { return pool_.has_test(); },
                    [this] { return pool_.take_test(); }, along(test_of_n_)});
    scheduler_.add({critical, [this] { return state_.items.has_task() && state_.may_open(); },
                    [this] { return state_.items.take(); }, along(opening_)});
  }

  template <class Has, class Take>
  void offer(Priority priority, bool anywhere, Has has, Take take, std::function<void(Task&)> run) {
    const auto ready = [=, this] { return pool_.find_cohort(anywhere, has) != nullptr; };
    const auto take_any = [=, this]() -> std::shared_ptr<Task> {
      Cohort* const cohort = pool_.find_cohort(anywhere, has);
      return cohort != nullptr ? take(*cohort) : nullptr;
    };
    scheduler_.add({priority, ready, take_any, std::move(run)});
  }

  void offer_search(Priority priority, bool anywhere, unsigned kind, const Outlet& outlet) {
    offer(
        priority, anywhere, [kind](const Cohort& cohort) { return cohort.has(kind); },
        [kind](Cohort& cohort) { return cohort.take(kind); },
        [&outlet](Task& task) { outlet.send(task); });
  }

  void offer_table(bool anywhere, unsigned kind) {
    offer(
        tables, anywhere, [kind](const Cohort& cohort) { return cohort.has(kind); },
        [kind](Cohort& cohort) { return cohort.take_table(kind); },
        [this](Task& task) { table_piece_.send(task); });
  }

  void offer_curves(bool anywhere, Packer::Kind kind) {
    offer(
        background, anywhere, [kind](Cohort& cohort) { return cohort.packer().may_have(kind); },
        [kind](Cohort& cohort) { return cohort.take(kind); },
        [this](Task& task) { outlet_for(static_cast<CurveBatch&>(task).need).send(task); });
  }

  [[nodiscard]] const Outlet& outlet_for(Need need) const {
    if (need == Need::tower) return tower_;
    if (need <= Need::square_root) return roots_;
    if (need <= Need::screening) return twist_and_point_;
    return need == Need::check ? checker_ : diagnosis_;
  }

  const Outlet& search_substep(SearchSubstep& substep) {
    return search_.add_substep(
        counted<SearchTask>(scheduler_, [&substep](SearchTask& task, const Executor& executor) {
          task.run(substep, executor);
          return true;
        }));
  }

  const Outlet& curve_substep() {
    return packer_.add_substep(
        counted<CurveBatch>(scheduler_, [this](CurveBatch& task, const Executor& executor) {
          return task.run(state_.fields, executor);
        }));
  }

  const GraphState& state_;
  Scheduler& scheduler_ = state_.scheduler;
  ProofPool& pool_ = state_.pool;

  Queue<ItemQueue::OpeningTask> items_{scheduler_, [this](ItemQueue::OpeningTask& task) {
                                         state_.items.put(task.has_begun);
                                         pool_.start_cohorts();
                                       }};
  const Outlet& opening_ = items_.add_substep([this](ItemQueue::OpeningTask& task) {
    task.has_begun = state_.open(*task.slot, scheduler_.executor_for(scheduler_.halted()));
  });

  Queue<ProofTask> untested_{scheduler_, [this](ProofTask& task) {
                               pool_.put_test(task);
                               pool_.start_cohorts();
                             }};
  const Outlet& test_of_n_ = untested_.add_substep(
      counted<ProofTask>(scheduler_, [](ProofTask& task, const Executor& executor) {
        task.shares.front().proof->test(executor);
        return true;
      }));

  Queue<TableTask> tables_{scheduler_, [this](TableTask& task) {
                             task.tables->put(task);
                             put_in_cohort(task);
                             pool_.review_cohorts();
                           }};
  const Outlet& table_piece_ = tables_.add_substep(
      counted<TableTask>(scheduler_, [this](TableTask& task, const Executor& executor) {
        task.tables->fill(task, state_.cache, executor);
        return true;
      }));

  // Phase 1. Each chain gives its settled links to the packer.
  Queue<SearchTask> search_{scheduler_, put_in_cohort<SearchTask>};
  const Outlet& round_ = search_substep(run_round);
  const Outlet& square_roots_ = search_substep(run_square_roots);
  const Outlet& cornacchia_ = search_substep(run_cornacchia);
  const Outlet& smooth_parts_ = search_substep(run_smooth_parts);
  const Outlet& tests_ = search_substep(run_tests);
  const Outlet& factoring_ = search_substep(run_factoring);

  // Phase 2. A step comes back after each substep, to share the lanes of the next with other steps.
  Queue<CurveBatch> packer_{scheduler_, put_in_cohort<CurveBatch>};
  const Outlet& tower_ = curve_substep();
  const Outlet& roots_ = curve_substep();
  const Outlet& twist_and_point_ = curve_substep();
  const Outlet& checker_ = curve_substep();
  const Outlet& diagnosis_ = packer_.add_substep(
      counted<CurveBatch>(scheduler_, [this](CurveBatch& task, const Executor& executor) {
        task.steps.front()->diagnose(task.resources->limits, state_.fields, executor);
        return true;
      }));

  Queue<ProofTask> finished_{scheduler_, [this](ProofTask& /*task*/) { pool_.start_cohorts(); }};
  const Outlet& closing_ = finished_.add_substep([this](ProofTask& task) { pool_.close(task); });
  const Outlet& starting_ = finished_.add_substep([](ProofTask& /*task*/) {});
};

}  // namespace

void with_graph(const GraphState& state, const std::function<void()>& run) {
  const Graph graph(state);
  run();
}

}  // namespace tbb_ecpp
