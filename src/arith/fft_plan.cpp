#include "arith/fft_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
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

}  // namespace

FftShape fft_shape(std::size_t bits, std::size_t max_terms) {
  // The radix exceeds 16kn, so a doubled square, or a sum of k products, reduces to about n at
  // most.
  bits += 4 + std::bit_width(max_terms - 1);
  constexpr std::size_t widest_digit = 24;
  constexpr std::size_t narrowest_digit = 16;  // lets a carry die out within two digits
  FftShape best{};
  double best_cost = std::numeric_limits<double>::infinity();
  const std::size_t first =
      std::max(min_points, bits / (2 * widest_digit) / last_radix * last_radix);
  for (std::size_t points = first; best.points == 0 || points < best.points * 9 / 8;
       points += last_radix) {
    const double cost =
        static_cast<double>(points) * (fixed_cost + cheapest_passes(points / last_radix).cost);
    const std::size_t digit_bits = (bits - 1) / (2 * points) + 1;
    if (cost >= best_cost || digit_bits > max_digit_bits(2 * points, max_terms)) continue;
    best = {points, static_cast<unsigned>(std::max(digit_bits, narrowest_digit))};
    best_cost = cost;
  }
  return best;
}

FftPlan::FftPlan(std::size_t points) {
  fill(tables_[0], points, 1);
  fill(tables_[1], points, 2);
}

// A block stands for the modulus x^length - c. Its c is held as a size, which is the same for the
// whole pass, and a fraction of a turn.
void FftPlan::fill(Tables& tables, std::size_t points, unsigned wrap) {
  std::vector<unsigned> radices = cheapest_passes(points / last_radix).radices;
  radices.push_back(last_radix);
  // The passes have points - 1 factors in all, so the pointers below stay valid.
  tables.forward.reserve(2 * points);
  tables.inverse.reserve(2 * points);
  long double log_size = std::log(static_cast<long double>(wrap)) / 2;
  std::vector<long double> turns{0.25L};
  std::size_t stride = points;
  for (const unsigned radix : radices) {
    stride /= radix;
    log_size /= radix;
    const std::size_t offset = tables.forward.size();
    tables.passes.push_back({radix, turns.size(), stride, tables.forward.data() + offset,
                             tables.inverse.data() + offset});
    const long double root_size = std::exp(log_size);
    std::vector<long double> next_turns;
    for (const long double turn : turns) {
      const long double angle = 2 * std::numbers::pi_v<long double> * turn / radix;
      const long double root_re = root_size * std::cos(angle);
      const long double root_im = root_size * std::sin(angle);
      long double re = 1;
      long double im = 0;
      for (unsigned k = 1; k < radix; ++k) {
        const long double next_re = re * root_re - im * root_im;
        im = re * root_im + im * root_re;
        re = next_re;
        const long double norm = re * re + im * im;
        tables.forward.insert(tables.forward.end(),
                              {static_cast<double>(re), static_cast<double>(im)});
        tables.inverse.insert(tables.inverse.end(),
                              {static_cast<double>(re / norm), static_cast<double>(-im / norm)});
      }
      for (unsigned k = 0; k < radix; ++k) next_turns.push_back((turn + k) / radix);
    }
    turns = std::move(next_turns);
  }
  tables.transform = {tables.passes.data(), tables.passes.size(), static_cast<double>(wrap),
                      std::sqrt(static_cast<double>(wrap))};
}

}  // namespace tbb_ecpp
