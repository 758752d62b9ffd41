// The time and memory of each substep of the search, and the cheaper way where there are two.
#pragma once

#include <cstddef>
#include <cstdint>

#include "lanes/arithmetic.hpp"
#include "search/smooth_parts.hpp"

namespace tbb_ecpp {

// Computing each table up to that bound.
double prime_product_seconds(std::uint64_t bound);
double class_number_seconds(std::uint64_t limit);

// The peak memory of a task that powers or multiplies points in every lane.
std::size_t lane_task_bytes(const Arithmetic& arithmetic, std::size_t bits);

// One discriminant of a round, with the product of its roots.
double cornacchia_seconds(const Arithmetic& arithmetic, std::size_t bits);
// The peak memory of a CornacchiaWork with that many discriminants.
std::size_t cornacchia_bytes(std::size_t bits, std::size_t discriminants);

// The width for merge_primes() that suits batches of that many bits in all.
std::uint64_t merged_width(std::size_t batch_bits);
// What its result takes, and what each of its threads takes besides while it runs.
std::size_t merged_bytes(std::uint64_t bound, std::uint64_t width);
std::size_t merging_bytes(std::uint64_t bound, std::uint64_t width);

// A call of rough_parts(), with merged primes.
struct SmoothingBatch {
  std::size_t bits;  // of each number
  std::size_t count;
  double bound;             // on the primes
  std::uint64_t width = 0;  // of their ranges; 0 for the one that suits this batch
};
struct SmoothingCost {
  double seconds = 0;
  double latency_seconds = 0;  // on unlimited cores
  std::size_t bytes = 0;       // each further thread takes up to half as much
};
SmoothingCost smoothing_cost(const Arithmetic& arithmetic, const SmoothingBatch& batch);

}  // namespace tbb_ecpp
