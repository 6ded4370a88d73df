#include <algorithm>

#include <litebed/application.hpp>

#include "handlers/apps/exec/host_adapter.hpp"
#include "handlers/apps/exec/logged_program.hpp"

namespace litebed::exec {
namespace {

/// Runs an unmodified program at a router, and carries its IPv4 packets over the emulated network.
///
/// 1. While the run is built, it creates the router's EndHost and forks the program's processes, which wait.
/// 2. When the application starts, the program is executed. Its output goes to the log.
/// 3. Its packets cross the emulated network; see HostAdapter.
/// 4. When the run ends, a program that is still running is killed. An exit status other than 0 is a warning.
///    What the program has written to its FiguresFile is reported.
class Exec final : public HostAdapter {
 public:
  explicit Exec(const Params& params)
      : command_(params.require<std::vector<std::string>>(
            "command", "the program and its arguments; they are not passed through a shell")),
        folder_{params.job_folder(), params.program_folder()},
        at_(params.require<RouterList>("at", "the routers that run the program").ids),
        background_(params.get("background", false,
                               "whether the run may end without waiting for the program, as for a server")),
        collect_(params.get<std::vector<std::string>>(
            "collect", {},
            "files to keep under the run's files/: paths, folders or patterns such as logs/*.log")) {
    static_cast<void>(params.find<RouterList>(
        "to", "routers that run no program, but whose kernel should answer packets such as ping's"));
    if (command_.empty() || command_.front().empty())
      params.refuse("command", "a list that starts with a program");
    if (!params.in_real_time())
      params.refuse(
          "use", "an app that needs no real time: real programs need the real clock, with a time_scale of 1");
  }

  [[nodiscard]] Traits traits() const override { return {.collects = collect_}; }

  void on_build(Router& router) override {
    host_ = EndHost::of(router);
    if (std::count(at_.begin(), at_.end(), router.id()) > 0) program_.emplace(*host_, command_, folder_);
  }

  void on_start(Router& router) override {
    started_ = true;
    start_reading(router);
    if (!program_) return;
    router.watch(program_->output(), !background_);
    program_->start();
  }

  void on_readable(int descriptor, Router& router) override {
    if (descriptor == host_->device()) return HostAdapter::on_readable(descriptor, router);
    log_output(router);
    if (program_->status()) router.unwatch(descriptor);
  }

  void report(Report& report, Router& router) override {
    HostAdapter::report(report, router);
    if (!program_) return;
    if (!program_->status()) log_output(router);
    const std::optional<int> status = program_->status();
    program_->stop();
    log_output(router);
    report.add("programs", 1);
    report.add("failed", status.value_or(0) != 0 ? 1 : 0);
    program_->figures().report(report);
    if (status.value_or(0) != 0)
      report.warn(command_.front() + " exited with status " + std::to_string(*status) +
                  "; its output is in the log");
    if (!status && !background_ && started_)
      report.warn(command_.front() + " was stopped when the run reached its duration");
  }

 private:
  void log_output(Router& router) {
    if (const std::string lines = program_->read_lines(); !lines.empty()) router.log(lines);
  }

  std::vector<std::string> command_;
  WorkingFolder folder_;
  std::vector<RouterId> at_;
  bool background_;
  std::vector<std::string> collect_;
  std::optional<LoggedProgram> program_;
  bool started_ = false;
};
LITEBED_APPLICATION(Exec, "exec",
                    "Runs an unmodified program, whose IPv4 packets cross the emulated network. Reports "
                    "programs and failed: how many ran, and how many exited with an error; and the figures "
                    "that the program writes to $LITEBED_FIGURES.")

}  // namespace
}  // namespace litebed::exec
