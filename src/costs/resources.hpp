// How a memory budget is shared out, and so how large the tables and batches of a proof may be.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "costs/step_model.hpp"
#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp {

struct ProofSize {
  std::size_t bits;         // of N
  std::size_t search_bits;  // of the number that the search starts from
  ChainLength chain = ChainLength::fast;
};

// Proofs of a batch that run together, and the threads that they count on.
struct CohortSize {
  unsigned proofs;
  unsigned threads;
};
inline constexpr std::size_t most_proofs_in_cohort = 32;

struct Resources {
  ProofLimits limits;
  std::size_t budget = 0;
  std::uint64_t class_number_limit = 0;
  std::size_t task_bytes = 0;      // for all running tasks together
  std::size_t expected_bytes = 0;  // the peak of the process
  std::size_t heap_bytes = 0;      // that each thread faults in while it is idle
};

// The least with which plan_resources() lets a proof of a number of that size start.
std::size_t least_budget(const Arithmetic& arithmetic, std::size_t bits, unsigned threads,
                         bool in_batch);
// Throws ResourceError, naming that, if this one is too small.
void require_budget(const Arithmetic& arithmetic, std::size_t bits, unsigned threads,
                    std::size_t budget, bool in_batch);
// One that has room for a task of that size.
std::size_t budget_for_task(const Resources& resources, std::size_t bytes);

// For a lone proof, or for each of a cohort. The threads and the budget are those of the process.
Resources plan_resources(const Arithmetic& arithmetic, const ProofSize& size, unsigned threads,
                         std::size_t budget, const std::optional<CohortSize>& cohort = {});

// A batch keeps its tables for later cohorts.
std::size_t table_bytes(const Resources& resources);
// Whether new tables are worth making, while the old ones are or are not in use.
bool outgrows(const Resources& wanted, const Resources& old, bool in_use);
// Makes the plan that for the old tables, or for new ones that are nowhere smaller.
void use_tables_of(Resources& resources, const Resources& old);
void cover_tables_of(Resources& resources, const Resources& old);

// What a proof of a batch holds while it runs, and what all of them may hold together.
std::size_t proof_bytes(std::size_t bits);
std::size_t bytes_for_proofs(std::size_t bits, unsigned threads, std::size_t budget);
// And the results that wait for their turn.
std::size_t bytes_for_results(std::size_t budget);

// On one thread, within a factor of two. It takes no time, unlike a Forecast.
double rough_proof_seconds(const Arithmetic& arithmetic, std::size_t bits);
// The proofs of a cohort all end at about the same time, so it has only as many as end soon.
std::size_t proofs_worth_a_cohort(const Arithmetic& arithmetic, std::size_t bits, unsigned threads);
// For a cohort of so many seconds, while the rest of the batch has `other_seconds` to do.
unsigned threads_for_cohort(double seconds, double other_seconds, unsigned threads);

}  // namespace tbb_ecpp
