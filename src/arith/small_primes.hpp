// The primes of an interval.
#pragma once

#include <cstdint>
#include <vector>

namespace tbb_ecpp {

// The primes p with first <= p < end, in order.
std::vector<std::uint64_t> primes_between(std::uint64_t first, std::uint64_t end);

}  // namespace tbb_ecpp
