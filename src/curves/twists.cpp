// The curves with one j-invariant have the traces of Frobenius times each unit of the field, by
// Deuring's theorem: t and -t, or four for D = -4, or six for D = -3. A wrong choice costs only
// time.
#include "curves/twists.hpp"

#include "lanes/integer.hpp"
#include "numbers/powers.hpp"

namespace tbb_ecpp {
namespace {

// Searches for a Jacobi symbol end here, since a composite n may never give it.
constexpr std::uint64_t max_trials = 10'000;

// For j other than 0 and 1728: y^2 = x^3 + 3kx + 2k has the j-invariant 1728 k / (k + 1).
Twist curve_of(const Integer& n, const Integer& j) {
  const Integer k = mod(j * inverse_mod(1728 - j, n).value_or(0), n);
  return {3 * k % n, 2 * k % n, 1};
}

// Whether the curve with the link's trace has a discriminant that is a fourth power modulo n.
//
// The fourth root of a curve's discriminant lies in the field of its 4-torsion. For n = 1 mod 4,
// Frobenius acts on that torsion as a matrix of SL2(Z/4), and multiplies the root by the matrix's
// image under the character of order 4 of that group. For an odd d, or a trace of 2 mod 4, the
// image is 1 or -1. A quadratic twist negates Frobenius, and the image of -1 is -1. Rules of this
// kind are in Morain, "Computing the cardinality of CM elliptic curves using torsion points", and
// in Rubin and Silverberg, "Choosing the correct elliptic curve in the CM method".
bool wants_fourth_power(const Link& link) {
  const Integer n = link.n % 16;
  const Integer t = mod(link.trace, 32);
  // For odd d, the cube of Frobenius is 1 or -1 on the 4-torsion. It is 1 if that torsion is
  // rational over the cubic extension, where the curve has n^3 + 1 - (t^3 - 3nt) points.
  if (link.discriminant.value % 2 != 0) return divides(16, n * n * n + 1 - (t * t * t - 3 * n * t));
  // Frobenius is u + v sqrt(d/4) with v even. As a matrix it is 1 + 2A, whose image is -1 to the
  // sum of (u - 1)/2 and the two entries of A off its diagonal.
  const Integer u = t / 2;
  const bool odd_off_diagonal = link.discriminant.value % 8 == 0 && !divides(16, n - u * u);
  return bit(u, 1) == odd_off_diagonal;
}

// The Legendre symbol of x modulo 3 or 7.
int small_symbol(const Integer& x, int prime) {
  return jacobi(mod(x, prime), prime);
}

// The rest of Rubin and Silverberg's rule, for d = -4m with m odd, and Frobenius u + v sqrt(-m)
// with v odd. The image is then i or -i. It is u / (v sqrt(m)) for v = 3 mod 4, where sqrt(m) is
// the root that is positive where j belongs to the principal genus, as it does at the top of a
// tower.
Integer wanted_imaginary_character(const Link& link) {
  const Integer& n = link.n;
  const Integer u = link.trace / 2;
  Integer divisor = root_of_difference((n - u * u) / (-link.discriminant.value / 4));
  if (divisor % 4 == 1) divisor = -divisor;
  unsigned imaginary_roots = 0;
  for (std::size_t i = 0; i < link.roots.size(); ++i) {
    const std::int64_t prime = link.discriminant.signed_primes[i];
    if (prime != -4) divisor = divisor * link.roots[i] % n;
    if (prime != -4 && prime < 0) ++imaginary_roots;
  }
  if (imaginary_roots % 4 == 2) divisor = -divisor;
  return mod(u * inverse_mod(divisor, n).value_or(0), n);
}

bool has_real_character(const Link& link) {
  return link.discriminant.value % 2 != 0 || !divides(4, link.trace);
}

// Each function symbol_by_ returns the symbol of the wanted twist of the curve, or 0
// if there is none. `character` is the power of the curve's discriminant by (n-1)/4.
int symbol_by_discriminant(const Link& link, const Integer& character) {
  const Integer wanted = has_real_character(link) ? Integer(wants_fourth_power(link) ? 1 : -1)
                                                  : wanted_imaginary_character(link);
  return divides(link.n, character - wanted) ? 1 : divides(link.n, character + wanted) ? -1 : 0;
}

// A simple quotient of level l = 3 or 7 names an isogeny of degree l, on whose kernel Frobenius is
// a root e of x^2 - tx + n modulo l. If n is a square modulo l, both roots have one Legendre
// symbol, and a twist negates it. By Dewaghe's lemma it is the Jacobi symbol of the product of x^3
// + ax + b over the kernel's abscissae. On our curve that is a Q(s) times a square, where s is the
// canonical power and j - 1728 = Q(s)^2 / s.
int symbol_by_isogeny(const TwistProblem& problem, const Twist& curve) {
  const Link& link = *problem.link;
  const Integer& s = problem.curve.canonical_power;
  const int level = problem.curve.function->p;
  const Integer q =
      level == 3 ? Integer((s + 18) * s - 27) : Integer((((s + 14) * s + 63) * s + 70) * s - 7);
  int root = 1;
  while (root < level && !divides(level, (root - link.trace) * root + link.n)) ++root;
  return small_symbol(root, level) * jacobi(mod(curve.a * q, link.n), link.n);
}

// With an odd trace, Frobenius permutes the roots e1, e2, e3 of x^3 + ax + b in a cycle. For
// n = 3 mod 4, the trace is 1 or 3 mod 4 as (e1 - e2)(e2 - e3)(e3 - e1) is a square or not, up to a
// sign that depends on n alone. The sense of the cycle is a cubic character. By Cardano a root is
// y + z with yz = -a/3, and A = (y/z)^3 has norm 1 and the trace that this function returns.
Integer cardano_trace(const Integer& n, const Twist& curve) {
  const auto& [a, b, symbol] = curve;
  return mod(-27 * b * b * inverse_mod(a * a * a, n).value_or(0) - 2, n);
}

// For k the integer nearest to n/3, A^k is the cube root of unity by which Frobenius multiplies y.
// Its trace is -1, so `next`, the trace of A^(k+1), tells which it is.
int symbol_by_two_torsion(const Link& link, const Twist& curve, const Integer& next) {
  const Integer& n = link.n;
  const Integer product = mod((2 * next + cardano_trace(n, curve)) * curve.a * curve.b, n);
  return jacobi(product, n) * small_symbol(n, 3) * (mod(link.trace, 4) == 1 ? 1 : -1);
}

unsigned unit_count(const Link& link) {
  return link.discriminant.value == -3 ? 6 : link.discriminant.value == -4 ? 4 : 2;
}

// The trace of y^2 = x^3 + 1 or y^2 = x^3 - x. Their torsion makes the order divisible by 12 and by
// 8, which singles it out among the traces of Frobenius times a unit. A false link may have none.
std::optional<Integer> standard_trace(const Link& link) {
  const Integer& t = link.trace;
  const Integer v = root_of_difference((4 * link.n - t * t) / -link.discriminant.value);
  const bool hexagonal = unit_count(link) == 6;
  const std::vector<Integer> traces =
      hexagonal ? std::vector<Integer>{t, (t + 3 * v) / 2, (t - 3 * v) / 2}
                : std::vector<Integer>{t, 2 * v};
  for (const Integer& trace : traces) {
    for (const int sign : {1, -1}) {
      if (divides(hexagonal ? 12 : 8, link.n + 1 - sign * trace)) return sign * trace;
    }
  }
  return std::nullopt;
}

// By Gauss's formulas (Ireland and Rosen, "A Classical Introduction to Modern Number Theory",
// chapter 18), the twist of the standard curve by g has its trace times g^((n-1)/units), modulo n.
// `unit` is that power for g = `base`. If base is a cube, the twist may not be among its powers.
std::vector<Twist> twist_by_units(const Link& link, const Integer& base, const Integer& unit) {
  const Integer& n = link.n;
  const std::optional<Integer> standard = standard_trace(link);
  if (!standard) return {};
  Integer trace = *standard;
  Integer g = 1;
  for (unsigned k = 0; k < unit_count(link); ++k, g *= base, trace = trace * unit % n) {
    if (!divides(n, trace - link.trace)) continue;
    return {unit_count(link) == 6 ? Twist{0, g % n, 1} : Twist{mod(-g, n), 0, 1}};
  }
  return {};
}

Integer next_non_square(const Integer& n, Integer g) {
  const Integer end = g + max_trials * bit_length(n);
  while (++g < end && jacobi(g, n) != -1) {
  }
  return g;
}

// One non-square in three is a cube, so retries are few.
std::vector<Twist> unit_twists(const Link& link, Integer base, Integer unit,
                               const Arithmetic& arithmetic, const Executor& executor) {
  constexpr int max_bases = 200;
  const Integer exponent = link.n / unit_count(link);
  std::vector<Twist> twists = twist_by_units(link, base, unit);
  for (int i = 0; twists.empty() && unit == link.n - 1 && i < max_bases; ++i) {
    base = next_non_square(link.n, base);
    unit = powers(arithmetic, {&link.n, 1}, {&base, 1}, {&exponent, 1}, executor).front();
    twists = twist_by_units(link, base, unit);
  }
  return twists;
}

// On y^2 = x^3 + b, the points with x^3 = 0, -4b or 8b have order 3 or 6, and make a false step. A
// fault in the checker could let that pass: it moves the point to another of the six twists.
bool has_small_order(const Integer& n, const Twist& twist, const Integer& x) {
  const Integer cube = x * x * x;
  return twist.a == 0 && divides(n, x * (cube + 4 * twist.b) * (cube - 8 * twist.b));
}

// Problems for powers() or lucas_traces(), whose results are taken in the same order.
struct Powerings {
  std::vector<Integer> moduli;
  std::vector<Integer> bases;
  std::vector<Integer> exponents;
  std::vector<Integer> results;
  std::size_t taken = 0;

