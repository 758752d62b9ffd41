#include "numbers/square_roots.hpp"

#include "lanes/integer.hpp"
#include "numbers/powers.hpp"

namespace tbb_ecpp {
namespace {

// Problems for powers() or lucas_traces().
struct Problems {
  std::vector<Integer> moduli;
  std::vector<Integer> bases;
  std::vector<Integer> exponents;

  std::size_t add(const Integer& n, const Integer& base, const Integer& exponent) {
    moduli.push_back(n);
    bases.push_back(base);
    exponents.push_back(exponent);
    return moduli.size() - 1;
  }
};

std::size_t two_adic_order(const Integer& n) {
  return trailing_zeros(n - 1);
}

// The least k >= 1 for which value(k) is no square modulo n. For a prime n it is below 2 ln^2 n;
// a square n has none, so the search stops there.
template <class Value>
unsigned long first_non_residue(const Integer& n, const Value& value) {
  const std::size_t limit = bit_length(n) * bit_length(n);
  unsigned long k = 1;
  while (k < limit && jacobi(value(k), n) != -1) ++k;
  return k;
}

// Tonelli and Shanks, given w = a^((odd - 1)/2), where n - 1 = odd * 2^e.
Integer finish_tonelli(const Radicand& radicand, const Integer& w, const Executor& executor) {
  const Integer& n = radicand.n;
  Integer root = mod(radicand.value * w, n);
  Integer error = root * w % n;
  Integer generator = radicand.sylow_generator;
  for (std::size_t order = two_adic_order(n); error != 1;) {
    executor.poll();
    std::size_t error_order = 0;
    for (Integer x = error; x != 1 && error_order < order; x = x * x % n) ++error_order;
    if (error_order == order) break;
    for (; order > error_order + 1; --order) generator = generator * generator % n;
    root = root * generator % n;
    generator = generator * generator % n;
    error = error * generator % n;
    order = error_order;
  }
  return root;
}

// Atkin, for n = 5 mod 8, given w = (2a)^((n-5)/8): 2aw^2 is a square root of -1.
Integer finish_atkin(const Radicand& radicand, const Integer& w) {
  const Integer aw = radicand.value * w % radicand.n;
  return aw * ((2 * aw * w - 1) % radicand.n);
}

// For a root z of z^4 + 1, the squares of z^2, z - z^3 and z + z^3 are -1, 2 and -2.
Integer finish_free(const Radicand& radicand) {
  const Integer& n = radicand.n;
  const Integer z = power_mod(radicand.sylow_generator, Integer(1) << (two_adic_order(n) - 3), n);
  const Integer i = z * z % n;
  if (radicand.value == -4) return 2 * i;
  return 2 * z * (1 - sgn(radicand.value) * i);
}

// Where one radicand's share of the lanes' work is to be found.
struct Plan {
  std::optional<std::size_t> power;
  std::optional<std::size_t> generator;
  unsigned long lucas_multiplier = 0;
};

// Müller: if a t^2 - 4 is no square, then V((n-1)/4) for the trace a t^2 - 2 is t sqrt(a).
Plan plan_lucas(const Radicand& radicand, Problems& sequences) {
  const Integer& a = radicand.value;
  const unsigned long t =
      first_non_residue(radicand.n, [&](unsigned long k) -> Integer { return a * k * k - 4; });
  return {sequences.add(radicand.n, a * t * t - 2, radicand.n >> 2), std::nullopt, t};
}

Plan plan_power(const Radicand& radicand, Problems& problems) {
  if (radicand.power != 0 || has_free_root(radicand.n, radicand.value)) return {};
  const Integer& n = radicand.n;
  const std::size_t e = two_adic_order(n);
  if (e == 1) return {problems.add(n, radicand.value, (n + 1) >> 2), std::nullopt, 0};
  const Integer base = e == 2 ? Integer(2 * radicand.value) : radicand.value;
  return {problems.add(n, base, n >> (e + 1)), std::nullopt, 0};
}

std::size_t plan_generator(const Integer& n, Problems& problems) {
  const unsigned long base = first_non_residue(n, [](unsigned long k) { return Integer(k); });
  return problems.add(n, base, n >> two_adic_order(n));
}

Integer finish_power(const Radicand& radicand, const Integer& w, const Executor& executor) {
  const std::size_t e = two_adic_order(radicand.n);
  if (e == 1) return w;
  if (has_free_root(radicand.n, radicand.value)) return finish_free(radicand);
  return e == 2 ? finish_atkin(radicand, w) : finish_tonelli(radicand, w, executor);
}

}  // namespace

// Tonelli and Shanks take about e^2/4 multiplications outside the lanes.
bool needs_lucas_roots(const Integer& n) {
  const std::size_t e = two_adic_order(n);
  return e > 2 && e * e > bit_length(n) / 2;
}

bool needs_sylow_generator(const Integer& n) {
  return two_adic_order(n) > 2 && !needs_lucas_roots(n);
}

bool has_free_root(const Integer& n, const Integer& value) {
  return (value == -4 || value == 8 || value == -8) && needs_sylow_generator(n);
}

std::optional<Integer> find_sylow_generator(const Arithmetic& arithmetic, const Integer& n,
                                            const Executor& executor) {
  Problems problem;
  plan_generator(n, problem);
  Integer generator =
      powers(arithmetic, problem.moduli, problem.bases, problem.exponents, executor)[0];
  if (power_mod(generator, Integer(1) << (two_adic_order(n) - 1), n) != n - 1) return std::nullopt;
  return generator;
}

void start_square_roots(const Arithmetic& arithmetic, std::span<Radicand> radicands,
                        const Executor& executor) {
  Problems problems;
  std::vector<Radicand*> powered;
  for (Radicand& radicand : radicands) {
    radicand.power = 0;
    if (plan_power(radicand, problems).power) powered.push_back(&radicand);
  }
  auto values = powers(arithmetic, problems.moduli, problems.bases, problems.exponents, executor);
  for (std::size_t i = 0; i < powered.size(); ++i) powered[i]->power = std::move(values[i]);
}

std::vector<std::optional<Integer>> square_roots(const Arithmetic& arithmetic,
                                                 std::span<Radicand> radicands,
                                                 const Executor& executor) {
  Problems problems;
  Problems sequences;
  std::vector<Plan> plans;
  for (std::size_t i = 0; i < radicands.size(); ++i) {
    const Radicand& radicand = radicands[i];
    const bool by_lucas = needs_lucas_roots(radicand.n) && !divides(radicand.n, radicand.value);
    plans.push_back(by_lucas ? plan_lucas(radicand, sequences) : plan_power(radicand, problems));
    if (radicand.sylow_generator != 0 || !needs_sylow_generator(radicand.n)) continue;
    const bool shared = i > 0 && radicands[i - 1].n == radicand.n && plans[i - 1].generator;
    plans[i].generator = shared ? plans[i - 1].generator : plan_generator(radicand.n, problems);
  }
  const auto values =
      powers(arithmetic, problems.moduli, problems.bases, problems.exponents, executor);
  const auto traces =
      lucas_traces(arithmetic, sequences.moduli, sequences.bases, sequences.exponents, executor);

  std::vector<std::optional<Integer>> roots;
  for (std::size_t i = 0; i < radicands.size(); ++i) {
    Radicand& radicand = radicands[i];
    const Plan& plan = plans[i];
    const Integer& n = radicand.n;
    if (plan.generator) radicand.sylow_generator = values[*plan.generator];
    const bool by_lucas = plan.lucas_multiplier != 0;
    const Integer& power = plan.power ? (by_lucas ? traces : values)[*plan.power] : radicand.power;
    const Integer root =
        mod(by_lucas ? Integer(power * inverse_mod(plan.lucas_multiplier, n).value_or(0))
                     : finish_power(radicand, power, executor),
            n);
    roots.push_back(divides(n, root * root - radicand.value) ? std::optional(root) : std::nullopt);
  }
  return roots;
}

}  // namespace tbb_ecpp
