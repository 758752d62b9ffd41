// What a caller's options come to on this machine.
#pragma once

#include <cstddef>

#include "prover/messages.hpp"
#include "system/limits.hpp"
#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp {

// Throws InputError past the limit.
unsigned thread_count(const ProveOptions& options);

std::size_t memory_budget(const ProveOptions& options);
// The same, lowered with a warning if this process cannot have so much.
std::size_t usable_budget(const ProveOptions& options, Messages& messages);

}  // namespace tbb_ecpp
