// Where a proof's graph runs.
#pragma once

#include <functional>

#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp {

// Calls `work` in a TBB arena with the options' threads, or in the caller's if they name none.
void run_in_arena(const ProveOptions& options, const std::function<void()>& work);

}  // namespace tbb_ecpp
