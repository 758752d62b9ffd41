#include "costs/resources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "costs/search_costs.hpp"
#include "search/tables.hpp"
#include "system/arena.hpp"

namespace tbb_ecpp {
namespace {

constexpr std::size_t mebibyte = 1 << 20;
// The program and its libraries; and a thread's stack, and what the allocator keeps for it.
constexpr std::size_t program_bytes = 14 * mebibyte;
constexpr std::size_t thread_bytes = 384 << 10;
constexpr std::uint64_t largest_smoothness_bound = std::uint64_t{1} << 36;

// A step gains some 30 bits or more, and has half of N's size on average. Its link is held twice,
// with its roots, and at the end it is also a step of the certificate and its text.
std::size_t chain_bytes(std::size_t bits) {
  constexpr std::size_t numbers_a_step = 36;
  return (bits / 30 + 1) * numbers_a_step * (bits / 16 + 32);
}

std::size_t fixed_bytes(std::size_t bits, unsigned threads) {
  return program_bytes + threads * thread_bytes + Arena::bytes(threads) + chain_bytes(bits);
}

double product_bytes(std::uint64_t bound) {
  return static_cast<double>(bound) / (8 * std::numbers::ln2);
}

// A class number past the table takes microseconds, so the table gets only a small share of the
// time.
std::uint64_t class_number_limit(const StepModel& model) {
  const double affordable =
      tuning::class_table_share * model.seconds_a_bit * static_cast<double>(model.bits);
  std::uint64_t limit =
      std::min(static_cast<std::uint64_t>(model.plan.extent.limit), ClassNumberTable::max_limit);
  while (limit > 1 << 17 && class_number_seconds(limit) > affordable) limit -= limit / 4;
  return limit;
}

Means means_within(const Arithmetic& arithmetic, unsigned threads, std::size_t spare) {
  const auto bound = static_cast<std::uint64_t>(static_cast<double>(spare) / 5 / product_bytes(1));
  return {arithmetic, threads, std::min(bound, largest_smoothness_bound), spare / 4};
}

}  // namespace

std::size_t least_budget(const Arithmetic& arithmetic, std::size_t bits, unsigned threads) {
  return fixed_bytes(bits, threads) + 6 * mebibyte + 16 * lane_task_bytes(arithmetic, bits);
}

Resources plan_resources(const Arithmetic& arithmetic, const ProofSize& size, unsigned threads,
                         std::size_t budget) {
  const std::size_t fixed = fixed_bytes(size.bits, threads);
  const std::size_t least = least_budget(arithmetic, size.bits, threads);
  if (budget < least) {
    throw ResourceError(fmt::format(
        "a memory budget of {} MiB is too small for this number on {} thread(s); the least that "
        "would do is {}M",
        budget / mebibyte, threads, (least - 1) / mebibyte + 1));
  }
  const std::size_t spare = budget - fixed;
  Resources resources{means_within(arithmetic, threads, spare), budget, 0, 0, 0};
  Means& means = resources.means;
  means.step_surcharge = step_surcharge_for(size.chain);
  means.first_bits = size.bits;
  const StepModel model = step_model(means, std::max<std::size_t>(size.search_bits, 64));
  means.max_smoothness_bound = prime_ranges(model.plan.smoothness_bound).back().end;
  const unsigned narrowing = std::clamp(threads / 2, 1U, tuning::most_range_narrowing);
  means.merged_width = merged_width(model.bits * model.orders_a_batch / narrowing);
  // Merging the widest range takes 16 times its memory.
  while (means.merged_width > 1 << 20 &&
         16 * product_bytes(means.merged_width) > static_cast<double>(means.max_task_bytes)) {
    means.merged_width /= 2;
  }
  resources.class_number_limit = std::min(class_number_limit(model), std::uint64_t{spare / 8});

  const std::size_t held = resources.class_number_limit + std::min(model.level_bytes, spare / 4) +
                           merged_bytes(means.max_smoothness_bound, means.merged_width);
  // The allocator wastes up to a third.
  resources.task_bytes = (spare - held) * 2 / 3;
  const std::size_t batch =
      smoothing_cost(arithmetic, {model.bits, model.orders_a_batch,
                                  static_cast<double>(model.plan.smoothness_bound)})
          .bytes;
  const std::size_t wanted =
      2 * batch + threads * (batch / 8 + lane_task_bytes(arithmetic, size.bits));
  resources.expected_bytes = fixed + held + std::min(wanted, resources.task_bytes);
  return resources;
}

}  // namespace tbb_ecpp
