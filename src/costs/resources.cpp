#include "costs/resources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "costs/search_costs.hpp"
#include "costs/tuning.hpp"
#include "search/tables.hpp"
#include "system/arena.hpp"

namespace tbb_ecpp {
namespace {

constexpr std::size_t mebibyte = 1 << 20;
// The program and its libraries; and a thread's stack, and what the allocator keeps for it.
constexpr std::size_t program_bytes = 14 * mebibyte;
constexpr std::size_t thread_bytes = 384 << 10;
// The allocator would not keep a larger block.
constexpr std::size_t most_heap_bytes = 24 * mebibyte;
constexpr std::uint64_t largest_smoothness_bound = std::uint64_t{1} << 36;

// A step gains some 30 bits or more, and has half of N's size on average. Its link is held twice,
// with its roots, and at the end it is also a step of the certificate and its text.
std::size_t chain_bytes(std::size_t bits) {
  constexpr std::size_t numbers_per_step = 36;
  return (bits / 30 + 1) * numbers_per_step * (bits / 16 + 32);
}

// A batch keeps more threads busy with small blocks, which the allocator then holds back for each.
// Numbers of a word or so leave fewer, and their limit lets 256 threads share 128 MiB.
std::size_t held_back_bytes(std::size_t bits, unsigned threads) {
  const std::size_t bytes = std::min(3 * threads, 16 + threads) * mebibyte / 4;
  return bits > 80 ? bytes : std::min(bytes, 7 * mebibyte);
}

std::size_t fixed_bytes(std::size_t bits, unsigned threads, bool in_batch) {
  return program_bytes + threads * thread_bytes + Arena::bytes(threads) + chain_bytes(bits) +
         (in_batch ? held_back_bytes(bits, threads) : 0);
}

double product_bytes(std::uint64_t bound) {
  return static_cast<double>(bound) / (8 * std::numbers::ln2);
}

// A class number past the table takes microseconds, so the table gets only a small share of the
// time.
std::uint64_t class_number_limit(const StepModel& model, unsigned proofs) {
  const double affordable =
      proofs * tuning::class_table_share * model.seconds_per_bit * static_cast<double>(model.bits);
  std::uint64_t limit =
      std::min(static_cast<std::uint64_t>(model.plan.extent.limit), ClassNumberTable::max_limit);
  while (limit > 1 << 17 && class_number_seconds(limit) > affordable) limit -= limit / 4;
  return limit;
}

ProofLimits limits_within(const Arithmetic& arithmetic, unsigned threads, std::size_t spare) {
  const auto bound = static_cast<std::uint64_t>(static_cast<double>(spare) / 5 / product_bytes(1));
  return {arithmetic, threads, std::min(bound, largest_smoothness_bound), spare / 4};
}

}  // namespace

std::size_t least_budget(const Arithmetic& arithmetic, std::size_t bits, unsigned threads,
                         bool in_batch) {
  return fixed_bytes(bits, threads, in_batch) + 6 * mebibyte +
         16 * lane_task_bytes(arithmetic, bits);
}

void require_budget(const Arithmetic& arithmetic, std::size_t bits, unsigned threads,
                    std::size_t budget, bool in_batch) {
  const std::size_t least = least_budget(arithmetic, bits, threads, in_batch);
  if (budget >= least) return;
  throw ResourceError(fmt::format(
      "a memory budget of {} MiB is too small for this number on {} thread(s); the least that "
      "would do is {}M",
      budget / mebibyte, threads, (least - 1) / mebibyte + 1));
}

// The tables and the levels take at most 58% of what is added, and the allocator a third of the
// rest.
std::size_t budget_for_task(const Resources& resources, std::size_t bytes) {
  return resources.budget + 4 * (bytes - std::min(bytes, resources.task_bytes));
}

Resources plan_resources(const Arithmetic& arithmetic, const ProofSize& size, unsigned threads,
                         std::size_t budget, const std::optional<CohortSize>& cohort) {
  require_budget(arithmetic, size.bits, threads, budget, cohort.has_value());
  const std::size_t fixed = fixed_bytes(size.bits, threads, cohort.has_value());
  const std::size_t spare = budget - fixed;
  Resources resources{limits_within(arithmetic, threads, spare), budget, 0, 0, 0};
  ProofLimits& limits = resources.limits;
  limits.step_surcharge = size.chain == ChainLength::shortest ? tuning::short_chain_surcharge : 0;
  limits.first_bits = size.bits;
  if (cohort) {
    // Each of its threads runs a pass over the primes of its own. Two proofs cannot fill the lanes.
    const unsigned sharers = cohort->proofs / cohort->threads;
    limits.sharers = sharers > 2 ? sharers : 1;
    limits.threads = std::max(cohort->threads / cohort->proofs, 1U);
  }
  const StepModel model = step_model(limits, std::max<std::size_t>(size.search_bits, 64));
  limits.max_smoothness_bound = prime_ranges(model.plan.smoothness_bound).back().end;
  const unsigned narrowing = std::clamp(limits.threads / 2, 1U, tuning::most_range_narrowing);
  limits.merged_width = merged_width(model.bits * model.orders_per_batch / narrowing);
  // Merging the widest range takes 16 times its memory.
  while (limits.merged_width > 1 << 20 &&
         16 * product_bytes(limits.merged_width) > static_cast<double>(limits.max_task_bytes)) {
    limits.merged_width /= 2;
  }
  resources.class_number_limit =
      std::min(class_number_limit(model, cohort ? cohort->proofs : 1), std::uint64_t{spare / 8});

  const std::size_t held =
      table_bytes(resources) + (cohort ? spare / 4 : std::min(model.level_bytes, spare / 4));
  // The allocator wastes up to a third.
  resources.task_bytes = (spare - held) * 2 / 3;
  const std::size_t batch =
      smoothing_cost(arithmetic, {model.bits, model.orders_per_batch,
                                  static_cast<double>(model.plan.smoothness_bound)})
          .bytes;
  // Every thread gets such a batch sooner or later, and many others then wait for it.
  if (limits.threads > tuning::few_threads)
    resources.heap_bytes = std::min({batch, most_heap_bytes, spare / threads / 8});
  const std::size_t each = batch / 8 + lane_task_bytes(arithmetic, size.bits);
  const std::size_t wanted = 2 * batch + threads * std::max(each, resources.heap_bytes);
  resources.expected_bytes = fixed + held + std::min(wanted, resources.task_bytes);
  return resources;
}

std::size_t table_bytes(const Resources& resources) {
  const ProofLimits& limits = resources.limits;
  return resources.class_number_limit +
         merged_bytes(limits.max_smoothness_bound, limits.merged_width);
}

// Old tables that take much of the budget are not much smaller than new ones could be.
bool outgrows(const Resources& wanted, const Resources& old, bool in_use) {
  if (in_use && table_bytes(old) > wanted.task_bytes / 4) return false;
  return 2 * wanted.limits.max_smoothness_bound > 3 * old.limits.max_smoothness_bound ||
         wanted.class_number_limit > 2 * old.class_number_limit;
}

void use_tables_of(Resources& resources, const Resources& old) {
  const std::size_t before = table_bytes(resources);
  resources.limits.max_smoothness_bound = old.limits.max_smoothness_bound;
  resources.limits.merged_width = old.limits.merged_width;
  resources.class_number_limit = old.class_number_limit;
  const std::size_t added = table_bytes(resources) - std::min(before, table_bytes(resources));
  resources.task_bytes -= std::min(added * 2 / 3, resources.task_bytes / 2);
}

void cover_tables_of(Resources& resources, const Resources& old) {
  Resources both =
      old.limits.max_smoothness_bound > resources.limits.max_smoothness_bound ? old : resources;
  both.class_number_limit = std::max(old.class_number_limit, resources.class_number_limit);
  use_tables_of(resources, both);
}

// Its levels take about three times what its chain does, and each has a pool of discriminants.
std::size_t proof_bytes(std::size_t bits) {
  return 4 * chain_bytes(bits) + (128 << 10);
}

std::size_t bytes_for_proofs(std::size_t bits, unsigned threads, std::size_t budget) {
  return (budget - std::min(budget, fixed_bytes(bits, threads, true))) / 4;
}

std::size_t bytes_for_results(std::size_t budget) {
  return std::min(budget / 64, 16 * mebibyte);
}

// A proof of 300 to 2,000 digits takes the time of 2 to 4 powers for each of its bits.
double rough_proof_seconds(const Arithmetic& arithmetic, std::size_t bits) {
  return 2.5 * static_cast<double>(bits) * arithmetic.power_seconds(bits);
}

std::size_t proofs_worth_a_cohort(const Arithmetic& arithmetic, std::size_t bits,
                                  unsigned threads) {
  constexpr double longest_seconds = 300;
  return static_cast<std::size_t>(std::min<double>(
      longest_seconds * threads / rough_proof_seconds(arithmetic, bits), most_proofs_in_cohort));
}

// Fewer threads waste less work. So it takes only those that end it in a minute, unless the others
// would then be idle.
unsigned threads_for_cohort(double seconds, double other_seconds, unsigned threads) {
  const double wanted = std::max(seconds / 60, threads * (seconds / (seconds + other_seconds)));
  return static_cast<unsigned>(std::clamp<double>(std::round(wanted), 1, threads));
}

}  // namespace tbb_ecpp
