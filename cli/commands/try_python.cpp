#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "jobs/plugins/python.hpp"

namespace litebed::cli {
namespace {

class TryPython final : public Command {
 public:
  std::vector<Option> options() override { return {{"MODULE", &modules_, "What to import"}}; }

  Status run() override {
    reserve_standard_output();
    try {
      for (const std::string& module : modules_) jobs::python().import(module);
      return kDone;
    } catch (const std::exception& error) {
      const std::string_view text = error.what();
      print(text.substr(0, text.find('\n')));
      return kFailed;
    }
  }

 private:
  std::vector<std::string> modules_;
};

const RegisterCommand<TryPython> try_python_command(
    "try-python", "", "Print why this host cannot import these modules for a plugin",
    "litebed try-python numpy");

}  // namespace
}  // namespace litebed::cli
