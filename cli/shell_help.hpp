// The completion scripts and the manual page, generated from the commands' declarations.
#pragma once

#include <string>

namespace litebed::cli {

std::string bash_completion();
std::string zsh_completion();
std::string fish_completion();
std::string man_page();

}  // namespace litebed::cli
