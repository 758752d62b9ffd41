#include "prover/links.hpp"

#include "check/elliptic_check.hpp"
#include "check/terminal.hpp"
#include "lanes/integer.hpp"
#include "numbers/small_primes.hpp"
#include "numbers/square_roots.hpp"
#include "search/discriminants.hpp"

namespace tbb_ecpp {
namespace {

EllipticStep step_without_curve(const Link& link) {
  return {link.n, link.trace, link.smooth_part, 0, 0, 0};
}

// 4n = t^2 - d v^2.
bool solves_norm_equation(const Link& link) {
  const Integer d = link.discriminant.value;
  const Integer multiple = link.trace * link.trace - 4 * link.n;
  return divides(d, multiple) && is_square(multiple / d);
}

bool has_true_roots(const Link& link) {
  const Discriminant& d = link.discriminant;
  if (d.signed_primes.size() != link.roots.size()) return false;
  Integer product = 1;
  for (std::size_t i = 0; i < link.roots.size(); ++i) {
    product *= d.signed_primes[i];
    if (!divides(link.n, link.roots[i] * link.roots[i] - d.signed_primes[i])) return false;
  }
  return product == d.value;
}

// Of a fundamental discriminant. What the odd ones leave is 1, -4, 8 or -8.
std::vector<std::int64_t> signed_primes_of(std::int64_t d) {
  std::vector<std::int64_t> factors;
  for (const std::uint64_t factor : distinct_prime_factors(static_cast<std::uint64_t>(-d))) {
    const auto p = static_cast<std::int64_t>(factor);
    if (p != 2) d /= factors.emplace_back(p % 4 == 1 ? p : -p);
  }
  if (d != 1) factors.push_back(d);
  return factors;
}

// None if its curves are out of reach.
std::optional<Discriminant> discriminant_of(const Link& link) {
  const StepFacts facts = inspect(step_without_curve(link));
  if (!facts.discriminant || *facts.class_number > max_class_number ||
      *facts.discriminant < -static_cast<std::int64_t>(max_discriminant)) {
    return std::nullopt;
  }
  return Discriminant{*facts.discriminant, *facts.class_number,
                      signed_primes_of(*facts.discriminant)};
}

}  // namespace

bool is_consistent(const Link& link) {
  if (check_elliptic_sizes(step_without_curve(link))) return false;
  const Integer child = link.child();
  if (child >= link.n || (is_terminal(child) && !is_terminal_prime(child))) return false;
  if (link.discriminant.value != 0 && !solves_norm_equation(link)) return false;
  return is_bare(link) || has_true_roots(link);
}

std::optional<Link> link_between(const Integer& n, const Integer& child) {
  const Integer smooth_part = (n + 1 + child / 2) / child;
  const Link link = bare_link(n, n + 1 - smooth_part * child, smooth_part);
  return is_consistent(link) && discriminant_of(link) ? std::optional(link) : std::nullopt;
}

std::optional<Link> completed(const Link& link, const Arithmetic& arithmetic,
                              const Executor& executor) {
  const std::optional<Discriminant> discriminant = discriminant_of(link);
  if (!discriminant) return std::nullopt;
  Link whole = bare_link(link.n, link.trace, link.smooth_part);
  whole.discriminant = *discriminant;
  std::vector<Radicand> radicands;
  for (const std::int64_t p : whole.discriminant.signed_primes) radicands.push_back({link.n, p, 0});
  for (std::optional<Integer>& root : square_roots(arithmetic, radicands, executor)) {
    if (!root) return std::nullopt;
    whole.roots.push_back(std::move(*root));
  }
  whole.sylow_generator = radicands.front().sylow_generator;
  return whole;
}

}  // namespace tbb_ecpp
