#include "search/cornacchia.hpp"

#include <algorithm>

#include "lanes/integer.hpp"
#include "numbers/half_gcd.hpp"

namespace tbb_ecpp {

Cornacchia::Cornacchia(const Integer& n) : n_(n), four_n_(4 * n), limit_(sqrt(four_n_)) {}

std::vector<Integer> Cornacchia::traces(std::int64_t d, const Integer& sqrt_d) {
  // The root with the parity of d is one modulo 4n as well.
  t_ = sqrt_d;
  if (bit(t_, 0) != ((d & 1) != 0)) t_ = n_ - sqrt_d;
  larger_ = n_ << 1;
  first_remainder_within(larger_, t_, limit_);

  Integer& rest = larger_;
  rest = t_ * t_;
  rest = four_n_ - rest;
  if (mpz_tdiv_q_ui(rest.get_mpz_t(), rest.get_mpz_t(), -d) != 0 || !is_square(rest)) return {};

  // The other units of the field give further traces.
  const Integer v = sqrt(rest);
  std::vector<Integer> traces{t_};
  if (d == -4) traces.emplace_back(2 * v);
  if (d == -3) traces.insert(traces.end(), {(t_ + 3 * v) / 2, (t_ - 3 * v) / 2});
  for (std::size_t i = traces.size(); i-- > 0;) traces.push_back(Integer(-traces[i]));
  return traces;
}

const Integer& RootProducts::operator()(std::span<const SquareRoot* const> factors) {
  const auto shared =
      std::mismatch(factors.begin(), factors.end(), factors_.begin(), factors_.end()).first;
  if (prefixes_.size() < factors.size()) prefixes_.resize(factors.size());
  for (auto i = static_cast<std::size_t>(shared - factors.begin()); i < factors.size(); ++i) {
    if (i == 0) {
      prefixes_[0] = factors[0]->value;
    } else {
      product_ = prefixes_[i - 1] * factors[i]->value;
      prefixes_[i] = product_ % n_;
    }
  }
  factors_.assign(factors.begin(), factors.end());
  return prefixes_[factors.size() - 1];
}

}  // namespace tbb_ecpp
