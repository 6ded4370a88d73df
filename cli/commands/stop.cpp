#include <fmt/format.h>

#include "cli/target_option.hpp"
#include "runner/live/job_status.hpp"

namespace litebed::cli {
namespace {

class Stop final : public Command {
 public:
  std::vector<Option> options() override { return {target_.option()}; }

  Status run() override {
    using Phase = runner::LiveJob::Phase;
    runner::LiveJob& job = target_.open();
    const auto runs = runner::stop_and_wait(job, notice).runs;
    const auto count = [&](Phase phase) {
      return std::ranges::count(runs, phase, &runner::LiveJob::Run::phase);
    };
    json ? print_json(runner::status_of_job(job))
         : print(fmt::format("Stopped, with the results of {} of {} run{}{}.", count(Phase::done),
                             runs.size(), runs.size() == 1 ? "" : "s",
                             target_.is_local() ? " in " + target_.name
                                                : "; `litebed fetch " + target_.name + "` gets them"));
    return count(Phase::failed) > 0 ? kFailed : kDone;
  }

 private:
  TargetOption target_;
};

const RegisterCommand<Stop> stop_command("stop", kLiveGroup, "End a job now, and keep what it has measured",
                                         "litebed stop results");

}  // namespace
}  // namespace litebed::cli
