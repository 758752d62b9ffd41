// PARI/GP as an oracle that shares no code with the project.
#pragma once

#include <string>

namespace tbb_ecpp::test {

// What `gp` prints for a script, without the last newline. Throws if gp fails or is missing.
std::string gp(const std::string& script);

}  // namespace tbb_ecpp::test
