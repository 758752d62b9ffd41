// Other people's verifiers, and the scratch files through which tests reach them.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tbb_ecpp::test {

// A new empty folder, removed with its contents.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  // Returns the path of the new file.
  std::filesystem::path write(const std::string& name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

// Each takes the text of a certificate in the verifier's own format, and throws if the verifier
// cannot be run.

// PARI's primecertisvalid. gp evaluates the text.
bool pari_accepts(std::string_view certificate);
// Dana Jacobsen's vcert, for Primo and MPU, compiled once a process from Debian's examples of
// libmath-prime-util-gmp-perl.
bool vcert_accepts(std::string_view certificate);
// Math::Prime::Util's verify_prime.
bool verify_prime_accepts(std::string_view certificate);

}  // namespace tbb_ecpp::test
