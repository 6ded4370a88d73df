#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/job_options.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sweep.hpp"
#include "models/prediction.hpp"
#include "runner/local_runner.hpp"

namespace litebed::cli {
namespace {

class Check final : public Command {
 public:
  std::vector<Option> options() override { return job_.with({}); }

  Status run() override {
    const auto job = job_.open();
    const jobs::Sweep& sweep = job->sweep();
    std::vector<std::string> warnings = job->warnings();
    Json points = Json::array();
    Table table{
        {"variables", "clock", "routers", "links", "requests", "emulated time", "wall time", "memory"}};
    job->check([&](std::size_t run, const jobs::Experiment& experiment) {
      try {
        runner::check_fits_here(experiment);
      } catch (const InputError& shortage) {
        job->notice(shortage.what() + std::string(", so it can only run on a cluster"));
      }
      if (const auto doubt = models::ergodicity_warning(experiment)) job->notice(*doubt);
      for (const std::string& text : experiment.warnings) {
        if (std::find(warnings.begin(), warnings.end(), text) == warnings.end())
          tell("warning", warnings.emplace_back(text));
      }
      const srouter::Graph& graph = *experiment.scenario.graph;
      const jobs::Forecast& forecast = experiment.forecast;
      const bool real = experiment.clock == jobs::Clock::real;
      const auto requests = static_cast<std::uint64_t>(forecast.requests);
      const double wall_seconds = to_seconds(forecast.length.value_or(Time{})) * experiment.time_scale;
      points.push_back({{"vars", sweep.variables(run)},
                        {"clock", name_of(experiment.clock)},
                        {"routers", graph.routers()},
                        {"links", graph.links() / 2},
                        {"requests", requests},
                        {"emulated_seconds", forecast.length ? Json(to_seconds(*forecast.length)) : Json()},
                        {"wall_seconds", forecast.length && real ? Json(wall_seconds) : Json()},
                        {"memory_bytes", forecast.memory.count}});
      const std::string unknown = "until its apps end";
      table.push_back({sweep.variables(run).empty() ? "" : io::json_text(sweep.variables(run)),
                       name_of(experiment.clock), std::to_string(graph.routers()),
                       std::to_string(graph.links() / 2), requests == 0 ? "" : std::to_string(requests),
                       forecast.length ? "about " + jobs::to_text(*forecast.length) : unknown,
                       !real             ? "as fast as it can"
                       : forecast.length ? fmt::format("about {:.1f}s", wall_seconds)
                                         : unknown,
                       "about " + jobs::to_text(forecast.memory)});
    });
    if (json) {
      print(io::json_text(Json{{"name", job->name()},
                               {"runs", sweep.runs()},
                               {"repeat", sweep.repeats()},
                               {"repeat_until_narrow", sweep.precision().has_value()},
                               {"points", points},
                               {"notices", job->notices()},
                               {"warnings", warnings}},
                          2));
    } else {
      print(fmt::format("{} is valid, and has {}{} run{}{}", job->name(), sweep.precision() ? "at most " : "",
                        sweep.runs(), sweep.runs() == 1 ? "" : "s",
                        sweep.repeats() == 1 ? ":" : fmt::format(", {} of each row:", sweep.repeats())));
      print(table);
    }
    return kDone;
  }

 private:
  JobOptions job_;
};

const Listed<Check> check_listing("check", kHere, "Validate a job, and say what would run and for how long",
                                  "litebed check my-job");

}  // namespace
}  // namespace litebed::cli
