#include "search/smooth_parts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "arith/integer.hpp"
#include "arith/product_tree.hpp"

namespace tbb_ecpp {
namespace {

// Chunks of a prime product that share one reduction.
constexpr std::size_t chunks_a_sum = 7;
constexpr RingOptions ring_options{.exact = false, .max_terms = chunks_a_sum + 1};
// Primes below this go first, so that what is left is odd and seldom meets the Montgomery radix.
constexpr std::uint64_t first_pass_bound = 1 << 12;

// The divisor is m's gcd with a product of distinct primes.
void remove_powers(Integer& m, Integer divisor) {
  for (; divisor != 1; divisor = gcd(m, divisor)) m /= divisor;
}

void remove_factors(std::span<Integer> numbers, const ProductTree& tree, const Integer& residue) {
  const std::vector<Integer> remainders = tree.remainders(residue);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    remove_powers(numbers[i], gcd(numbers[i], remainders[i]));
  }
}

// Part `index` of `parts`: every parts-th range, since the ranges grow.
template <class Visit>
void visit_part(std::span<const PrimeProduct> primes, std::size_t index, std::size_t parts,
                const Visit& visit) {
  for (std::size_t i = index; i < primes.size(); i += parts) visit(primes[i].product);
}

// A part has a start-up cost, so it takes several ranges.
std::size_t part_count(std::span<const PrimeProduct> primes, const Executor& executor) {
  constexpr std::size_t ranges_a_part = 6;
  return std::clamp<std::size_t>(primes.size() / ranges_a_part, 1, executor.helpers());
}

void remove_by_division(std::span<Integer> numbers, std::span<const PrimeProduct> primes,
                        const Executor& executor) {
  const ProductTree tree(numbers);
  const Integer& modulus = tree.product();
  std::vector<Integer> residues(part_count(primes, executor), 1);
  executor.for_each(residues.size(), [&](std::size_t part) {
    visit_part(primes, part, residues.size(), [&](const Integer& product) {
      executor.poll();
      residues[part] = product % modulus * residues[part] % modulus;
    });
  });
  Integer residue = 1;
  for (const Integer& part : residues) residue = residue * part % modulus;
  remove_factors(numbers, tree, residue);
}

// Reduces long integers in every lane, up to a unit, by Horner's rule on several chunks at a time.
class ChunkReducer {
 public:
  explicit ChunkReducer(LaneRing& ring) : width_(ring.bits()) {
    const Residues shift = ring.constant(Integer(1) << width_);
    Residues power = ring.constant(1);
    for (std::size_t i = 0; i <= chunks_a_sum; ++i) {
      if (i > 0) ring.multiply(power, power, shift);
      shifts_.push_back(ring.factor());
      ring.prepare(shifts_.back(), power);
    }
  }

  // product *= x. `ring` is the constructor's or a clone.
  void multiply(LaneRing& ring, Residues& product, const Integer& x,
                const Executor& executor) const {
    Residues value = ring.residues();
    Factor factor = ring.factor();
    ProductSum sum = ring.product_sum();
    for (std::size_t chunk = (bit_length(x) - 1) / width_ + 1; chunk-- > 0;) {
      executor.poll();
      ring.prepare_bits(factor, x, chunk * width_, width_);
      ring.accumulate(sum, factor, shifts_[chunk % chunks_a_sum]);
      if (chunk % chunks_a_sum != 0) continue;
      ring.reduce(value, sum);
      if (chunk == 0) break;
      ring.prepare(factor, value);
      ring.accumulate(sum, factor, shifts_.back());
    }
    ring.multiply(product, product, value);
  }

 private:
  std::size_t width_;
  std::vector<Factor> shifts_;  // the powers of 2^width
};

// The product of the primes modulo each modulus, up to a unit. None after too much round-off.
std::optional<std::vector<Integer>> lane_residues(const Arithmetic& arithmetic,
                                                  std::span<const Integer> moduli,
                                                  std::span<const PrimeProduct> primes,
                                                  const Executor& executor) {
  const auto ring = arithmetic.ring(moduli, ring_options);
  const ChunkReducer reducer(*ring);
  std::vector<std::optional<Residues>> parts(part_count(primes, executor));
  executor.for_each(parts.size(), [&](std::size_t part) {
    const auto own = ring->clone();
    Residues product = own->constant(1);
    visit_part(primes, part, parts.size(),
               [&](const Integer& x) { reducer.multiply(*own, product, x, executor); });
    if (own->reliable()) parts[part] = std::move(product);
  });
  std::optional<Residues>& total = parts.front();
  for (std::optional<Residues>& part : parts) {
    if (!total || !part) return std::nullopt;
    if (&part != &total) ring->multiply(*total, *total, *part);
  }
  std::vector<Integer> residues = ring->store(*total);
  return ring->reliable() ? std::optional(std::move(residues)) : std::nullopt;
}

// A group of numbers a lane. Each is odd.
void remove_in_lanes(const Arithmetic& arithmetic, std::span<Integer> numbers, std::size_t lanes,
                     std::span<const PrimeProduct> primes, const Executor& executor) {
  std::vector<std::span<Integer>> groups;
  std::vector<ProductTree> trees;
  std::vector<Integer> moduli;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const std::size_t first = numbers.size() * lane / lanes;
    const auto group = numbers.subspan(first, numbers.size() * (lane + 1) / lanes - first);
    if (std::all_of(group.begin(), group.end(), [](const Integer& m) { return m == 1; })) continue;
    groups.push_back(group);
    moduli.push_back(trees.emplace_back(group).product());
  }
  if (groups.empty()) return;
  const auto residues = lane_residues(arithmetic, moduli, primes, executor);
  if (!residues) return remove_by_division(numbers, primes, executor);
  executor.for_each(groups.size(), [&](std::size_t lane) {
    remove_factors(groups[lane], trees[lane], (*residues)[lane]);
  });
}

