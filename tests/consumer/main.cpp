#include <iostream>
#include <tbb_ecpp/prove.hpp>

int main() {
  const tbb_ecpp::Integer n = (tbb_ecpp::Integer(1) << 521) - 1;
  const tbb_ecpp::Proof proof = tbb_ecpp::prove(n);
  if (proof.verdict != tbb_ecpp::Verdict::prime) return 1;
  std::cout << tbb_ecpp::write_certificate(proof.certificate, tbb_ecpp::Format::pari);
}
