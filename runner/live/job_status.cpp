#include "runner/live/job_status.hpp"

#include <nlohmann/json.hpp>

#include "results/format/json_codec.hpp"

namespace litebed::runner {

Json status_of_run(const LiveJob::Run& run, const std::optional<results::RunResult>& result,
                   std::optional<Time> length) {
  const bool is_done = run.phase == LiveJob::Phase::done;
  Json status{{"id", run.id},
              {"state", name_of(run.phase)},
              {"emulated_seconds", run.phase <= LiveJob::Phase::running ? Json(0) : Json()},
              {"progress", is_done ? Json(1) : Json()},
              {"metrics", Json::object()}};
  if (!run.error.empty()) status["error"] = run.error;
  if (!result) return status;
  const Json stored = Json::parse(results::encode(*result));
  status["emulated_seconds"] = io::or_null(result->timing.emulated_seconds);
  if (length > Time::zero())
    status["progress"] = std::min(1.0, result->timing.emulated_seconds.value_or(0) / to_seconds(*length));
  for (const char* key : {"metrics", "clock", "placement", "migrations", "fidelity"}) {
    if (stored.contains(key)) status[key] = stored[key];
  }
  // The clocks' offsets are gathered only at the end.
  if (!is_done && status.contains("fidelity")) status["fidelity"].erase("hosts");
  status["vars"] = Json::object();
  for (const auto& [name, text] : result->provenance.value_or(jobs::Provenance()).vars)
    status["vars"][name] = Json::parse(text);
  return status;
}

Json status_of_job(LiveJob& job) {
  const LiveJob::Overview overview = job.overview();
  Json runs = Json::array();
  for (LiveJob::Run run : overview.runs) {
    if (run.phase == LiveJob::Phase::running) {
      const auto taken = take_snapshot(job, run, {});
      if (const auto* snapshot = std::get_if<RunSnapshot>(&taken)) {
        runs.push_back(status_of_run(run, snapshot->result(), snapshot->facts().length));
        continue;
      }
      if (std::holds_alternative<NoAnswer>(taken)) run = refreshed(job, run);
      if (run.phase == LiveJob::Phase::running) {
        runs.push_back(status_of_run(run, {}));
        runs.back()["note"] =
            std::holds_alternative<Starting>(taken) ? "it is starting" : "it gives no figures just now";
        if (std::holds_alternative<NoAnswer>(taken)) runs.back()["emulated_seconds"] = nullptr;
        continue;
      }
    }
    const bool is_done = run.phase == LiveJob::Phase::done;
    const auto result = is_done ? job.result_of(run) : std::nullopt;
    runs.push_back(status_of_run(run, result));
    if (is_done && !result) runs.back()["note"] = "`litebed fetch` gets its figures";
  }
  return {{"name", overview.name}, {"ended", overview.has_ended}, {"runs", std::move(runs)}};
}

}  // namespace litebed::runner
