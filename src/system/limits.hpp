// The limits on what a caller may ask for. Each function throws InputError for a value past one.
#pragma once

#include <fmt/format.h>

#include "tbb_ecpp/common.hpp"
#include "tbb_ecpp/shard.hpp"

namespace tbb_ecpp {

inline void require_provable_size(std::size_t bits) {
  if (bits <= max_number_bits) return;
  throw InputError(fmt::format("a number has {} bits, and the limit is {}", bits, max_number_bits));
}

inline void require_thread_count(unsigned threads) {
  if (threads <= max_threads) return;
  throw InputError(
      fmt::format("{} threads were asked for, and the limit is {}", threads, max_threads));
}

inline void require_shard(Shard shard) {
  if (shard.index >= 1 && shard.index <= shard.count) return;
  throw InputError(
      fmt::format("there is no shard {} of {}; they count from 1", shard.index, shard.count));
}

}  // namespace tbb_ecpp
