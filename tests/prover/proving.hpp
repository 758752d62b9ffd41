// What the prover's tests share.
#pragma once

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "support/oracles.hpp"
#include "support/random.hpp"
#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp::test {

inline std::string content_of(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

inline void overwrite(const std::filesystem::path& path, const std::string& content) {
  std::ofstream(path, std::ios::binary) << content;
}

inline std::uint64_t items_of(const Proof& proof, Stage stage) {
  return proof.stages.at(static_cast<std::size_t>(stage)).items;
}

class Proving : public testing::Test {
 protected:
  Proving() {
    options_.threads = 1;
    options_.on_warning = [this](const std::string& text) { warnings_.push_back(text); };
  }

  // The certificate is checked again, on GMP alone.
  Proof expect_proved(const Integer& n) {
    Proof proof = prove(n, options_);
    EXPECT_EQ(proof.verdict, Verdict::prime) << n;
    const VerifyOptions plainly{.threads = 1, .kernel = Kernel::gmp, .expected = n};
    EXPECT_EQ(verify(proof.certificate, plainly).validity, Validity::valid) << n;
    return proof;
  }

  [[nodiscard]] bool warned(const std::string& words) const {
    return warnings_.size() == 1 && warnings_[0].find(words) != std::string::npos;
  }

  // The message of the error that proving n gives.
  template <class Error>
  std::string refusal(const Integer& n) {
    try {
      prove(n, options_);
    } catch (const Error& error) {
      return error.what();
    }
    return "no error";
  }

  ScratchFolder folder_;
  ProveOptions options_;
  std::vector<std::string> warnings_;
  Random random_{1};
};

}  // namespace tbb_ecpp::test