  void add(const Integer& n, Integer base, Integer exponent) {
    moduli.push_back(n);
    bases.push_back(std::move(base));
    exponents.push_back(std::move(exponent));
  }
  const Integer& take() { return results.at(taken++); }
};

}  // namespace

TwistRule twist_rule(const TwistProblem& problem) {
  const Link& link = *problem.link;
  const std::optional<ModularFunction>& u = problem.curve.function;
  if (unit_count(link) > 2) return TwistRule::units;
  if (u && !u->is_double() && (u->p == 3 || u->p == 7) && small_symbol(link.n, u->p) == 1) {
    return TwistRule::isogeny;
  }
  if (link.n % 4 == 3) return bit(link.trace, 0) ? TwistRule::two_torsion : TwistRule::trial;
  // The two roots of a quadratic for j may lie in different genera.
  return has_real_character(link) || (u && u->j_degree() == 1) ? TwistRule::curve_discriminant
                                                               : TwistRule::trial;
}

std::vector<std::vector<Twist>> candidate_twists(const Arithmetic& arithmetic,
                                                 std::span<const TwistProblem> problems,
                                                 const Executor& executor) {
  std::vector<Twist> curves;
  std::vector<TwistRule> rules;
  Powerings plain;
  Powerings lucas;
  for (const TwistProblem& problem : problems) {
    const Integer& n = problem.link->n;
    const auto& [a, b, symbol] = curves.emplace_back(curve_of(n, problem.curve.j_invariant));
    const TwistRule rule = rules.emplace_back(twist_rule(problem));
    if (rule == TwistRule::units)
      plain.add(n, next_non_square(n, 1), n / unit_count(*problem.link));
    if (rule == TwistRule::curve_discriminant)
      plain.add(n, -16 * (4 * a * a * a + 27 * b * b), n / 4);
    if (rule == TwistRule::two_torsion) lucas.add(n, cardano_trace(n, curves.back()), (n + 4) / 3);
  }
  plain.results = powers(arithmetic, plain.moduli, plain.bases, plain.exponents, executor);
  lucas.results = lucas_traces(arithmetic, lucas.moduli, lucas.bases, lucas.exponents, executor);

  const auto twists_of = [&](const TwistProblem& problem, const Twist& curve, TwistRule rule) {
    const Link& link = *problem.link;
    const auto with_symbol = [&](int symbol) {
      return std::vector<Twist>(symbol == 0 ? 0 : 1, {curve.a, curve.b, symbol});
    };
    switch (rule) {
      case TwistRule::units:
        return unit_twists(link, next_non_square(link.n, 1), plain.take(), arithmetic, executor);
      case TwistRule::isogeny:
        return with_symbol(symbol_by_isogeny(problem, curve));
      case TwistRule::curve_discriminant:
        return with_symbol(symbol_by_discriminant(link, plain.take()));
      case TwistRule::two_torsion:
        return with_symbol(symbol_by_two_torsion(link, curve, lucas.take()));
      case TwistRule::trial:
        break;
    }
    return std::vector<Twist>{{curve.a, curve.b, 1}, {curve.a, curve.b, -1}};
  };
  std::vector<std::vector<Twist>> candidates;
  for (std::size_t i = 0; i < problems.size(); ++i) {
    candidates.push_back(twists_of(problems[i], curves[i], rules[i]));
  }
  return candidates;
}

// For c = x^3 + ax + b, the point (cx, c^2) lies on the twist by c, so it needs no square root.
EllipticStep step_on_twist(const Link& link, const Twist& twist, std::uint64_t start) {
  const Integer& n = link.n;
  Integer x = start;
  const auto right_side = [&] { return mod((x * x + twist.a) * x + twist.b, n); };
  const auto fits = [&] {
    return jacobi(right_side(), n) == twist.symbol && !has_small_order(n, twist, x);
  };
  while (x < start + max_trials && !fits()) ++x;
  const Integer c = right_side();
  const Integer y = c * c % n;
  return {n, link.trace, link.smooth_part, twist.a * y % n, c * x % n, y};
}

}  // namespace tbb_ecpp
