#include "costs/search_costs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "costs/tuning.hpp"
#include "lanes/kernels/kernel_tuning.hpp"
#include "numbers/long_modulus.hpp"
#include "search/lane_cornacchia.hpp"

namespace tbb_ecpp {
namespace {

// By the prime number theorem.
double product_bits(double range) {
  return range / std::numbers::ln2;
}

// The times of long products and gcds. A kernel's are in proportion to its squarings.
class IntegerTimes {
 public:
  IntegerTimes(const Arithmetic& arithmetic, bool on_kernel) {
    constexpr std::size_t bits = 10 * reference_bits;
    const IntegerOps* ops = arithmetic.long_products().ops();
    if (ops == nullptr || !on_kernel) return;
    bit_seconds_ = (ops->lanes > 4 ? tuning::wide_factor : 1) *
                   arithmetic.squaring_seconds(bits, {.exact = false}) / bits;
  }

  [[nodiscard]] bool on_kernel() const { return bit_seconds_ > 0; }

  // A third of a product with that many bits. GMP's grows as the power 3/2, and later 5/4.
  [[nodiscard]] double transform(double bits) const {
    const double size = bits / tuning::gmp_knee_bits;
    const double by_gmp =
        tuning::gmp_transform_seconds * size * std::sqrt(size < 1 ? size : std::sqrt(size));
    if (!on_kernel()) return by_gmp;
    const double growth = 1 + std::sqrt(bits / tuning::cached_transform_bits);
    return std::min(by_gmp, tuning::transform_call_seconds +
                                tuning::transform_squarings * bit_seconds_ * bits * growth);
  }

  // Its quotients take linear time and its digits quadratic, and at reference_bits equally much.
  [[nodiscard]] double gcd_seconds(double bits) const {
    const double each = on_kernel() ? tuning::lane_gcd_squarings * bit_seconds_
                                    : tuning::gmp_gcd_seconds / reference_bits;
    return each * bits * (1 + bits / reference_bits);
  }

 private:
  double bit_seconds_ = 0;
};

// A node of the trees takes 3 transforms on the way up, and 5 on the way down. The reciprocal of
// the root takes 10 of its length, and the first fraction 3 of twice that.
SmoothingCost tree_cost(const IntegerTimes& times, const SmoothingBatch& batch) {
  const auto bits = static_cast<double>(batch.bits);
  const auto count = static_cast<double>(batch.count);
  const double root = 10 * times.transform(bits * count) + 3 * times.transform(2 * bits * count);
  const double leaf =
      3 * times.transform(2 * bits) + times.gcd_seconds(bits) + tuning::item_seconds;
  SmoothingCost cost{root + count * leaf, root + std::min(count, 16.0) * leaf};
  for (double nodes = 1; nodes < count; nodes *= 2) {
    const double node = 8 * times.transform(bits * count / nodes);
    cost.seconds += std::min(nodes, count - nodes) * node;
    cost.latency_seconds += node;
  }
  return cost;
}

}  // namespace

double prime_product_seconds(std::uint64_t bound) {
  return tuning::prime_product_seconds * static_cast<double>(bound);
}

double class_number_seconds(std::uint64_t limit) {
  return tuning::class_number_seconds * std::pow(static_cast<double>(limit), 1.5);
}

std::size_t lane_task_bytes(const Arithmetic& arithmetic, std::size_t bits) {
  // A table of 64 residues and scratch for 16 more, at 20 bits a word.
  return arithmetic.lanes(bits, {.exact = false}) * bits * 32 + (64 << 10);
}

// Some four transforms for the product of the roots, and half a gcd.
double cornacchia_seconds(const Arithmetic& arithmetic, std::size_t bits) {
  const auto size = static_cast<double>(bits);
  const IntegerTimes times(arithmetic, LaneCornacchia::pays(arithmetic.long_products(), bits));
  return 4 * times.transform(2 * size) + times.gcd_seconds(size) / 2 + tuning::item_seconds;
}

// An order has a trace of half the bits. A prefix has a transform, and the widest kernel has 32
// lanes of digits and matrices.
std::size_t cornacchia_bytes(std::size_t bits, std::size_t discriminants) {
  return discriminants * (bits / 16 + 100) + 72 * bits + (64 << 10);
}

// A range of 20 to 40 times the batch's bits spends a quarter of its time at most on being one of
// several, and takes about as long as the rest of the batch's critical path.
std::uint64_t merged_width(std::size_t batch_bits) {
  return std::clamp<std::uint64_t>(std::bit_ceil(14 * batch_bits), 1 << 20, 1 << 30);
}

std::size_t merged_bytes(std::uint64_t bound, std::uint64_t width) {
  const std::uint64_t repeated = std::min(std::bit_ceil(bound), width);
  return static_cast<std::size_t>(product_bits(static_cast<double>(bound + repeated)) / 8);
}

// Beside the product and its factors, there are the transforms of a block.
std::size_t merging_bytes(std::uint64_t bound, std::uint64_t width) {
  const auto widest =
      static_cast<std::size_t>(product_bits(static_cast<double>(std::min(bound, width))) / 8);
  return 6 * widest + std::min<std::size_t>(8 * widest, 24 << 20);
}

// Counted in transforms of twice the batch's bits, a reduction takes 3 and a product 3.
SmoothingCost smoothing_cost(const Arithmetic& arithmetic, const SmoothingBatch& batch) {
  const IntegerTimes times(arithmetic, true);
  SmoothingCost cost = tree_cost(times, batch);
  const std::size_t bits = batch.bits * batch.count;
  const double transform = times.transform(2 * static_cast<double>(bits));
  const auto width = static_cast<double>(batch.width > 0 ? batch.width : merged_width(bits));
  const double ranges = std::ceil(batch.bound / width);
  const double chunks = product_bits(std::min(batch.bound, width)) / static_cast<double>(bits);
  const double folded = std::max(chunks - 2, 0.0);
  const std::size_t powers = folded > 0 ? chunks_per_fold(ranges * folded) : 0;
  double start = 0;
  double range = tuning::division_transforms * std::max(chunks - 1, 0.0);
  if (times.on_kernel() && arithmetic.long_products().pays(4 * bits)) {
    start = 4 * static_cast<double>(powers);
    range = folded * (1 + 1 / std::max<double>(powers, 1)) + (chunks > 1 ? 3 : 0);
  }
  cost.seconds += transform * (start + ranges * range + 6 * (ranges - 1));
  cost.latency_seconds += transform * (start + range + 6 * std::ceil(std::log2(ranges)));
  // The tree's levels, and then a transform and three numbers for each power, with six transforms
  // more. GMP has only its quotient and scratch, but divides at least a million bits at a time.
  const double levels = std::log2(static_cast<double>(batch.count)) + 4;
  const double rest =
      times.on_kernel() ? 1.5 * static_cast<double>(powers) + 7 : 2 + std::min(chunks, 8.0) / 2;
  cost.bytes = static_cast<std::size_t>(static_cast<double>(bits) * (levels / 8 + rest) +
                                        std::min(product_bits(batch.bound) / 2, 0x1p19)) +
               (64 << 10);
  return cost;
}

}  // namespace tbb_ecpp
