#include "cli/target_option.hpp"
#include "runner/live/program_client.hpp"
#include "runner/live/run_control.hpp"

namespace litebed::cli {
namespace {

class Exec final : public Command {
 public:
  std::vector<Option> options() override {
    return {target_.option(),
            {"ROUTER", &router_, "Its VID or label"},
            {"COMMAND", Trailing{&command_}, "After --, the program and its arguments; else a shell"},
            {"--run", &run_, "Which run, if several are under way", "ID"}};
  }

  Status run() override {
    if (json) throw InputError("--json cannot go with exec, whose output is the program's");
    runner::LiveJob& job = target_.open();
    const std::vector<runner::LiveJob::Run> runs = runner::runs_under_way(job, run_);
    if (runs.size() > 1)
      throw InputError("several runs are under way; name one with --run, such as " + runs.front().id);
    return static_cast<Status>(runner::run_at_router(job, runs.front(), router_, command_));
  }

 private:
  TargetOption target_;
  std::string router_;
  std::vector<std::string> command_;
  std::optional<std::string> run_;
};

const RegisterCommand<Exec> exec_command("exec", kLiveGroup,
                                         "Run a program or a shell at a router of an interactive job",
                                         "litebed exec results 0 -- ping router-3");

}  // namespace
}  // namespace litebed::cli
