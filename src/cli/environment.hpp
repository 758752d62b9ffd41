#pragma once

#include <cstdlib>
#include <string_view>

namespace tbb_ecpp::cli {

// Empty if the variable is not set. The program never changes its environment.
inline std::string_view environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace tbb_ecpp::cli
