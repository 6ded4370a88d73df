#pragma once

#include "cli/command.hpp"

namespace litebed::cli {

/// Runs the command, and turns what it throws into a message and an exit status.
Status run_and_catch_errors(Command& command);

}  // namespace litebed::cli
