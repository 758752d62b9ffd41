#include "search/substeps.hpp"

#include <algorithm>
#include <utility>

#include "check/terminal.hpp"
#include "lanes/integer.hpp"
#include "numbers/powers.hpp"
#include "numbers/primality_tests.hpp"
#include "search/lane_cornacchia.hpp"

namespace tbb_ecpp {
namespace {

// A step must gain something. Its child must exceed (n^(1/4) + 1)^2, and for Coqprime
// 2 sqrt(n) + 1.
std::optional<Cofactor> usable_cofactor(const Integer& n, const SearchPlan& plan,
                                        const Order& order, Integer value) {
  const double size = log2_of(n);
  const double gain = size - log2_of(value);
  if (gain < 0.5 || gain > size / 2 - 1.01) return std::nullopt;
  // The penalty has the predicted head start taken off, but the real one is now part of the gain.
  const double price = order.discriminant.penalty + plan.head_start(order.discriminant.value);
  const double net_gain = gain - price + small_split_primes_bonus(value, plan);
  return Cofactor{order, std::move(value), net_gain};
}

std::vector<Integer> values_of(std::span<const Cofactor> cofactors) {
  std::vector<Integer> values;
  for (const Cofactor& cofactor : cofactors) values.push_back(cofactor.value);
  return values;
}

// Their product is the square root of d.
std::vector<const SquareRoot*> roots_of(const RatedDiscriminant& d, const CornacchiaWork& work) {
  std::vector<const SquareRoot*> factors;
  factors.reserve(d.factor_count);
  for (const std::size_t place : d.factors()) factors.push_back(work.roots[place]);
  return factors;
}

std::vector<Order> orders_one_by_one(const Integer& n, const CornacchiaWork& work,
                                     const Executor& executor) {
  Cornacchia cornacchia(n);
  RootProducts products(n);
  std::vector<Order> orders;
  for (const RatedDiscriminant& d : work.discriminants) {
    executor.poll();
    for (Integer& trace : cornacchia.traces(d.value, products(roots_of(d, work)))) {
      orders.push_back({d, std::move(trace)});
    }
  }
  return orders;
}

std::vector<Order> orders_in_lanes(const LongProducts& products, const Integer& n,
                                   const CornacchiaWork& work, const Executor& executor) {
  LaneCornacchia cornacchia(products, n);
  std::vector<Order> orders;
  for (std::span<const RatedDiscriminant> rest = work.discriminants; !rest.empty();) {
    const auto batch = rest.first(std::min(cornacchia.width(), rest.size()));
    for (const RatedDiscriminant& d : batch) {
      executor.poll();
      cornacchia.add(d.value, roots_of(d, work));
    }
    std::vector<std::vector<Integer>> traces = cornacchia.traces();
    for (std::size_t i = 0; i < batch.size(); ++i) {
      for (Integer& trace : traces[i]) orders.push_back({batch[i], std::move(trace)});
    }
    rest = rest.subspan(batch.size());
  }
  return orders;
}

using RootKind = SquareRootWork::Kind;

// False if a root or the generator is missing.
bool accept_roots(SquareRootWork& work, std::span<std::optional<Integer>> roots, const Integer& n,
                  const LongProducts& products) {
  work.roots.clear();
  const bool in_lanes = LaneCornacchia::pays(products, bit_length(n));
  for (std::optional<Integer>& root : roots) {
    if (!root || *root == 0) return false;
    work.roots.push_back(in_lanes ? RootFractions::root(products, n, std::move(*root))
                                  : SquareRoot{std::move(*root)});
  }
  work.generator = work.radicands.front().sylow_generator;
  return work.kind != RootKind::whole_and_generator || work.generator != 0;
}

// The products are those that Cornacchia's algorithm will have.
bool find_roots(SquareRootWork& work, const Integer& n, const Arithmetic& arithmetic,
                const LongProducts& products, const Executor& executor) {
  if (work.kind == RootKind::generator) {
    work.generator = find_sylow_generator(arithmetic, n, executor).value_or(0);
    return work.generator != 0;
  }
  auto roots = square_roots(arithmetic, work.radicands, executor);
  return accept_roots(work, roots, n, products);
}

// Modulo a prime every radicand has a root, so a failure is either n's or the arithmetic's.
void explain_failure(SquareRootWork& work, const Integer& n, const Arithmetic& arithmetic,
                     const Executor& executor) {
  work.evidence = compositeness_evidence(n, executor, {arithmetic});
  for (Radicand& radicand : work.radicands) radicand = {n, radicand.value, 0};
  if (!work.evidence &&
      !find_roots(work, n, Arithmetic(Kernel::gmp), arithmetic.long_products(), executor)) {
    work.evidence = "a number with Jacobi symbol 1 has no square root";
  }
  work.corrected = !work.evidence;
}

// A composite child is found out when its own step fails. One below 2^64 gets no step, so it takes
// the exact test here.
void accept_tests(TestWork& work, std::vector<bool> passed) {
  for (std::size_t i = 0; i < passed.size(); ++i) {
    const Integer& value = work.cofactors[i].value;
    if (passed[i] && is_terminal(value)) passed[i] = is_terminal_prime(value);
  }
  work.probable_primes = std::move(passed);
}

}  // namespace

void RoundWork::run(const Executor& executor) {
  round = pool->next_round(waiting, executor);
}

void SquareRootWork::run(const Integer& n, const Arithmetic& arithmetic, const Executor& executor) {
  if (kind == Kind::start) {
    start_square_roots(arithmetic, radicands, executor);
  } else if (!find_roots(*this, n, arithmetic, arithmetic.long_products(), executor)) {
    explain_failure(*this, n, arithmetic, executor);
  }
  done = !evidence;
}

void run_together(const std::vector<WorkBelow<SquareRootWork>>& units, const Arithmetic& arithmetic,
                  const Executor& executor) {
  const auto goes_alone = [&](const SquareRootWork& work) {
    return units.size() == 1 || work.kind == RootKind::generator || work.kind == RootKind::start;
  };
  std::vector<Radicand> radicands;
  for (const auto& [n, plan, work] : units) {
    goes_alone(work) ? work.run(n, arithmetic, executor)
                     : void(std::ranges::copy(work.radicands, std::back_inserter(radicands)));
  }
  if (radicands.empty()) return;
  auto roots = square_roots(arithmetic, radicands, executor);
  std::size_t first = 0;
  for (const auto& [n, plan, work] : units) {
    if (goes_alone(work)) continue;
    const auto own = std::span(roots).subspan(first, work.radicands.size());
    for (Radicand& radicand : work.radicands) radicand = std::move(radicands[first++]);
    if (!accept_roots(work, own, n, arithmetic.long_products())) {
      explain_failure(work, n, arithmetic, executor);
    }
    work.done = !work.evidence;
  }
}

void CornacchiaWork::run(const Integer& n, const Arithmetic& arithmetic, const Executor& executor) {
  const LongProducts& products = arithmetic.long_products();
  orders = LaneCornacchia::pays(products, bit_length(n))
               ? orders_in_lanes(products, n, *this, executor)
               : orders_one_by_one(n, *this, executor);
}

void SmoothingWork::run(const Integer& n, const SearchPlan& plan, const Arithmetic& arithmetic,
                        std::span<const PrimeProduct> primes, const Executor& executor) {
  run_together({{n, plan, *this}}, arithmetic, primes, executor);
}

void run_together(const std::vector<WorkBelow<SmoothingWork>>& units, const Arithmetic& arithmetic,
                  std::span<const PrimeProduct> primes, const Executor& executor) {
  std::vector<Integer> numbers;
  for (const auto& [n, plan, work] : units) {
    for (const Order& order : work.orders) numbers.emplace_back(n + 1 - order.trace);
  }
  std::vector<Integer> parts = rough_parts(arithmetic, numbers, primes, executor);
  auto part = parts.begin();
  for (const auto& [n, plan, work] : units) {
    work.cofactors.emplace();
    for (const Order& order : work.orders) {
      if (auto cofactor = usable_cofactor(n, plan, order, std::move(*part++)))
        work.cofactors->push_back(std::move(*cofactor));
    }
  }
}

void TestWork::run(const Arithmetic& arithmetic, const Executor& executor) {
  const std::vector<Integer> values = values_of(cofactors);
  // A lone number may as well take the base that gives it a generator. Its roots then need not wait
  // for one.
  if (values.size() == 1 && needs_sylow_generator(values[0])) {
    cofactors[0].sylow_generator =
        find_sylow_generator(arithmetic, values[0], executor).value_or(0);
    return accept_tests(*this, {cofactors[0].sylow_generator != 0});
  }
  accept_tests(*this, passes_euler_test(arithmetic, values, executor));
}

void run_together(const std::vector<WorkBelow<TestWork>>& units, const Arithmetic& arithmetic,
                  const Executor& executor) {
  if (units.size() == 1) return units.front().work.run(arithmetic, executor);
  std::vector<Integer> values;
  for (const auto& [n, plan, work] : units) {
    for (const Cofactor& cofactor : work.cofactors) values.push_back(cofactor.value);
  }
  const std::vector<bool> passed = passes_euler_test(arithmetic, values, executor);
  auto next = passed.begin();
  for (const auto& [n, plan, work] : units) {
    const auto first = std::exchange(next, next + std::ssize(work.cofactors));
    accept_tests(work, {first, next});
  }
}

void FactoringWork::run(const Integer& n, const SearchPlan& plan, const Arithmetic& arithmetic,
                        const Executor& executor) {
  const std::vector<Integer> values = values_of(composites);
  const std::vector<Integer> divisors = find_divisors(arithmetic, values, effort, executor);
  cofactors.emplace();
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (divisors[i] == 1) continue;
    if (auto cofactor = usable_cofactor(n, plan, composites[i].order, values[i] / divisors[i])) {
      cofactors->push_back(std::move(*cofactor));
    }
  }
}

}  // namespace tbb_ecpp
