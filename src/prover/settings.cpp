#include "prover/settings.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "tbb_ecpp/machine.hpp"

namespace tbb_ecpp {

unsigned thread_count(const ProveOptions& options) {
  require_thread_count(options.threads);
  if (options.threads != 0) return options.threads;
  return std::min<unsigned>(tbb::this_task_arena::max_concurrency(), max_threads);
}

std::size_t memory_budget(const ProveOptions& options) {
  return options.memory != 0 ? options.memory : available_memory() / 2;
}

std::size_t usable_budget(const ProveOptions& options, Messages& messages) {
  if (options.memory == 0) return memory_budget(options);
  const std::size_t available = available_memory();
  if (options.memory <= available) return options.memory;
  messages.warn(fmt::format(
      "the memory budget of {} MiB is more than the machine or this process's limits allow; it is "
      "lowered to {} MiB",
      options.memory >> 20, available >> 20));
  return available;
}

}  // namespace tbb_ecpp
