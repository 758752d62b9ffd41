#include "arith/fft_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>

namespace tbb_ecpp {
namespace {

constexpr unsigned last_radix = 4;
constexpr std::size_t min_points = 8;

// Cycles a point for a pass of each radix, and for the work outside the outer passes, by
// kernel_benchmark on Zen 3.
constexpr std::array<double, 7> pass_cost{0, 0, 2.1, 2.2, 2.4, 2.9, 3.1};
constexpr double fixed_cost = 5.5;

struct Passes {
  double cost = std::numeric_limits<double>::infinity();
  std::vector<unsigned> radices;
};

// The cheapest way to write `length` as a product of radices; its cost is infinite if none exists.
Passes cheapest_passes(std::size_t length) {
  const auto take = [&length](std::size_t prime) {
    std::size_t count = 0;
    for (; length % prime == 0; length /= prime) ++count;
    return count;
  };
  const std::size_t twos = take(2);
  const std::size_t threes = take(3);
  const std::size_t fives = take(5);
  Passes best;
  if (length != 1) return best;
  for (std::size_t sixes = 0; sixes <= std::min(twos, threes); ++sixes) {
    Passes passes{0, {}};
    const auto add = [&passes](std::size_t count, unsigned radix) {
      passes.radices.insert(passes.radices.end(), count, radix);
      passes.cost += static_cast<double>(count) * pass_cost.at(radix);
    };
    add(sixes, 6);
    add(fives, 5);
    add(threes - sixes, 3);
    add((twos - sixes) % 2, 2);
    add((twos - sixes) / 2, 4);
    if (passes.cost < best.cost) best = passes;
  }
  return best;
}

// A column is a sum of digits * (2 terms + 1) products, counting a square twice, and its round-off
// follows the square root of that. At this limit the standard deviation is about 0.04.
unsigned max_digit_bits(std::size_t digits, std::size_t max_terms) {
  constexpr double column_bits = 49.6;
  const auto products = static_cast<double>(digits * (2 * max_terms + 1));
  const double depth_bits = 0.5 * std::log2(std::log2(static_cast<double>(digits)) / 9);
  return static_cast<unsigned>((column_bits - depth_bits - 0.5 * std::log2(products)) / 2);
}

using Exact = std::complex<long double>;

// The constant c of a modulus x^length - c, as the logarithm of its size and a fraction of a turn.
struct Constant {
  long double log_size;
  long double turn;

  // Of the modulus's factor number `index` of `radix`.
  [[nodiscard]] Constant root(std::size_t radix, std::size_t index) const {
    return {log_size / radix, (turn + index) / radix};
  }
  [[nodiscard]] Exact value() const {
    return std::polar(std::exp(log_size), 2 * std::numbers::pi_v<long double> * turn);
  }
};

// Complex factors, each with `width` real parts and then as many imaginary ones.
void set_factor(double* factors, std::size_t width, std::size_t index, std::size_t lane, Exact z) {
  factors[2 * index * width + lane] = static_cast<double>(z.real());
  factors[(2 * index + 1) * width + lane] = static_cast<double>(z.imag());
}

Exact reciprocal(Exact z) {
  return std::conj(z) / std::norm(z);
}

}  // namespace

FftShape fft_shape(std::size_t bits, std::size_t max_terms, std::size_t parts) {
  // The radix exceeds 16kn, so a doubled square, or a sum of k products, reduces to about n at
  // most.
  bits += 4 + std::bit_width(max_terms - 1);
  constexpr std::size_t widest_digit = 24;
  constexpr std::size_t narrowest_digit = 16;  // lets a carry die out within two digits
  FftShape best{};
  double best_cost = std::numeric_limits<double>::infinity();
  const std::size_t first =
      std::max(min_points, bits / (2 * widest_digit * parts) / last_radix * last_radix);
  for (std::size_t points = first; best.points == 0 || points < best.points * 9 / 8;
       points += last_radix) {
    const double cost =
        static_cast<double>(points) * (fixed_cost + cheapest_passes(points / last_radix).cost);
    const std::size_t digit_bits = (bits - 1) / (2 * points * parts) + 1;
    if (cost >= best_cost || digit_bits > max_digit_bits(2 * points * parts, max_terms)) continue;
    best = {points, static_cast<unsigned>(std::max(digit_bits, narrowest_digit)), parts};
    best_cost = cost;
  }
  return best;
}

FftPlan::FftPlan(const FftShape& shape) {
  fill(tables_[0], shape, 1);
  fill(tables_[1], shape, 2);
}

void FftPlan::fill(Tables& tables, const FftShape& shape, unsigned wrap) {
  const std::size_t parts = shape.parts;
  // The pass across the lanes has `parts` factors, and the others have points - 1 in all.
  const std::size_t half = 2 * parts * (parts + shape.points);
  tables.factors = LaneBuffer<Tables>(2 * half * sizeof(double));
  double* forward = tables.factors.as<double>();
  double* inverse = forward + half;
  std::vector<unsigned> radices = cheapest_passes(shape.points / last_radix).radices;
  radices.push_back(last_radix);

  for (std::size_t lane = 0; lane < parts; ++lane) {
    std::vector<Constant> blocks{Constant{std::log(wrap * 1.0L) / 2, 0.25L}.root(parts, lane)};
    Exact power = 1;
    for (std::size_t k = 0; k < parts; ++k, power *= blocks[0].value()) {
      set_factor(forward, parts, k, lane, power);
      set_factor(inverse, parts, lane, k, reciprocal(power * (parts * 1.0L)));
    }
    std::size_t index = parts;
    for (const unsigned radix : radices) {
      if (lane == 0) {
        tables.passes.push_back({radix, blocks.size(), shape.points / (blocks.size() * radix),
                                 forward + 2 * parts * index, inverse + 2 * parts * index});
      }
      std::vector<Constant> next_blocks;
      for (const Constant& block : blocks) {
        const Exact root = block.root(radix, 0).value();
        power = root;
        for (unsigned k = 1; k < radix; ++k, ++index, power *= root) {
          set_factor(forward, parts, index, lane, power);
          set_factor(inverse, parts, index, lane, reciprocal(power));
        }
        for (unsigned k = 0; k < radix; ++k) next_blocks.push_back(block.root(radix, k));
      }
      blocks = std::move(next_blocks);
    }
  }
  tables.transform = {tables.passes.data(),
                      tables.passes.size(),
                      wrap * 1.0,
                      std::sqrt(wrap * 1.0),
                      forward,
                      inverse};
}

}  // namespace tbb_ecpp
