// What a proof asks of the allocators. It learns when those of guard_allocations() have run short.
#pragma once

#include <cstddef>
#include <cstdint>

#include "tbb_ecpp/allocation.hpp"

namespace tbb_ecpp {

// In this process so far.
std::uint64_t allocation_failures();
// The same, after setting the reserve aside if those allocators are in use.
std::uint64_t watch_allocations();

// Faults in that much of the calling thread's heap, if it can be had, and leaves it free.
void touch_free_memory(std::size_t bytes);

}  // namespace tbb_ecpp
