#include "cli/workers.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <memory>

namespace tbb_ecpp::cli {
namespace {

void run_in(tbb::task_arena& arena, unsigned threads, const std::function<void()>& work) {
  // The least allowance in the process holds for all of it, so this one never lowers the default.
  const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism,
                                      std::max(threads, cores));
  arena.execute(work);
}

}  // namespace

void run_on_threads(unsigned threads, const std::function<void()>& work) {
  tbb::task_arena arena(static_cast<int>(threads));
  run_in(arena, threads, work);
}

Executor arena_executor(const std::stop_token& stop) {
  return Executor(stop, [poller = Executor(stop)](std::size_t count, const Executor::Body& body) {
    // Searches give up after their first hit, so the indices are handed out in order.
    std::atomic<std::size_t> next = 0;
    // A context of its own: cancelled along with an outer loop, this one would return unfinished.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    const auto run_next = [&](std::size_t /*turn*/) {
      poller.poll();
      body(next++);
    };
    tbb::parallel_for(std::size_t{0}, count, run_next, tbb::simple_partitioner(), context);
  });
}

Executor threaded_executor(unsigned threads, const std::stop_token& stop) {
  if (threads == 1) return Executor(stop);
  // One arena for all the loops, so that a loop inside a loop adds no threads.
  const auto arena = std::make_shared<tbb::task_arena>(static_cast<int>(threads));
  return Executor(stop, [=](std::size_t count, const Executor::Body& body) {
    run_in(*arena, threads, [&] { arena_executor(stop).for_each(count, body); });
  });
}

}  // namespace tbb_ecpp::cli
