// The kernels and phase 2 beside GMP and beside the cost model. The crossovers in
// lanes/kernels/ and the model's constants come from here.
//
// The first argument of each benchmark is a size in digits. "each" is the time for one lane or
// bit of a step, and "model" is the cost model's prediction of it.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <random>
#include <string>

#include "check/elliptic_check.hpp"
#include "check/lane_ladder.hpp"
#include "costs/curve_costs.hpp"
#include "curves/polynomial_power.hpp"
#include "lanes/arithmetic.hpp"
#include "lanes/integer.hpp"
#include "lanes/kernel.hpp"
#include "lanes/montgomery_ring.hpp"

namespace tbb_ecpp {
namespace {

using benchmark::Counter;
using benchmark::State;

class Numbers {
 public:
  explicit Numbers(const State& state)
      : bits_(static_cast<std::size_t>(static_cast<double>(state.range(0)) * std::log2(10.0))) {}

  [[nodiscard]] std::size_t bits() const { return bits_; }
  std::vector<Integer> any(std::size_t count) {
    std::vector<Integer> numbers;
    while (numbers.size() < count) {
      numbers.emplace_back(random_.get_z_bits(bits_) | (Integer(1) << (bits_ - 1)));
    }
    return numbers;
  }
  // Like the moduli of a proof, these have no small factor.
  std::vector<Integer> rough(std::size_t count) {
    const Integer small_primes = Integer::primorial(70'000);
    std::vector<Integer> numbers = any(count);
    for (Integer& n : numbers) {
      while (gcd(n, small_primes) != 1) ++n;
    }
    return numbers;
  }

 private:
  std::size_t bits_;
  gmp_randclass random_{gmp_randinit_default};
};

void report(State& state, std::size_t items, double model_seconds) {
  state.counters["each"] =
      Counter(static_cast<double>(items), Counter::kIsIterationInvariantRate | Counter::kInvert);
  state.counters["model"] = model_seconds;
}

// An exponent with one bit set takes squarings alone.
void gmp_powering(State& state) {
  constexpr std::size_t squarings = 512;
  Numbers numbers(state);
  const std::vector<Integer> values = numbers.rough(2);
  const Integer exponent = Integer(1) << squarings;
  while (state.KeepRunning()) benchmark::DoNotOptimize(power_mod(values[0], exponent, values[1]));
  report(state, squarings, Arithmetic(Kernel::gmp).squaring_seconds(numbers.bits()));
}

void ring_operation(State& state, Kernel kernel, bool exact, bool squaring) {
  const Arithmetic arithmetic(kernel);
  Numbers numbers(state);
  const std::size_t lanes = arithmetic.lanes(numbers.bits(), {exact});
  const auto ring = arithmetic.ring(numbers.rough(lanes), {exact});
  Residues a = ring->load(numbers.any(lanes));
  const Residues b = ring->load(numbers.any(lanes));
  while (state.KeepRunning()) squaring ? ring->square(a, a) : ring->multiply(a, a, b);
  report(state, lanes, squaring ? arithmetic.squaring_seconds(numbers.bits(), {exact}) : 0);
}

// One of the exact rings with full lanes, on both sides of their crossover.
void exact_squaring(State& state, Kernel kernel, ExactMethod method) {
  KernelOps ops = *vector_ops(kernel);
  ops.crossovers.ntt_from_bits = method == ExactMethod::ntt ? 0 : max_number_bits;
  Numbers numbers(state);
  if (method == ExactMethod::montgomery && !montgomery_shape(ops.montgomery, numbers.bits(), 1)) {
    return state.SkipWithError("its columns cannot hold so long a product");
  }
  const auto ring = ExactRings(&ops).ring(numbers.rough(ops.ntt.lanes));
  Residues a = ring->load(numbers.any(ring->size()));
  while (state.KeepRunning()) ring->square(a, a);
  const Arithmetic arithmetic(kernel);
  const bool modelled = arithmetic.exact_rings().method(numbers.bits()) == method;
  report(state, ring->size(), modelled ? arithmetic.squaring_seconds(numbers.bits()) : 0);
}

// The checker's ladder, for a full batch or a lone step. A whole one takes minutes at the larger
// sizes, so the order of the point is given only a few hundred bits.
void checking(State& state, Kernel kernel, bool lone) {
  constexpr std::size_t order_bits = 512;
  const Arithmetic arithmetic(kernel);
  Numbers numbers(state);
  const Integer q = (Integer(1) << order_bits) / 3;
  std::vector<EllipticStep> steps;
  for (const Integer& n : numbers.rough(lone ? 1 : arithmetic.lanes(numbers.bits()))) {
    const std::vector<Integer> curve = numbers.any(3);
    steps.push_back({n, n + 1 - 2 * q, 2, curve[0], curve[1], curve[2]});
  }
  std::vector<const EllipticStep*> batch;
  for (const EllipticStep& step : steps) batch.push_back(&step);
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(
        test_orders(*arithmetic.ring(moduli_of(batch), check_ring_options), batch, Executor()));
  }
  report(state, order_bits * steps.size(), 0);
}

void spread_squaring(State& state, Kernel kernel) {
  const Arithmetic arithmetic(kernel);
  Numbers numbers(state);
  const auto ring = arithmetic.ring(numbers.rough(1), {.exact = false});
  Residues a = ring->load(numbers.any(1));
  while (state.KeepRunning()) ring->square(a, a);
  report(state, 1, arithmetic.lone_squaring_seconds(numbers.bits(), {.exact = false}));
}

// What Kernel::automatic settles on, for a lone number or a full ring, beside the best of all the
// rings that it could take. "over_best" is the ratio of their times, which are taken in turns.
void automatic_squaring(State& state, bool lone) {
  constexpr RingOptions options{.exact = false};
  const Arithmetic arithmetic;
  Numbers numbers(state);
  const auto moduli = numbers.rough(lone ? 1 : arithmetic.lanes(numbers.bits(), options));
  std::vector<std::unique_ptr<LaneRing>> rings(1);
  for (int i = 0; i < 100; ++i) rings[0] = arithmetic.ring(moduli, options);  // enough for a race
  for (const RingChoice& choice : arithmetic.rings_for(numbers.bits(), moduli.size(), options)) {
    rings.push_back(arithmetic.ring(choice, moduli, options));
  }
  std::vector<Residues> values;
  for (const auto& ring : rings) values.push_back(ring->load(numbers.any(moduli.size())));
  constexpr int squarings = 100;
  std::vector<double> best(rings.size(), INFINITY);
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < rings.size(); ++i) {
      const auto start = std::chrono::steady_clock::now();
      for (int k = 0; k < squarings; ++k) rings[i]->square(values[i], values[i]);
      const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
      best[i] = std::min(best[i], time.count() / squarings / static_cast<double>(moduli.size()));
    }
  }
  state.counters["each"] = best[0];
  state.counters["rings"] = static_cast<double>(rings.size() - 1);
  state.counters["over_best"] = best[0] / *std::min_element(best.begin() + 1, best.end());
}

