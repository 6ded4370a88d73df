#include "agent/watch/dashboard.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "agent/client/cluster_job.hpp"
#include "agent/protocol/codec.hpp"
#include "io/system/embedded.hpp"
#include "results/report/shades.hpp"

namespace litebed::agent {
namespace {

using Phase = runner::LiveJob::Phase;
using LiveRuns = std::vector<runner::LiveJob::Run>;

PageResponse json_response(const Json& document) {
  return {200, "application/json", io::json_text(document)};
}

PageResponse failure_response(unsigned status, std::string text) {
  return {status, "text/plain; charset=utf-8", std::move(text)};
}

/// The one that the user has chosen; else the first under way, or the last that has ended.
const runner::LiveJob::Run& run_to_show(const LiveRuns& runs, const std::string& id) {
  auto found = std::ranges::find(runs, id, &runner::LiveJob::Run::id);
  if (found == runs.end()) found = std::ranges::find(runs, Phase::running, &runner::LiveJob::Run::phase);
  if (found != runs.end()) return *found;
  const auto last = std::find_if(runs.rbegin(), runs.rend(), [](const auto& run) {
    return run.phase == Phase::done || run.phase == Phase::failed;
  });
  return last == runs.rend() ? runs.front() : *last;
}

/// Of a long sweep, it lists the first runs and those under way.
Json describe_overview(const runner::LiveJob::Overview& overview) {
  constexpr std::size_t kMostListed = 200;
  Json job{{"name", overview.name},
           {"ended", overview.has_ended},
           {"counts", Json::object()},
           {"runs", Json::array()}};
  for (const runner::LiveJob::Run& run : overview.runs) {
    job["counts"][name_of(run.phase)] = job["counts"].value(name_of(run.phase), 0) + 1;
    if (job["runs"].size() < kMostListed || run.phase == Phase::running)
      job["runs"].push_back({{"id", run.id}, {"state", name_of(run.phase)}});
  }
  return job;
}

}  // namespace

std::string Dashboard::page() {
  io::EmbeddedFiles own = io::embedded_files("watch");
  return fmt::format(R"(<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>litebed</title><style>{}{}</style>
{}<script>"use strict";
const SHADES = {};
{}{}{}{}</script></html>
)",
                     io::embedded_files("report")["report.css"], own["watch.css"], own["watch.html"],
                     io::json_text(results::report::kShades), own["elements.js"], own["map.js"],
                     own["inspector.js"], own["watch.js"]);
}

runner::LiveJob* Dashboard::job_of(Query& query) {
  if (local_ != nullptr) return local_;
  std::string& id = query["job"];
  if (id.empty()) id = first_job_;
  if (id.empty()) return nullptr;
  std::unique_ptr<runner::LiveJob>& job = jobs_[id];
  if (!job) job = std::make_unique<ClusterJob>(*cluster_, id);
  return job.get();
}

Json Dashboard::describe_run(runner::LiveJob& job, const runner::LiveJob::Overview& overview, Query& query) {
  constexpr std::size_t kMostPanels = 16;
  const runner::LiveJob::Run& run = run_to_show(overview.runs, query["run"]);
  const std::string key = fmt::format("{} {} {}", query["job"], run.id, query["center"]);
  if (panels_.size() >= kMostPanels && !panels_.contains(key)) panels_.clear();
  Json panel =
      panels_.try_emplace(key, query["center"]).first->second.describe(job, run, query["map"] != key);
  panel["map_key"] = key;
  return panel;
}

Json Dashboard::describe(Query& query) {
  Json state = Json::object();
  if (cluster_ != nullptr) {
    state["nodes"] = Json::parse(status_json(cluster_->ask(ListNodes{}).nodes));
    state["jobs"] = Json::parse(status_json(cluster_->ask(ListJobs{}).jobs));
  }
  runner::LiveJob* job = job_of(query);
  if (job == nullptr) return state;
  try {
    const runner::LiveJob::Overview overview = job->overview();
    state["job"] = describe_overview(overview);
    state["job"]["id"] = query["job"];
    if (!overview.runs.empty()) state["run"] = describe_run(*job, overview, query);
  } catch (const InputError& error) {
    state["problem"] = error.what();
  }
  return state;
}

PageResponse Dashboard::act(const PageRequest& request, Query& query) {
  runner::LiveJob* job = job_of(query);
  if (job == nullptr) throw InputError("no job is chosen");
  if (request.path == "/report") {
    if (!job->overview().has_ended) throw InputError("the job has not ended yet");
    return {200, "text/html; charset=utf-8", io::read_file(job->report())};
  }
  if (request.path == "/stop") {
    job->stop();
    return json_response(Json::object());
  }
  const Json words = io::parse_json(request.body, "the request");
  if (!words.is_array() || !std::ranges::all_of(words, &Json::is_string))
    throw InputError("expected a list of texts");
  const Json event = jobs::event_of_words(words);
  return json_response(
      {{"at_seconds",
        to_seconds(runner::steer(*job, runner::runs_under_way(*job, query["run"]).front(), event))}});
}

PageResponse Dashboard::answer(const PageRequest& request) {
  const bool changes = request.path == "/steer" || request.path == "/stop";
  if (!changes && request.path != "/state" && request.path != "/report")
    return failure_response(404, "there is no such page");
  if (changes != request.is_post)
    return failure_response(405, changes ? "this takes a POST" : "this takes a GET");
  Query query = request.query;
  try {
    return request.path == "/state" ? json_response(describe(query)) : act(request, query);
  } catch (const InputError& error) {
    return failure_response(400, error.what());
  } catch (const std::exception& error) {
    return failure_response(502, error.what());
  }
}

}  // namespace litebed::agent
