// Seeded random integers for property tests.
#pragma once

#include "tbb_ecpp/common.hpp"

namespace tbb_ecpp::test {

class Random {
 public:
  explicit Random(unsigned long seed) { state_.seed(seed); }

  Integer below(const Integer& bound) { return state_.get_z_range(bound); }
  Integer with_bits(std::size_t bits) {
    return state_.get_z_bits(bits - 1) + (Integer(1) << (bits - 1));
  }
  Integer odd(std::size_t bits) { return with_bits(bits) | 1; }
  Integer prime(std::size_t bits) {
    Integer p = with_bits(bits);
    mpz_nextprime(p.get_mpz_t(), p.get_mpz_t());
    return p;
  }

 private:
  gmp_randclass state_{gmp_randinit_default};
};

}  // namespace tbb_ecpp::test
