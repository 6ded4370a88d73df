#include "runner/results_folder.hpp"

#include <set>

#include <fcntl.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>

#include "io/system/digest.hpp"
#include "io/system/version.hpp"
#include "io/text/words.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/report/report.hpp"
#include "results/run/run_files.hpp"
#include "results/sweep/points.hpp"

namespace litebed::runner {
namespace {

namespace fs = std::filesystem;

bool is_taken(const Path& path) {
  return fs::exists(path) && !(fs::is_directory(path) && fs::is_empty(path));
}

/// Comments and layout of the job file make no difference.
std::string fingerprint(const Path& job) {
  io::Digest digest;
  for (const Path& file : jobs::visible_files(job)) {
    digest.add(file.string());
    file == "job.json"
        ? digest.add(io::json_text(io::read_json(job / file, job / file, [](const std::string&) {})))
        : digest.add_file(job / file);
  }
  return digest.hex();
}

}  // namespace

void expect_results_of(const jobs::Job& job, const Path& folder) {
  const io::TemporaryFolder copy;
  job.save_to(copy.path());
  if (!fs::is_directory(folder / "job") || fingerprint(copy.path()) != fingerprint(folder / "job"))
    throw InputError(
        fmt::format("{} does not hold the results of this job, with these options", folder.string()));
}

ResultsFolder::ResultsFolder(Path path, IfTaken if_taken, const jobs::Job& job,
                             const std::function<void(const Path&)>& save_job, Listener listener)
    : path_(std::move(path)), job_(job), listener_(std::move(listener)) {
  if (path_.empty()) {
    path_ = "results";
    for (int number = 2; if_taken == IfTaken::refuse && is_taken(path_); ++number)
      path_ = fmt::format("results-{}", number);
  }
  try {
    claim(if_taken, save_job);
  } catch (const fs::filesystem_error& error) {
    throw InputError(fmt::format("cannot write results to {}: {}", path_.string(), error.code().message()));
  }
}

void ResultsFolder::claim(IfTaken if_taken, const std::function<void(const Path&)>& save_job) {
  const bool taken = is_taken(path_);
  if (taken && !(fs::exists(path_ / "job/job.json") && fs::exists(path_ / "runs"))) {
    throw InputError(fmt::format("{} is in use for something other than results; name another folder with -o",
                                 path_.string()));
  }
  if (taken && if_taken == IfTaken::refuse) {
    throw InputError(
        fmt::format("{} already holds results; name another folder with -o, or replace them with --force",
                    path_.string()));
  }
  fs::create_directories(path_);
  const io::File folder(path_, io::File::Mode::read);
  lock_ = io::Descriptor(::fcntl(folder.descriptor(), F_DUPFD_CLOEXEC, 0));
  if (::flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("another litebed is writing to {}", path_.string()));
  }

  // The job may be the very copy that is about to be replaced.
  const io::TemporaryFolder staging(path_);
  save_job(staging.path() / "job");
  if (taken && if_taken == IfTaken::resume) {
    if (fingerprint(staging.path() / "job") != fingerprint(path_ / "job"))
      throw InputError(fmt::format("cannot resume: {} holds the results of another job, or of other options",
                                   path_.string()));
    for (std::size_t run = 0; run < job_.sweep().runs(); ++run) {
      if (!is_done(run)) continue;
      if (!entry(run).contains("model")) break;
      throw InputError(fmt::format("cannot resume: {} holds predictions, not runs", path_.string()));
    }
    return;
  }
  for (const char* own : {"summary.json", "runs.csv", "points.csv", "report.html", "plots", "runs", "job",
                          results::kPredictedFolder})
    fs::remove_all(path_ / own);
  fs::rename(staging.path() / "job", path_ / "job");
  fs::create_directory(path_ / "runs");
}

Path ResultsFolder::run_folder(std::size_t run) const { return path_ / "runs" / job_.sweep().id(run); }

bool ResultsFolder::is_done(std::size_t run) const { return fs::exists(run_folder(run) / results::kRunFile); }

Path ResultsFolder::begin_run(std::size_t run) const {
  fs::remove_all(run_folder(run));
  fs::create_directories(run_folder(run));
  return fs::absolute(run_folder(run));
}

