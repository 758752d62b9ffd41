// The picture in share/doc/architecture.md. Queues alternate with substeps, and the limiter lets a
// task pass from the one to the other when a thread and its memory are free.
#include "prover/graph/graph.hpp"

#include "prover/graph/nodes.hpp"

namespace tbb_ecpp {
namespace {

using enum Priority;
using Need = Construction::Need;

struct TableGraph {
  TableGraph(Runner& runner, const ProofState& state)
      : pieces(runner, state.tables), fill(runner, [&](TableTask& task, const Executor& executor) {
          state.tables.fill(task, state.cache, executor);
        }) {
    connect(pieces, fill, pieces);
    // The primes have the longest pieces, and are merged afterwards.
    pieces.offer(tables, Stage::prime_products);
    pieces.offer(tables, Stage::class_numbers);
  }

  Queue<TableTask, TableTask, Tables> pieces;
  Substep<TableTask> fill;
};

// Phase 1. The queues are those of the level that the frontier has chosen.
struct SearchGraph {
  SearchGraph(Runner& on, const ProofState& of) : runner(on), state(of) {
    connect(frontier, round, signed_primes, square_roots, discriminants, cornacchia, batcher,
            smooth_parts, best_first, tests, frontier);
    connect(composites, factoring, composites);
    connect(n, test_of_n, n);

    // What is further on in a round goes first, but for the roots, which take longest.
    n.offer(search, TestOfN::Once());
    signed_primes.offer(search, offers::square_roots);
    batcher.offer(search, offers::orders);
    discriminants.offer(search, offers::discriminants);
    best_first.offer(search, offers::tests);
    composites.offer(search, offers::composites);
    frontier.offer(search, offers::round);
    best_first.offer(speculation, offers::early_tests);
    frontier.offer(speculation, offers::early_round);
  }

  Runner& runner;
  const ProofState& state;
  Queue<TestTask, RoundTask, Chain> frontier{runner, state.chain};
  Substep<RoundTask> round{runner, run_round};
  Queue<RoundTask, SquareRootTask, Chain> signed_primes{runner, state.chain};
  Substep<SquareRootTask> square_roots{runner, run_square_roots};
  Queue<SquareRootTask, CornacchiaTask, Chain> discriminants{runner, state.chain};
  Substep<CornacchiaTask> cornacchia{runner, run_cornacchia};
  Queue<CornacchiaTask, SmoothingTask, Chain> batcher{runner, state.chain};
  Substep<SmoothingTask> smooth_parts{runner, run_smooth_parts};
  Queue<SmoothingTask, TestTask, Chain> best_first{runner, state.chain};
  Substep<TestTask> tests{runner, run_tests};
  Queue<FactoringTask, FactoringTask, Chain> composites{runner, state.chain};
  Substep<FactoringTask> factoring{runner, run_factoring};
  Queue<PrimalityTask, PrimalityTask, TestOfN> n{runner, state.test_of_n};
  Substep<PrimalityTask> test_of_n{runner, std::bind_front(&TestOfN::run, &state.test_of_n)};
};

// Phase 2. The frontier gives each settled link to the packer, and a step comes back there after
// each substep, to share the lanes of the next with other steps.
struct CurveGraph {
  CurveGraph(Runner& on, const ProofState& of) : runner(on), state(of) {
    connect(packer, tower, store);
    connect(packer, roots, store);
    connect(packer, twist_and_point, store);
    connect(packer, checker, store);
    connect(store, packer);
    connect(packer, diagnosis);
    if (state.phase == Phase::search) return;
    packer.offer(curves, Packer::Batch::full);
    packer.offer(curves, Packer::Batch::partial);
  }

  // A substep for the needs from `first` to `last`.
  Branch<CurveTask> meeting(Need first, Need last) {
    return {runner, [=](const CurveTask& task) { return first <= task.need && task.need <= last; },
            [this](CurveTask& task, const Executor& executor) { task.run(state.means, executor); }};
  }

  Runner& runner;
  const ProofState& state;
  Queue<CurveTask, CurveTask, Packer> packer{runner, state.packer};
  Branch<CurveTask> tower = meeting(Need::tower, Need::tower);
  Branch<CurveTask> roots = meeting(Need::splitting, Need::square_root);
  Branch<CurveTask> twist_and_point = meeting(Need::twist, Need::screening);
  Branch<CurveTask> checker = meeting(Need::check, Need::check);
  Station<CurveTask> store{runner, [this](CurveTask& task) { task.save(state.writer); }};
  Branch<CurveTask> diagnosis{
      runner, [](const CurveTask& task) { return task.need == Need::diagnosis; },
      [this](CurveTask& task, const Executor& executor) { state.chain.diagnose(task, executor); }};
};

}  // namespace

void run_graph(const ProofState& state) {
  Runner runner(state.limiter);
  TableGraph table_graph(runner, state);
  SearchGraph search_graph(runner, state);
  CurveGraph curve_graph(runner, state);
  runner.run();
}

}  // namespace tbb_ecpp
