// Any bytes are either refused with a printable message, or read as a certificate. A small one is
// verified: it must not prove a composite, and must stay valid in every format that it has a form
// in.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "tbb_ecpp/certificate.hpp"

namespace {

using namespace tbb_ecpp;

void require(bool holds) {
  if (!holds) std::abort();
}

void require_printable(std::string_view message) {
  require(std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; }));
}

// Checking a large number takes long, however short its file.
bool is_small(const Certificate& certificate) {
  return std::all_of(certificate.steps.begin(), certificate.steps.end(), [](const Step& step) {
    return std::visit([](const auto& kind) { return abs(kind.n) >> 256 == 0; }, step);
  });
}

bool is_valid(const Certificate& certificate) {
  return verify(certificate, {.threads = 1}).validity == Validity::valid;
}

void convert(const Certificate& certificate, bool valid, Format format) {
  std::string text;
  try {
    text = write_certificate(certificate, format);
  } catch (const InputError& error) {
    return require_printable(error.what());
  }
  const Certificate again = read_certificate(text);
  require(!valid || (again.n == certificate.n && is_valid(again)));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Certificate certificate;
  try {
    certificate = read_certificate({reinterpret_cast<const char*>(data), size});
  } catch (const InputError& error) {
    require_printable(error.what());
    return 0;
  }
  if (!is_small(certificate)) return 0;
  const bool valid = is_valid(certificate);
  require(!valid || mpz_probab_prime_p(certificate.n.get_mpz_t(), 24) != 0);
  for (const Format format : {Format::pari, Format::primo, Format::mpu}) {
    convert(certificate, valid, format);
  }
  return 0;
}
