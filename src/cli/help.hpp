#pragma once

#include <optional>
#include <string>

#include "cli/arguments.hpp"

namespace tbb_ecpp::cli {

// The help for a command, or for the whole program.
std::string help_text(std::optional<Command> command);

}  // namespace tbb_ecpp::cli