// One bit of the exponent, without the start of a slice. Further arguments: the degree, and whether
// the number is alone.
void splitting(State& state) {
  const Arithmetic arithmetic;
  Numbers numbers(state);
  const auto degree = static_cast<std::size_t>(state.range(1));
  const std::size_t lanes = state.range(2) != 0 ? 1 : arithmetic.lanes(numbers.bits(), {false});
  const std::vector<Integer> moduli = numbers.rough(lanes);
  const std::vector<Polynomial> values(lanes, numbers.any(degree));
  Polynomial f = numbers.any(degree);
  f.emplace_back(1);
  const auto ring = arithmetic.ring(moduli, {false, PolynomialPower::max_terms(degree)});
  PolynomialPower power(*ring, std::vector(lanes, f), values, degree, 1);
  std::minstd_rand masks;
  while (state.KeepRunning()) power.square_and_shift(masks() >> 8 & ((1U << lanes) - 1), {});
  report(state, lanes, splitting_seconds(arithmetic, numbers.bits(), degree));
}

void register_exact_rings(Kernel kernel) {
  const std::string name(kernel_name(kernel));
  const std::vector<std::int64_t> sizes{1000, 2000, 3000, 5000, 10'000, 13'000, 25'000, 50'000};
  benchmark::RegisterBenchmark(("check/" + name + "/one_step").c_str(), checking, kernel, true)
      ->ArgsProduct({sizes});
  if (kernel == Kernel::gmp) return;
  benchmark::RegisterBenchmark(("check/" + name + "/batch").c_str(), checking, kernel, false)
      ->ArgsProduct({sizes});
  benchmark::RegisterBenchmark(("square/" + name + "/montgomery").c_str(), exact_squaring, kernel,
                               ExactMethod::montgomery)
      ->ArgsProduct({sizes});
  benchmark::RegisterBenchmark(("square/" + name + "/ntt").c_str(), exact_squaring, kernel,
                               ExactMethod::ntt)
      ->ArgsProduct({sizes})
      ->ArgsProduct({{100'000, 300'000}});
}

void register_all() {
  const std::vector<std::int64_t> sizes{100, 300, 400, 500, 1000, 2000, 3000, 5000, 10'000, 25'000};
  benchmark::RegisterBenchmark("square/mpz_powm", gmp_powering)->ArgsProduct({sizes});
  for (const Kernel kernel : available_kernels()) {
    const std::string name(kernel_name(kernel));
    for (const bool exact : {true, false}) {
      if (kernel == Kernel::gmp && !exact) continue;
      for (const bool squaring : {true, false}) {
        const std::string title =
            (squaring ? "square/" : "multiply/") + name + (exact ? "/exact" : "/fastest");
        benchmark::RegisterBenchmark(title.c_str(), ring_operation, kernel, exact, squaring)
            ->ArgsProduct({sizes});
      }
    }
    if (kernel != Kernel::gmp) {
      benchmark::RegisterBenchmark(("square/" + name + "/one_number").c_str(), spread_squaring,
                                   kernel)
          ->ArgsProduct({{1000, 2000, 5000, 10'000, 25'000}});
    }
    register_exact_rings(kernel);
  }
  benchmark::RegisterBenchmark("splitting", splitting)
      ->ArgsProduct(
          {{300, 1000, 2000, 10'000, 25'000, 50'000}, {3, 5, 7, 13, 29, 53, 101, 211}, {0, 1}});
  for (const bool lone : {false, true}) {
    benchmark::RegisterBenchmark(lone ? "square/auto/one_number" : "square/auto/fastest",
                                 automatic_squaring, lone)
        ->ArgsProduct({sizes});
  }
}

}  // namespace
}  // namespace tbb_ecpp

int main(int argc, char** argv) {
  tbb_ecpp::register_all();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
