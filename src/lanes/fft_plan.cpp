#include "lanes/fft_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "system/rounding_mode.hpp"

namespace tbb_ecpp {
namespace {

constexpr unsigned usual_last_radix = 4;
constexpr std::size_t min_points = 12;
// With the spectra that they meet, this many points stay in a first-level cache.
constexpr std::size_t cached_points = 128;

// The cycles of a squaring for each point: those for a pass of each radix, and for the rest of the
// work. They are a fit to the times of 100 lengths on a Zen 5, with AVX2 and with AVX-512.
constexpr double never = std::numeric_limits<double>::infinity();
constexpr std::array<std::pair<unsigned, double>, 4> first_pass_costs{
    {{6, 3.5}, {5, 3.5}, {4, 0}, {3, 1}}};
constexpr std::array<std::pair<unsigned, double>, 8> inner_pass_costs{
    {{12, 30}, {10, 29.5}, {8, 25}, {6, 23}, {5, 26}, {4, 16.5}, {3, 19}, {2, 14.5}}};
constexpr double fixed_cost = 56;

// A spread number has few points in a lane, so its lengths would lie far apart with one last radix.
// Only the kernels of eight lanes have the registers for a last pass of radix 8.
struct LastPass {
  unsigned radix;
  std::size_t least_parts;
  double extra_cost;
};
constexpr std::array<LastPass, 3> last_passes{{{usual_last_radix, 1, 0}, {6, 2, 9}, {8, 8, 10}}};

struct Split {
  double cost = never;
  unsigned radix = 0;  // of the first of its passes
  unsigned last_radix = usual_last_radix;
};

// The cheapest way to write `length` as descending radices, none above `most`.
Split cheapest_inner_split(std::size_t length, unsigned most = 8) {
  if (length == 1) return {0, 1};
  Split best;
  for (const auto& [radix, pass_cost] : inner_pass_costs) {
    if (radix > most || length % radix != 0) continue;
    const double cost = pass_cost + cheapest_inner_split(length / radix, radix).cost;
    if (cost < best.cost) best = {cost, radix};
  }
  return best;
}

// The same for a whole transform.
Split cheapest_split(const FftShape& shape) {
  Split best;
  for (const auto& [last, least_parts, last_cost] : last_passes) {
    if (shape.parts < least_parts) continue;
    for (const auto& [first, first_cost] : first_pass_costs) {
      const std::size_t ends = std::size_t{first} * last;
      if (shape.points % ends != 0) continue;
      const double cost =
          first_cost + cheapest_inner_split(shape.points / ends, shape.most_radix).cost + last_cost;
      if (cost < best.cost) best = {cost, first, last};
    }
  }
  return best;
}

std::vector<unsigned> inner_radices(std::size_t points, unsigned last_radix, unsigned most = 8) {
  std::vector<unsigned> radices;
  for (std::size_t length = points / last_radix; length > 1; length /= radices.back()) {
    radices.push_back(cheapest_inner_split(length, most).radix);
  }
  radices.push_back(last_radix);
  return radices;
}

// A column is a sum of digits * (2 terms + 1) products, counting a square twice. A ring may run
// right at its limit for billions of columns, so a margin brings their deviation down to 0.05. With
// few digits that varies from one product to the next, and the margin is wider.
double max_digit_bits(const FftShape& shape, std::size_t max_terms) {
  const auto digits = static_cast<double>(shape.digits());
  const double margin = 0.08 + 1 / std::sqrt(digits);
  return widest_safe_digit(shape.digits(), digits * static_cast<double>(2 * max_terms + 1)) -
         margin;
}

// The radix exceeds 16kn, so a sum of k products reduces to about n at most.
std::size_t least_radix_bits(std::size_t bits, std::size_t max_terms) {
  return bits + 4 + std::bit_width(max_terms - 1);
}

// The kernels carry in any base, but take rounding_bias / base for an integer. If it is off by e,
// digits have the mean e * base, and k of them add up to 12 e^2 sqrt(k / 2) standard deviations of
// a column: with this tolerance, 0.03 at a million bits. An even base keeps the radix odd.
std::int64_t base_above(double digit_bits) {
  constexpr std::int64_t tolerance = 256;  // 1/e
  for (auto base = static_cast<std::int64_t>(std::exp2(digit_bits - 1)) * 2 + 2;; base += 2) {
    const std::int64_t rest = static_cast<std::int64_t>(rounding_bias) % base;
    if (std::min(rest, base - rest) * tolerance < base && rest != 0) return base;
  }
}

// What the shape of a ring has to meet.
struct Demands {
  std::size_t bits;
  std::size_t max_terms;
  std::size_t parts;
  bool patterned;
  unsigned most_radix;
  std::size_t least_points = min_points;
  double widest_digit = 24;
};

FftShape cheapest_shape(const Demands& demands) {
  constexpr double narrowest_digit = 16;  // lets a carry die out within two digits
  // The changes of base in a power, in squarings. It has one of those for each bit.
  constexpr double rebasing_squarings = 40;
  const auto radix_bits = static_cast<double>(least_radix_bits(demands.bits, demands.max_terms));
  const auto full = static_cast<std::size_t>(radix_bits / demands.widest_digit) / 2 / demands.parts;
  FftShape best{};
  double best_cost = never;
  for (FftShape shape{std::max(demands.least_points, full / 2 * 2), 0, demands.parts,
                      demands.most_radix};
       best.points == 0 || shape.points < best.points * 9 / 8; shape.points += 2) {
    double cost = static_cast<double>(shape.points) * (fixed_cost + cheapest_split(shape).cost);
    if (cost >= best_cost) continue;
    const auto digits = static_cast<double>(shape.digits());
    const double widest = std::min(demands.widest_digit, max_digit_bits(shape, demands.max_terms));
    const double needed = std::max(radix_bits / digits, narrowest_digit);
    const bool fractional = std::ceil(needed) > widest;
    if (fractional) cost *= 1 + rebasing_squarings / radix_bits;
    if (radix_bits / digits > widest || cost >= best_cost) continue;
    const double width = fractional ? needed : std::ceil(needed);
    shape.base =
        fractional || demands.patterned ? base_above(width) : std::llround(std::exp2(width));
    best = shape;
    best_cost = cost;
  }
  return best;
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

// Writes one lane of complex factors and of their inverses. Each has `width` real parts, and then
// as many imaginary ones.
struct FactorWriter {
  double* forward;
  double* inverse;
  std::size_t width;
  std::size_t lane;

  void add(Exact z) {
    write(forward, z);
    write(inverse, std::conj(z) / std::norm(z));
  }
  void write(double*& factors, Exact z) const {
    factors[lane] = static_cast<double>(z.real());
    factors[width + lane] = static_cast<double>(z.imag());
    factors += 2 * width;
  }
};

// The moduli that a lane holds after the first pass, and after those across the lanes.
std::vector<Constant> first_blocks(unsigned wrap, unsigned radix, FactorWriter& factors) {
  const Constant whole{std::log(wrap * 1.0L) / 2, 0.25L};
  const std::size_t first_root = radix * first_pass_angle(radix) / (4 * first_angles_per_quarter);
  std::vector<Constant> blocks;
  const auto lane_bit = [&](std::size_t worth) { return (factors.lane & worth) != 0 ? 1 : 0; };
  const std::size_t top = factors.width / 2;
  for (std::size_t k = 0; k < radix; k = blocks.size()) {
    // Two blocks cross the lanes together, and an odd one out alone: see FftDigits::across().
    const bool paired = top > 0 && k + 1 < radix;
    Constant block = whole.root(radix, (first_root + k + (paired ? lane_bit(top) : 0)) % radix);
    for (std::size_t distance = top; distance > 0; distance /= 2) {
      factors.add(block.root(2, 0).value());
      if (paired && distance == 1) blocks.push_back(block.root(2, 0));
      // The half that a stage yields is told by the bit that the next exchange trades.
      block = block.root(2, distance > 1 ? lane_bit(distance / 2) : paired ? 1 : lane_bit(top));
    }
    blocks.push_back(block);
  }
  return blocks;
}

std::vector<Constant> next_blocks(const std::vector<Constant>& blocks, unsigned radix,
                                  FactorWriter& factors) {
  std::vector<Constant> next;
  for (const Constant& block : blocks) {
    const Exact root = block.root(radix, 0).value();
    Exact power = root;
    for (unsigned k = 1; k < radix; ++k, power *= root) factors.add(power);
    for (unsigned k = 0; k < radix; ++k) next.push_back(block.root(radix, k));
  }
  return next;
}

// The passes that take blocks of that length down to single points.
std::vector<FftPass> inner_passes(std::vector<Constant> blocks, std::size_t length,
                                  const std::vector<unsigned>& radices, FactorWriter& factors) {
  std::vector<FftPass> passes;
  for (const unsigned radix : radices) {
    passes.push_back({radix, blocks.size(), length / radix,
                      std::max<std::size_t>(cached_points / length, 1), factors.forward,
                      factors.inverse});
    blocks = next_blocks(blocks, radix, factors);
    length /= radix;
  }
  return passes;
}

}  // namespace

// Round-off follows the square root of the products. At this limit its standard deviation is 0.05
// to 0.07.
double widest_safe_digit(std::size_t digits, double products) {
  constexpr double column_bits = 49.6;
  const double depth_bits = 0.5 * std::log2(std::log2(static_cast<double>(digits)) / 9);
  return (column_bits - depth_bits - 0.5 * std::log2(products)) / 2;
}

std::vector<long double> write_across_factors(unsigned radix, std::size_t lanes, std::size_t lane,
                                              double* forward, double* inverse) {
  FactorWriter factors{forward, inverse, lanes, lane};
  std::vector<long double> turns;
  for (const Constant& block : first_blocks(1, radix, factors)) turns.push_back(block.turn);
  return turns;
}

FftShape fft_shape(std::size_t bits, std::size_t max_terms, std::size_t parts, bool patterned,
                   unsigned most_radix) {
  return cheapest_shape({bits, max_terms, parts, patterned, most_radix});
}

FftShape longer_fft_shape(const FftShape& shape, std::size_t bits, std::size_t max_terms) {
  return cheapest_shape({bits, max_terms, shape.parts, true, shape.most_radix, shape.points + 2,
                         std::log2(shape.base) - 1});
}

FftPlan::FftPlan(const FftShape& shape) {
  const RoundToNearest rounding;
  const unsigned radix = cheapest_split(shape).radix;
  if (radix == 0) throw std::logic_error("no transform has this length");
  for (const unsigned wrap : {1, 2}) {
    Tables& tables = tables_.at(wrap - 1);
    tables.transform.wrap = wrap;
    tables.transform.radix = radix;
    tables.transform.stride = shape.points / radix;
    fill_runs(tables, shape, wrap);
    fill_factors(tables, shape, wrap);
  }
}

void FftPlan::fill_runs(Tables& tables, const FftShape& shape, unsigned wrap) {
  const unsigned radix = tables.transform.radix;
  const std::size_t runs = 2 * std::size_t{radix};
  tables.runs = LaneBuffer<Tables>(2 * runs * max_lanes * sizeof(double));
  double* weights = tables.runs.as<double>();
  double* scales = weights + runs * max_lanes;
  const long double unit = (wrap == 1 ? 1.0L : -1.0L) / (shape.points * shape.parts);
  for (std::size_t run = 0; run < runs; ++run) {
    const long double weight = std::pow(wrap * 1.0L, run * 1.0L / runs);
    const std::size_t angle = run % radix * first_pass_angle(radix) % first_angles_per_quarter;
    const long double cosine =
        std::cos(std::numbers::pi_v<long double> / 2 * angle / first_angles_per_quarter);
    std::fill_n(weights + run * max_lanes, max_lanes, static_cast<double>(cosine * weight));
    std::fill_n(scales + run * max_lanes, max_lanes, static_cast<double>(cosine * unit / weight));
  }
  tables.transform.weights = weights;
  tables.transform.scales = scales;
}

void FftPlan::fill_factors(Tables& tables, const FftShape& shape, unsigned wrap) {
  FftTransform& transform = tables.transform;
  const std::vector<unsigned> radices =
      inner_radices(transform.stride, cheapest_split(shape).last_radix, shape.most_radix);
  // A block of the first pass has under `parts` factors across the lanes, and stride - 1 others.
  const std::size_t half = 2 * shape.parts * (transform.radix * shape.parts + shape.points);
  tables.factors = LaneBuffer<Tables>(2 * half * sizeof(double));
  double* forward = tables.factors.as<double>();
  transform.across = forward;
  transform.across_inverse = forward + half;
  for (std::size_t lane = 0; lane < shape.parts; ++lane) {
    FactorWriter factors{forward, forward + half, shape.parts, lane};
    std::vector<Constant> blocks = first_blocks(wrap, transform.radix, factors);
    // The passes are the same for every lane.
    tables.passes = inner_passes(std::move(blocks), transform.stride, radices, factors);
  }
  transform.passes = tables.passes.data();
}

std::size_t CyclicPlan::length_from(std::size_t least) {
  std::size_t best = (least + usual_last_radix - 1) / usual_last_radix * usual_last_radix;
  for (std::size_t length = best; length <= least * 5 / 4 || cost(best) == never;
       length += usual_last_radix) {
    if (cost(length) < cost(best)) best = length;
  }
  return best;
}

double CyclicPlan::cost(std::size_t length) {
  constexpr double product_cost = 24, last_pass_cost = 29;  // in the unit of the passes
  return static_cast<double>(length) *
         (last_pass_cost + cheapest_inner_split(length / usual_last_radix).cost) / product_cost;
}

CyclicPlan::CyclicPlan(std::size_t length) : factors_(4 * length) {
  const RoundToNearest rounding;
  FactorWriter factors{factors_.data(), factors_.data() + 2 * length, 1, 0};
  passes_ =
      inner_passes({Constant{0, 0}}, length, inner_radices(length, usual_last_radix), factors);
}

}  // namespace tbb_ecpp
