#include "prover/arenas.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <optional>

namespace tbb_ecpp {
namespace {

// With oneTBB 2021.8, a process grows by some kilobytes for each new arena that runs a flow graph
// on several threads. So arenas are kept for later proofs, which cannot tell them from new ones.
class IdleArenas {
 public:
  using Arenas = std::multimap<int, tbb::task_arena>;

  void execute(int threads, const std::function<void()>& work) {
    Arenas::node_type arena = take(threads);
    arena.mapped().execute(work);
    const std::scoped_lock lock(mutex_);
    arenas_.insert(std::move(arena));
  }

 private:
  Arenas::node_type take(int threads) {
    const std::scoped_lock lock(mutex_);
    if (!arenas_.contains(threads)) arenas_.emplace(threads, threads);
    return arenas_.extract(threads);
  }

  std::mutex mutex_;
  Arenas arenas_;
};

}  // namespace

// A throttle may raise the threads as far as the cores.
void run_in_arena(const ProveOptions& options, const std::function<void()>& work) {
  if (options.threads == 0) return work();
  const int cores = tbb::info::default_concurrency();
  const int threads =
      std::max(static_cast<int>(options.threads), options.throttle != nullptr ? cores : 1);
  std::optional<tbb::global_control> beyond_the_cores;
  if (threads > cores) {
    beyond_the_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  static IdleArenas idle;
  idle.execute(threads, work);
}

}  // namespace tbb_ecpp
