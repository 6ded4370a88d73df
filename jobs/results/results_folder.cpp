#include "jobs/results/results_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>

#include "jobs/format/job_folder.hpp"
#include "jobs/results/outcome.hpp"
#include "jobs/system/digest.hpp"
#include "jobs/system/version.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

bool is_taken(const Path& path) {
  return fs::exists(path) && !(fs::is_directory(path) && fs::is_empty(path));
}

/// Comments and layout of the job file make no difference.
std::string fingerprint(const Path& job) {
  Digest digest;
  for (const Path& file : visible_files(job)) {
    digest.add(file.string());
    file == "job.json" ? digest.add(to_text(read_json(job / file, job / file, [](const std::string&) {})))
                       : digest.add_file(job / file);
  }
  return digest.hex();
}

}  // namespace

ResultsFolder::ResultsFolder(Path path, IfTaken if_taken, const Job& job,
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
  const File folder(path_, File::Mode::read);
  lock_ = Descriptor(::fcntl(folder.descriptor(), F_DUPFD_CLOEXEC, 0));
  if (::flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("another litebed is writing to {}", path_.string()));
  }

  // The job may be the very copy that is about to be replaced.
  const TemporaryFolder staging(path_);
  save_job(staging.path() / "job");
  if (taken && if_taken == IfTaken::resume) {
    if (fingerprint(staging.path() / "job") == fingerprint(path_ / "job")) return;
    throw InputError(fmt::format("cannot resume: {} holds the results of another job, or of other options",
                                 path_.string()));
  }
  for (const char* own : {"summary.json", "runs.csv", "runs", "job"}) fs::remove_all(path_ / own);
  fs::rename(staging.path() / "job", path_ / "job");
  fs::create_directory(path_ / "runs");
}

Path ResultsFolder::run_folder(std::size_t run) const { return path_ / "runs" / job_.sweep().id(run); }

bool ResultsFolder::is_done(std::size_t run) const { return fs::exists(run_folder(run) / kOutcomeFile); }

Path ResultsFolder::begin_run(std::size_t run) const {
  fs::remove_all(run_folder(run));
  fs::create_directories(run_folder(run));
  return fs::absolute(run_folder(run));
}

void ResultsFolder::end_run(std::size_t run, const std::string& error,
                            const std::vector<std::string>& remarks) {
  const Path file = run_folder(run) / kOutcomeFile;
  if (!error.empty()) {
    errors_[run] = error;
    fs::remove(file);
  } else if (!remarks.empty()) {
    Json outcome = Json::parse(read_file(file));
    for (const std::string& remark : remarks) outcome["warnings"].push_back(remark);
    write_file(file, to_text(outcome, 2) + "\n");
  }
  listener_(entry(run));
}

Json ResultsFolder::entry(std::size_t run) const {
  const Sweep& sweep = job_.sweep();
  Json entry = {{"id", sweep.id(run)}, {"vars", sweep.variables(run)}, {"seed", sweep.seed(run)}};
  if (is_done(run)) {
    entry["state"] = "done";
    entry.update(Json::parse(read_file(run_folder(run) / kOutcomeFile)));
    entry.erase("format");
    return entry;
  }
  entry["state"] = errors_.contains(run) ? "failed" : "cancelled";
  if (errors_.contains(run)) entry["error"] = errors_.at(run);
  for (const char* key : {"metrics", "apps", "counters", "placement", "migrations", "timing"})
    entry[key] = nullptr;
  return entry;
}

Json ResultsFolder::finish() const {
  Json summary = {{"format", kFormat},
                  {"name", job_.name()},
                  {"version", version()},
                  {"notices", job_.notices()},
                  {"runs", Json::array()}};
  for (std::size_t run = 0; run < job_.sweep().runs(); ++run) summary["runs"].push_back(entry(run));
  write_runs_table(path_ / "runs.csv", summary["runs"]);
  write_file(path_ / "summary.json", to_text(summary, 2) + "\n");
  return summary;
}

}  // namespace litebed::jobs
