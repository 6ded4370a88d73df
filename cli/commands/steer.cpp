#include <fmt/format.h>

#include "cli/target_option.hpp"
#include "runner/live/run_control.hpp"

namespace litebed::cli {
namespace {

class Steer final : public Command {
 public:
  std::vector<Option> options() override {
    return {target_.option(),
            {"EVENT", &words_, "The keys of one of a job's events, but for `at`", "KEY=VALUE"},
            {"--run", &run_, "Steer only this run; else all that are under way", "ID"}};
  }

  Status run() override {
    const Json event = jobs::event_of_words(words_);
    runner::LiveJob& job = target_.open();
    Json steered = Json::array();
    for (const runner::LiveJob::Run& run : runner::runs_under_way(job, run_)) {
      const Time at = runner::steer(job, run, event);
      steered.push_back({{"id", run.id}, {"at_seconds", to_seconds(at)}});
      if (!json)
        print(fmt::format("Run {} has {} from {:.6f} s on.", run.id, jobs::words_of_event(event),
                          to_seconds(at)));
      runner::await_instant(job, run, at);
    }
    if (!run_ && std::ranges::count(job.overview().runs, runner::LiveJob::Phase::queued,
                                    &runner::LiveJob::Run::phase) > 0)
      notice("the runs that have yet to begin will not have this event");
    if (json) print_json({{"event", event}, {"runs", steered}});
    return kDone;
  }

 private:
  TargetOption target_;
  std::vector<std::string> words_;
  std::optional<std::string> run_;
};

const RegisterCommand<Steer> steer_command("steer", kLiveGroup,
                                           "Change a link or a router now, and add that event to the job",
                                           "litebed steer results a=1 b=2 state=down");

}  // namespace
}  // namespace litebed::cli