void ResultsFolder::end_run(std::size_t run, const std::string& error,
                            const std::vector<std::string>& remarks) {
  const Path file = run_folder(run) / results::kRunFile;
  if (!error.empty()) {
    errors_[run] = error;
    fs::remove(file);
  } else if (!remarks.empty()) {
    Json outcome = Json::parse(io::read_file(file));
    for (const std::string& remark : remarks) outcome["warnings"].push_back(remark);
    io::write_file(file, io::json_text(outcome, 2) + "\n");
  }
  listener_(entry(run));
}

Json ResultsFolder::entry(std::size_t run) const {
  const jobs::Sweep& sweep = job_.sweep();
  Json entry = {{"id", sweep.id(run)}, {"vars", sweep.variables(run)}, {"seed", sweep.seed(run)}};
  if (is_done(run)) {
    entry["state"] = "done";
    entry.update(Json::parse(io::read_file(run_folder(run) / results::kRunFile)));
    entry.erase("format");
    return entry;
  }
  entry["state"] = errors_.contains(run) ? "failed" : "cancelled";
  if (errors_.contains(run)) entry["error"] = errors_.at(run);
  for (const char* key :
       {"metrics", "apps", "counters", "measured_counters", "placement", "migrations", "timing"})
    entry[key] = nullptr;
  return entry;
}

std::size_t ResultsFolder::repeats_needed(std::size_t first, std::vector<std::string>& notices) const {
  const jobs::Sweep& sweep = job_.sweep();
  if (!sweep.precision()) return sweep.repeats();
  const auto& [metric, within, least] = *sweep.precision();
  const std::string point =
      sweep.variables(first).empty() ? "" : " with " + io::json_text(sweep.variables(first));
  std::vector<double> values;
  while (values.size() < sweep.repeats()) {
    const std::size_t run = first + values.size();
    if (!is_done(run)) return std::max(least, values.size() + 1);
    const Json findings = results::values_by_column(entry(run));
    if (!findings.value(metric, Json()).is_number()) {
      notices.push_back(fmt::format("the repeats{} stopped short: run {} has no {}", point, sweep.id(run),
                                    io::in_quotes(metric)));
      return std::max(least, values.size() + 1);
    }
    values.push_back(findings[metric]);
    const results::Estimate estimate = results::estimate_mean(values);
    if (values.size() >= least && estimate.ci95 <= within * std::abs(estimate.mean)) return values.size();
  }
  notices.push_back(fmt::format("after {} repeats{}, the interval of {} is still wider than asked",
                                values.size(), point, metric));
  return values.size();
}

std::vector<std::size_t> ResultsFolder::wanted_runs(std::vector<std::string>& notices) const {
  std::vector<std::size_t> runs;
  for (std::size_t first = 0; first < job_.sweep().runs(); first += job_.sweep().repeats()) {
    const std::size_t end = first + repeats_needed(first, notices);
    for (std::size_t run = first; run < end; ++run) runs.push_back(run);
  }
  return runs;
}

std::vector<std::size_t> ResultsFolder::pending_runs() const {
  std::vector<std::string> ignored;
  std::vector<std::size_t> runs = wanted_runs(ignored);
  std::erase_if(runs, [this](std::size_t run) { return is_done(run) || errors_.contains(run); });
  return runs;
}

Json ResultsFolder::finish() const {
  std::vector<std::string> warnings = job_.warnings();
  Json runs = Json::array();
  std::set<std::string> hosts;
  for (const std::size_t run : wanted_runs(warnings)) {
    runs.push_back(entry(run));
    for (const auto& host : runs.back()["placement"].items()) hosts.insert(host.key());
  }
  Json inputs = Json::object();
  for (const Path& file : jobs::visible_files(path_ / "job"))
    inputs.get_ref<Json::object_t&>().emplace_back(file, io::Digest().add_file(path_ / "job" / file).hex());
  Json summary = {{"format", results::kResultsFormat},
                  {"name", job_.name()},
                  {"version", io::version()},
                  {"hosts", hosts},
                  {"inputs", std::move(inputs)},
                  {"notices", job_.notices()},
                  {"warnings", warnings}};
  summary["points"] = results::summarize_points(runs);
  summary["runs"] = std::move(runs);
  results::write_runs_table(path_ / "runs.csv", summary["runs"]);
  results::write_points_table(path_ / "points.csv", summary["points"]);
  io::write_file(path_ / "summary.json", io::json_text(summary, 2) + "\n");
  try {
    results::write_report({path_}, path_ / "report.html");
  } catch (const InputError& error) {
    summary["warnings"].push_back(fmt::format("there is no report: {}", error.what()));
  }
  return summary;
}

}  // namespace litebed::runner
