#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/shell_help.hpp"
#include "cli/terminal.hpp"
#include "io/text/json.hpp"
#include "io/text/strings.hpp"

namespace litebed::cli {
namespace {

class Completion final : public Command {
 public:
  std::vector<Option> options() override { return {{"SHELL", &shell_, "The shell", "bash|zsh|fish"}}; }

  Status run() override {
    const std::map<std::string, std::string (*)()> writers{
        {"bash", bash_completion}, {"zsh", zsh_completion}, {"fish", fish_completion}};
    if (!writers.contains(shell_))
      throw InputError("expected bash, zsh or fish, but got " + io::in_quotes(shell_));
    const std::string script = writers.at(shell_)();
    print(json ? io::json_text({{"script", script}}) : script);
    return kDone;
  }

 private:
  std::string shell_;
};

const RegisterCommand<Completion> completion_command("completion", kLocalGroup,
                                                     "Print a script that completes litebed's commands",
                                                     "source <(litebed completion bash)");

}  // namespace
}  // namespace litebed::cli
