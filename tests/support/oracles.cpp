#include "support/oracles.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "support/gp.hpp"

namespace tbb_ecpp::test {
namespace {

namespace fs = std::filesystem;

// The exit code, or -1 if the command was killed.
int run(const std::string& command) {
  const int status = std::system(command.c_str());
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

std::string for_shell(const fs::path& path) {
  return '\'' + path.native() + '\'';
}

fs::path compile_vcert(const ScratchFolder& folder) {
  const fs::path source = "/usr/share/doc/libmath-prime-util-gmp-perl/examples/vcert.c";
  fs::path program = folder.path() / "vcert";
  if (run("cc -w " + for_shell(source) + " -o " + for_shell(program) + " -lgmp -lm") != 0) {
    throw std::runtime_error("cannot compile " + source.string());
  }
  return program;
}

}  // namespace

ScratchFolder::ScratchFolder() {
  std::string name = fs::temp_directory_path() / "tbb-ecpp-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path ScratchFolder::write(const std::string& name, std::string_view content) const {
  std::ofstream file(path_ / name, std::ios::binary);
  if (!(file << content).flush()) throw std::runtime_error("cannot write " + name);
  return path_ / name;
}

bool pari_accepts(std::string_view certificate) {
  const ScratchFolder folder;
  const fs::path file = folder.write("certificate", certificate);
  return gp("default(nbthreads, 1); print(primecertisvalid(read(\"" + file.string() + "\")))") ==
         "1";
}

bool vcert_accepts(std::string_view certificate) {
  static const ScratchFolder home;
  static const fs::path vcert = compile_vcert(home);
  const ScratchFolder folder;
  const int code =
      run(for_shell(vcert) + " -q " + for_shell(folder.write("certificate", certificate)));
  if (code < 0 || code > 3) throw std::runtime_error("vcert failed to run");
  return code == 0;
}

bool verify_prime_accepts(std::string_view certificate) {
  const ScratchFolder folder;
  const int code =
      run("perl -MMath::Prime::Util=verify_prime -0777 -ne 'exit(verify_prime($_) ? 0 : 1)' " +
          for_shell(folder.write("certificate", certificate)));
  if (code != 0 && code != 1) throw std::runtime_error("verify_prime failed to run");
  return code == 0;
}

}  // namespace tbb_ecpp::test
