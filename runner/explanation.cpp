#include "runner/explanation.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/job.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/sweep/points.hpp"
#include "runner/local_runner.hpp"
#include "runner/request_tracer.hpp"
#include "runner/threaded_run.hpp"

namespace litebed::runner {
namespace {

/// Hands the log lines and the ends of requests to a tracer, and does not write them.
class TracingRecorder final : public Recorder {
 public:
  TracingRecorder(const jobs::Experiment& experiment, const Path& folder, RequestTracer& tracer)
      : Recorder(experiment, folder, folder / "log"), tracer_(tracer) {}

  srouter::PacketTracer* tracer() override { return &tracer_; }
  void log(Time /*time*/, std::string_view /*router*/, std::string_view /*part*/,
           std::string_view text) override {
    tracer_.on_log(text);
  }
  void on_request_ended(const srouter::RequestRecord& request) override { tracer_.on_request_ended(request); }

 private:
  RequestTracer& tracer_;
};

std::size_t run_named(const std::optional<std::string>& id, const jobs::Sweep& sweep) {
  const std::uint64_t number = id ? io::parse_count(*id).value_or(0) : sweep.runs() == 1 ? 1 : 0;
  if (number >= 1 && number <= sweep.runs()) return number - 1;
  throw InputError(fmt::format("--run expects an id from runs.csv, {} to {}{}", sweep.id(0),
                               sweep.id(sweep.runs() - 1), id ? ", but got " + io::in_quotes(*id) : ""));
}

results::Values repeatable_values(const results::RunResult& result) {
  results::Values values = results::values_by_column(result);
  for (const auto& [cause, packets] : results::or_empty(result.drops))
    values.emplace_back("drops." + cause, packets);
  return values;
}

/// Empty if every value that was stored has come out again. A later release may have more.
std::string first_difference(const results::RunResult& stored, const results::RunResult& again) {
  const results::Values values = repeatable_values(again);
  for (const auto& [column, value] : repeatable_values(stored)) {
    const std::string now = results::encode(values.get(column));
    if (now != results::encode(value))
      return fmt::format("{} was {} and is now {}", column, results::encode(value), now);
  }
  return "";
}

}  // namespace

results::RequestStory explain_request(const Path& results, const std::optional<std::string>& id,
                                      std::uint64_t request, const Notify& notify) {
  if (!jobs::holds_results(results))
    throw InputError(fmt::format("{} is no results folder; name the one that has `job` and `runs` in it",
                                 results.string()));
  jobs::Job job(results / "job", {}, [](const std::string& /*told when it was run*/) {});
  const std::size_t run = run_named(id, job.sweep());
  const Path folder = results / "runs" / job.sweep().id(run);
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("run {} cannot be repeated exactly: {}", job.sweep().id(run), why));
  };
  if (!std::filesystem::exists(folder / results::kRunFile)) refuse("it has not finished");
  const results::RunResult stored = results::read_run_result(folder);
  if (stored.model) refuse("it is a model's prediction, which has no single requests");
  jobs::Experiment experiment = *job.prepare(run);
  if (stored.clock.value_or(experiment.clock) == jobs::Clock::real)
    refuse("it had the real clock; run the job with --clock virtual, and explain that");
  if (!experiment.scenario.workload) throw InputError("the job has no requests");
  const char* suspect = "It is from another release of litebed, and results were corrected in between";
  if (stored.provenance) {
    // Other flags, such as those for a debugger, need not change a result.
    const std::string flags = jobs::Provenance::kPluginFlags;
    std::vector<std::string> changes = experiment.provenance.changes_since(*stored.provenance);
    const bool has_other_flags =
        std::erase_if(changes, [&](const std::string& change) { return change.starts_with(flags); }) > 0;
    if (!changes.empty()) {
      refuse(fmt::format(
          R"(in {}, {}. That folder has to be as the run left it, and has a plugin's data only if "files" lists it)",
          (results / "job").string(), io::some_of(changes, 3)));
    }
    if (stored.provenance->edition == jobs::Provenance::kEdition) {
      suspect = has_other_flags
                    ? "$LITEBED_PLUGIN_FLAGS is not what it was"
                    : "A plugin may use its own random numbers, the wall clock, or global variables";
    }
  }
  check_fits_here(experiment);
  if (stored.timing.run_seconds > 3)
    notify(fmt::format("the whole run is repeated, which took {:.0f} s", stored.timing.run_seconds));

  experiment.scenario.workload->logged = true;
  experiment.scenario.captures.clear();
  const io::TemporaryFolder scratch;
  RequestTracer tracer(experiment, request);
  TracingRecorder recorder(experiment, scratch.path(), tracer);
  const results::Layout layout{srouter::Placement(experiment.scenario.graph->routers()), {"here"}};
  const std::string difference = first_difference(
      stored, results::compute_run_result(experiment, layout, run_on_threads(experiment, layout, recorder)));
  if (!difference.empty()) refuse(difference + ". " + suspect);
  results::RequestStory story = tracer.finish();
  if (story.outcome.empty()) {
    throw InputError(fmt::format("--request: the run has {} requests, the warm-up included, numbered from 0",
                                 tracer.requests()));
  }
  story.run = job.sweep().id(run);
  return story;
}

}  // namespace litebed::runner
