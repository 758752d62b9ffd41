#include "support/gp.hpp"

#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace tbb_ecpp::test {

std::string gp(const std::string& script) {
  std::string path = std::filesystem::temp_directory_path() / "tbb-ecpp-gp-XXXXXX";
  close(mkstemp(path.data()));
  std::ofstream(path) << script << '\n';
  const std::string command = "gp -q -f -s 256M -D recover=0 <'" + path + "' 2>&1";
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("cannot start gp");
  std::string output;
  std::array<char, 4096> buffer{};
  while (const size_t count = fread(buffer.data(), 1, buffer.size(), pipe)) {
    output.append(buffer.data(), count);
  }
  const int status = pclose(pipe);
  std::filesystem::remove(path);
  if (status != 0) throw std::runtime_error("gp failed: " + output);
  if (output.ends_with('\n')) output.pop_back();
  return output;
}

}  // namespace tbb_ecpp::test
