#include "cli/command.hpp"
#include "cli/shell_help.hpp"
#include "cli/terminal.hpp"

namespace litebed::cli {
namespace {

class Man final : public Command {
 public:
  Status run() override {
    print(man_page());
    return kDone;
  }
};

const RegisterCommand<Man> man_command("man", "", "Print the manual page, for the build",
                                       "litebed man | man -l -");

}  // namespace
}  // namespace litebed::cli
