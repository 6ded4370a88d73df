#include "runner/job_check.hpp"

#include "results/sweep/message_groups.hpp"
#include "runner/local_runner.hpp"

namespace litebed::runner {

JobCheck check_job(jobs::Job& job, const std::function<void(const jobs::Experiment&)>& inspect,
                   const Notify& warn) {
  JobCheck check{{}, job.warnings()};
  results::MessageGroups shown;
  job.check([&](std::size_t run, const jobs::Experiment& experiment) {
    try {
      check_fits_here(experiment);
    } catch (const InputError& shortage) {
      job.notice(shortage.what() + std::string(", so it can only run on a cluster"));
    }
    inspect(experiment);
    for (const std::string& text : experiment.warnings) {
      if (std::find(check.warnings.begin(), check.warnings.end(), text) != check.warnings.end()) continue;
      check.warnings.push_back(text);
      if (shown.add(job.sweep().id(run), text)) warn(text);
    }
    const srouter::Graph& graph = *experiment.scenario.graph;
    const jobs::Forecast& forecast = experiment.forecast;
    std::optional<double> wall_seconds;
    if (forecast.length && experiment.clock == jobs::Clock::real)
      wall_seconds = to_seconds(*forecast.length) * experiment.time_scale;
    check.points.push_back({job.sweep().variables(run), experiment.clock, graph.routers(), graph.links() / 2,
                            static_cast<std::uint64_t>(forecast.requests), forecast.length, wall_seconds,
                            forecast.memory, experiment.scenario.interactive});
  });
  return check;
}

std::string encode(const jobs::Job& job, const JobCheck& check) {
  Json points = Json::array();
  for (const PointForecast& point : check.points) {
    points.push_back(
        {{"vars", point.variables},
         {"clock", name_of(point.clock)},
         {"routers", point.routers},
         {"links", point.links},
         {"requests", point.requests},
         {"emulated_seconds", point.emulated_time ? Json(to_seconds(*point.emulated_time)) : Json()},
         {"wall_seconds", io::or_null(point.wall_seconds)},
         {"memory_bytes", point.memory.count}});
  }
  return io::json_text({{"name", job.name()},
                        {"runs", job.sweep().runs()},
                        {"repeat", job.sweep().repeats()},
                        {"repeat_until_narrow", job.sweep().precision().has_value()},
                        {"points", points},
                        {"notices", job.notices()},
                        {"warnings", check.warnings}},
                       2);
}

}  // namespace litebed::runner
