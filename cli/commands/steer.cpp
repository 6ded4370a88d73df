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
    std::vector<Outcome> outcomes;
    for (runner::LiveJob::Run& run : runner::runs_under_way(job, run_)) outcomes.push_back({std::move(run)});
    // Each run decides for itself, and none waits for another to pass its instant.
    attempt_each(outcomes, [&](Outcome& own) { own.at = runner::steer(job, own.run, event); });
    attempt_each(outcomes, [&](const Outcome& own) { runner::await_instant(job, own.run, own.at); });
    Json steered = Json::array();
    Status status = kDone;
    for (const auto& [run, at, refusal] : outcomes) {
      if (refusal) {
        print_message("error", fmt::format("run {}: {}", run.id, refusal->message));
        steered.push_back({{"id", run.id}, {"error", refusal->message}});
        status = refusal->is_input_error ? kBadInput : kFailed;
        continue;
      }
      steered.push_back({{"id", run.id}, {"at_seconds", to_seconds(at)}});
      if (!json)
        print(fmt::format("Run {} has {} from {:.6f} s on.", run.id, jobs::words_of(event), to_seconds(at)));
    }
    if (!run_ && std::ranges::count(job.overview().runs, runner::LiveJob::Phase::queued,
                                    &runner::LiveJob::Run::phase) > 0)
      notice("the runs that have yet to begin will not have this event");
    if (json) print_json({{"event", event}, {"runs", steered}});
    return status;
  }

 private:
  struct Outcome {
    runner::LiveJob::Run run;
    Time at{};
    std::optional<runner::Refusal> refusal{};
  };

  /// For those that have no refusal yet. What the only run throws is the command's error.
  static void attempt_each(std::vector<Outcome>& outcomes, const std::function<void(Outcome&)>& step) {
    for (Outcome& own : outcomes) {
      try {
        if (!own.refusal) step(own);
      } catch (const std::runtime_error& error) {
        if (outcomes.size() == 1) throw;
        own.refusal = runner::refusal_for(error);
      }
    }
  }

  TargetOption target_;
  std::vector<std::string> words_;
  std::optional<std::string> run_;
};

const RegisterCommand<Steer> steer_command("steer", kLiveGroup,
                                           "Change a link or a router now, and add that event to the job",
                                           "litebed steer results a=1 b=2 state=down");

}  // namespace
}  // namespace litebed::cli
