#include "arith/arena.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <map>
#include <mutex>
#include <optional>

namespace tbb_ecpp {

// oneTBB 2021.8 never frees an arena of several threads, which costs 3 KB for each of them. So
// rooms are kept for later users, who cannot tell them from new ones.
struct Arena::Room {
  struct Vacant {
    std::mutex mutex;
    std::multimap<int, std::unique_ptr<Room>> by_threads;
  };
  static Vacant& vacant() {
    static Vacant rooms;
    return rooms;
  }

  tbb::task_arena arena;
};

// Beyond the cores there are only four sizes an octave, so that few rooms serve every request.
Arena::Arena(unsigned threads) {
  const bool fits = threads <= static_cast<unsigned>(tbb::info::default_concurrency());
  const unsigned step = fits ? 1 : std::max(std::bit_floor(threads) / 4, 1U);
  const auto size = static_cast<int>((threads + step - 1) / step * step);
  Room::Vacant& vacant = Room::vacant();
  const std::scoped_lock lock(vacant.mutex);
  auto found = vacant.by_threads.extract(size);
  room_ = found ? std::move(found.mapped()) : std::make_unique<Room>(Room{tbb::task_arena(size)});
}

Arena::~Arena() {
  const int size = room_->arena.max_concurrency();
  Room::Vacant& vacant = Room::vacant();
  const std::scoped_lock lock(vacant.mutex);
  vacant.by_threads.emplace(size, std::move(room_));
}

// The least allowance in a process holds for all of it, and TBB warns about an arena that exceeds
// it. So all arenas ask for the same one, which TBB always has room for, unless they need more.
void Arena::run(const std::function<void()>& work) {
  constexpr int usual_allowance = 256;
  const int threads = room_->arena.max_concurrency();
  std::optional<tbb::global_control> allowance;
  if (threads > tbb::info::default_concurrency()) {
    allowance.emplace(tbb::global_control::max_allowed_parallelism,
                      std::max(threads, usual_allowance));
  }
  room_->arena.execute(work);
}

void start_in_order(std::size_t count, const std::function<void(std::size_t)>& body) {
  std::atomic<std::size_t> next = 0;
  // A context of its own: cancelled along with an outer loop, this one would return unfinished.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(
      std::size_t{0}, count, [&](std::size_t /*turn*/) { body(next++); }, tbb::simple_partitioner(),
      context);
}

}  // namespace tbb_ecpp
