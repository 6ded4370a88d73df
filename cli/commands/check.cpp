#include <fmt/format.h>

#include "cli/job_options.hpp"
#include "jobs/settings/quantities.hpp"
#include "models/prediction.hpp"
#include "runner/job_check.hpp"

namespace litebed::cli {
namespace {

class Check final : public Command {
 public:
  std::vector<Option> options() override { return job_.with({}); }

  Status run() override {
    const auto job = job_.open();
    const auto inspect = [&](const jobs::Experiment& experiment) {
      if (const auto reason = models::ergodicity_warning(experiment)) job->notice(*reason);
    };
    const runner::JobCheck check =
        runner::check_job(*job, inspect, [](const std::string& text) { print_message("warning", text); });
    json ? print(runner::encode(*job, check)) : show(*job, check);
    return kDone;
  }

 private:
  static void show(const jobs::Job& job, const runner::JobCheck& check) {
    const jobs::Sweep& sweep = job.sweep();
    // A run with steering of its own has a row of its own.
    const bool has_alike_repeats =
        sweep.repeats() > 1 && check.points.size() * sweep.repeats() == sweep.runs();
    print(fmt::format("{} is valid, and has {}{} run{}{}", job.name(), sweep.precision() ? "at most " : "",
                      sweep.runs(), sweep.runs() == 1 ? "" : "s",
                      has_alike_repeats ? fmt::format(", {} of each row:", sweep.repeats()) : ":"));
    Table table{
        {"variables", "clock", "routers", "links", "requests", "emulated time", "wall time", "memory"}};
    constexpr std::size_t kMostRows = 40;
    for (const runner::PointForecast& point : check.points) {
      if (table.size() > kMostRows) break;
      const std::string unknown = point.is_interactive ? "until it is stopped" : "until its apps end";
      table.push_back({point.variables.empty() ? "" : io::json_text(point.variables), name_of(point.clock),
                       std::to_string(point.routers), std::to_string(point.links),
                       point.requests == 0 ? "" : std::to_string(point.requests),
                       point.emulated_time ? "about " + jobs::to_text(*point.emulated_time) : unknown,
                       point.clock != jobs::Clock::real ? "as fast as it can"
                       : point.wall_seconds             ? fmt::format("about {:.1f}s", *point.wall_seconds)
                                                        : unknown,
                       "about " + jobs::to_text(point.memory)});
    }
    print(table);
    if (check.points.size() > kMostRows)
      print(fmt::format("... and {} more, which --json lists", check.points.size() - kMostRows));
  }

  JobOptions job_;
};

const RegisterCommand<Check> check_command("check", kLocalGroup,
                                           "Validate a job, and say what would run and for how long",
                                           "litebed check my-job");

}  // namespace
}  // namespace litebed::cli