// Seconds for each method, fitted to kernel_benchmark at 300 to 5,000 digits.
double product_bits(const SmoothingBatch& batch) {
  return batch.bound / std::numbers::ln2;
}

double tree_seconds(const SmoothingBatch& batch) {
  const double size = static_cast<double>(batch.bits) / 3322;
  return static_cast<double>(batch.count) * (1e-6 + 20e-6 * size + 50e-6 * std::pow(size, 1.4));
}

double division_seconds(const SmoothingBatch& batch) {
  const double size = static_cast<double>(batch.bits * batch.count) / 3322;
  return tree_seconds(batch) + product_bits(batch) * 0.9e-9 * std::pow(size, 0.42);
}

std::size_t lane_count(const Arithmetic& arithmetic, const SmoothingBatch& batch) {
  return arithmetic.lanes(batch.bits * batch.count, ring_options);
}

double lane_seconds(const Arithmetic& arithmetic, const SmoothingBatch& batch) {
  const std::size_t lanes = lane_count(arithmetic, batch);
  const std::size_t width = batch.bits * ((batch.count - 1) / lanes + 1);
  const double squaring =
      static_cast<double>(lanes) * arithmetic.squaring_seconds(width, ring_options);
  const double inverse = 30e-6 * std::pow(static_cast<double>(width) / 3322, 1.5);
  const double chunks = product_bits(batch) / static_cast<double>(width);
  return 1.5 * tree_seconds(batch) + static_cast<double>(lanes) * inverse +
         squaring * (30 + 0.9 * chunks);
}

bool lanes_pay(const Arithmetic& arithmetic, const SmoothingBatch& batch) {
  return lane_count(arithmetic, batch) > 1 && batch.bound > first_pass_bound &&
         lane_seconds(arithmetic, batch) < division_seconds(batch);
}

}  // namespace

std::vector<Integer> rough_parts(const Arithmetic& arithmetic, std::span<const Integer> numbers,
                                 std::span<const PrimeProduct> primes, const Executor& executor) {
  std::vector<Integer> parts(numbers.begin(), numbers.end());
  if (parts.empty()) return parts;
  const SmoothingBatch batch{max_bit_length(numbers), numbers.size(),
                             static_cast<double>(primes.back().range.end)};
  if (!lanes_pay(arithmetic, batch)) {
    remove_by_division(parts, primes, executor);
    return parts;
  }
  Integer small_primes = 1;
  for (; primes.front().range.end <= first_pass_bound; primes = primes.subspan(1)) {
    small_primes *= primes.front().product;
  }
  for (Integer& part : parts) {
    executor.poll();
    remove_powers(part, gcd(part, small_primes));
  }
  remove_in_lanes(arithmetic, parts, lane_count(arithmetic, batch), primes, executor);
  return parts;
}

double smoothing_seconds(const Arithmetic& arithmetic, const SmoothingBatch& batch) {
  return lanes_pay(arithmetic, batch) ? lane_seconds(arithmetic, batch) : division_seconds(batch);
}

std::size_t smoothing_bytes(const Arithmetic& arithmetic, const SmoothingBatch& batch) {
  // A tree of some ten levels and its remainders; in lanes, some 36 residues of 19 bits a word.
  const double bytes_a_bit = lanes_pay(arithmetic, batch) ? 18 : 3;
  // The quotient of the widest prime product, and GMP's scratch for it.
  const double division_bytes = std::min(batch.bound / 32, 0x1p23);
  return static_cast<std::size_t>(bytes_a_bit * static_cast<double>(batch.bits * batch.count) +
                                  division_bytes);
}

}  // namespace tbb_ecpp
