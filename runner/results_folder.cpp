#include "runner/results_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "io/system/digest.hpp"
#include "io/system/interruption.hpp"
#include "io/system/version.hpp"
#include "io/text/strings.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/format/json_codec.hpp"
#include "results/report/report.hpp"
#include "results/sweep/points.hpp"
#include "results/sweep/repeats.hpp"
#include "results/sweep/sweep_tables.hpp"
#include "runner/checkpoint.hpp"
#include "runner/rearrangement.hpp"

namespace litebed::runner {
namespace {

namespace fs = std::filesystem;

/// What a claim leaves if it is cut short does not count.
bool is_taken(const Path& path) {
  if (!fs::is_directory(path)) return fs::exists(path);
  return std::any_of(fs::directory_iterator(path), {}, [](const fs::directory_entry& entry) {
    const Path name = entry.path().filename();
    return name != ShardFiles::kFolder && !(name == "runs" && entry.is_directory() && fs::is_empty(entry));
  });
}

/// A hash of a job's folder. Comments and white space in job.json do not change it.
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

void expect_results_of(jobs::Job& job, const Path& folder) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("{} does not hold the results of this job, with these options: {}",
                                 folder.string(), why));
  };
  if (!jobs::holds_results(folder)) refuse("it has no job");
  jobs::Job stored(folder / "job", {}, [](const std::string& /*told when it was run*/) {});
  const jobs::Sweep& sweep = job.sweep();
  if (stored.sweep().runs() != sweep.runs() || stored.sweep().repeats() != sweep.repeats())
    refuse("it has other runs");
  for (std::size_t run = 0; run < sweep.runs(); ++run) {
    if (sweep.first_alike(run) != run && stored.sweep().first_alike(run) != run) continue;
    if (stored.sweep().seed(run) != sweep.seed(run)) refuse("it has other seeds");
    const std::vector<std::string> changes = job.provenance(run).changes_since(stored.provenance(run));
    if (!changes.empty()) refuse(changes.front());
  }
}

ResultsFolder::ResultsFolder(Path path, IfTaken if_taken, jobs::Job& job,
                             const std::function<void(const Path&)>& save_job, Listener listener,
                             std::optional<Shard> shard)
    : path_(std::move(path)), job_(job), listener_(std::move(listener)) {
  if (path_.empty()) {
    path_ = "results";
    for (int number = 2; if_taken == IfTaken::refuse && is_taken(path_); ++number)
      path_ = fmt::format("results-{}", number);
  }
  try {
    claim(if_taken, save_job, shard);
    const std::map<Path, std::string> known = job_.file_digests();
    for (const Path& file : jobs::visible_files(path_ / "job")) {
      inputs_.emplace_back(file,
                           known.contains(file) ? known.at(file) : io::digest_of_file(path_ / "job" / file));
    }
    if (shard_files_) shard_files_->end_turn();
  } catch (const fs::filesystem_error& error) {
    throw InputError(fmt::format("cannot write results to {}: {}", path_.string(), error.code().message()));
  }
}

ResultsFolder::ResultsFolder(Path path, IfTaken if_taken, jobs::Job& job, Listener listener,
                             std::optional<Shard> shard)
    : ResultsFolder(
          std::move(path), if_taken, job, [&job](const Path& copy) { job.save_to(copy); },
          std::move(listener), shard) {}

void ResultsFolder::claim(IfTaken if_taken, const std::function<void(const Path&)>& save_job,
                          std::optional<Shard> shard) {
  // A rearrangement that was cut short may have set the job aside already.
  const bool has_job = jobs::holds_results(path_) || fs::exists(path_ / results::kSetAsideFolder);
  if (is_taken(path_) && !(has_job && fs::exists(path_ / "runs"))) {
    throw InputError(fmt::format("{} is in use for something other than results; name another folder with -o",
                                 path_.string()));
  }
  if (shard) shard_files_.emplace(path_, *shard);
  const bool taken = is_taken(path_);
  if (taken && if_taken == IfTaken::refuse) {
    const char* advice =
        fs::exists(path_ / results::kSummaryFile)
            ? "; add to them with --resume, name another folder with -o, or replace them with --force"
            : ", which are unfinished; go on with --resume, name another folder with -o, or "
              "discard them with --force";
    throw InputError(fmt::format("{} already holds results{}", path_.string(), advice));
  }
  fs::create_directories(path_);
  const io::File folder(path_, io::File::Mode::read);
  lock_ = io::Descriptor(::fcntl(folder.descriptor(), F_DUPFD_CLOEXEC, 0));
  if (::flock(lock_.get(), (shard ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("another litebed is writing to {}", path_.string()));
  }

  // Save the job elsewhere first: it may have been opened from the copy that is about to be replaced.
  const io::TemporaryFolder staging(shard ? path_ / ShardFiles::kFolder : path_);
  save_job(staging.path() / "job");
  if (taken && if_taken == IfTaken::resume) return take_over_runs(staging.path() / "job");
  if (!shard) fs::remove_all(path_ / ShardFiles::kFolder);
  for (const char* own : {results::kSummaryFile, "runs.csv", "points.csv", "report.html", "plots", "runs",
                          "job", results::kPredictedFolder})
    fs::remove_all(path_ / own);
  fs::create_directory(path_ / "runs");
  fs::rename(staging.path() / "job", path_ / "job");
}

void ResultsFolder::take_over_runs(const Path& new_job) {
  const EarlierRuns earlier(job_, path_);
  const bool job_differs = !jobs::holds_results(path_) || fingerprint(new_job) != fingerprint(path_ / "job");
  const Rearrangement rearrangement(path_, job_, earlier, job_differs);
  if (rearrangement.changes_anything()) {
    if (shard_files_ && shard_files_->is_another_running()) {
      throw InputError(
          fmt::format("a shard of another job, or with other options, is writing to {}", path_.string()));
    }
    for (const std::string& reason : earlier.reasons()) job_.notice(reason);
    shard_files_ ? shard_files_->forget_finished() : void(fs::remove_all(path_ / ShardFiles::kFolder));
    if (const auto notice = rearrangement.carry_out(new_job)) job_.notice(*notice);
  }
  for (const auto& [run, stored] : earlier.matches()) {
    if (stored.is_done && is_own(run)) reused_.insert(run);
  }
}

std::size_t ResultsFolder::count_reused(const std::vector<std::size_t>& runs) const {
  return static_cast<std::size_t>(
      std::count_if(runs.begin(), runs.end(), [this](std::size_t run) { return reused_.contains(run); }));
}

Path ResultsFolder::run_folder(std::size_t run) const { return path_ / "runs" / job_.sweep().id(run); }

bool ResultsFolder::is_done(std::size_t run) const { return fs::exists(run_folder(run) / results::kRunFile); }

bool ResultsFolder::has_checkpoint(std::size_t run) const {
  return fs::exists(run_folder(run) / CheckpointFile::kName);
}

Path ResultsFolder::begin_run(std::size_t run, bool keep_checkpoint) const {
  if (!keep_checkpoint || !has_checkpoint(run)) fs::remove_all(run_folder(run));
  fs::create_directories(run_folder(run));
  return fs::absolute(run_folder(run));
}

void ResultsFolder::take_run_folder(std::size_t run, const Path& folder) const {
  fs::remove_all(run_folder(run));
  fs::rename(folder, run_folder(run));
}

void ResultsFolder::end_run(std::size_t run, const std::string& error,
                            const std::vector<std::string>& remarks) {
  if (!error.empty()) {
    errors_[run] = error;
    fs::remove(run_folder(run) / results::kRunFile);
  } else if (!remarks.empty()) {
    results::RunResult result = results::read_run_result(run_folder(run));
    result.warnings.insert(result.warnings.end(), remarks.begin(), remarks.end());
    results::write_run_result(run_folder(run), result);
  }
  const results::RunEntry ended = entry(run);
  if (ended.result.steering) add_to_job(run, *ended.result.steering);
  listener_(ended);
}

void ResultsFolder::add_to_job(std::size_t run, const jobs::Steering& steering) {
  const Path file = path_ / "job" / "job.json";
  Json document = io::read_json(file, file, [](const std::string& /*told when it was opened*/) {});
  job_.sweep().record(run, steering, document);
  io::write_file(file, io::json_text(document, 2) + "\n");
  inputs_["job.json"] = io::digest_of_file(file);
  has_added_steering_ = true;
}

results::RunEntry ResultsFolder::entry(std::size_t run) const {
  const jobs::Sweep& sweep = job_.sweep();
  results::RunEntry entry{sweep.id(run), sweep.variables(run), sweep.seed(run), results::RunState::cancelled};
  if (is_done(run)) {
    entry.state = results::RunState::done;
    entry.result = results::read_run_result(run_folder(run));
    entry.result.provenance.reset();
  } else if (errors_.contains(run)) {
    entry.state = results::RunState::failed;
    entry.error = errors_.at(run);
  }
  return entry;
}

std::size_t ResultsFolder::repeats_needed(std::size_t first, std::vector<std::string>& notices) const {
  const jobs::Sweep& sweep = job_.sweep();
  if (!sweep.precision()) return sweep.repeats();
  const jobs::Precision& precision = *sweep.precision();
  const auto value_of = [&](std::size_t repeat) {
    return is_done(first + repeat)
               ? results::number_of(
                     results::values_by_column(entry(first + repeat).result).get(precision.metric))
               : std::nullopt;
  };
  const auto needed =
      results::repeats_until_narrow(precision.within, precision.least, sweep.repeats(), value_of);
  const std::string point =
      sweep.variables(first).empty() ? "" : " with " + io::json_text(sweep.variables(first));
  if (needed.without_value && is_done(first + *needed.without_value)) {
    notices.push_back(fmt::format("the repeats{} stopped short: run {} has no {}", point,
                                  sweep.id(first + *needed.without_value), io::in_quotes(precision.metric)));
  } else if (needed.without_value) {
    notices.push_back(
        fmt::format("the repeats{} stopped short: run {} is not done, and no run after {} counts", point,
                    sweep.id(first + *needed.without_value), sweep.id(first + needed.count - 1)));
  } else if (!needed.is_narrow) {
    notices.push_back(fmt::format("after {} repeats{}, the interval of {} is still wider than asked",
                                  needed.count, point, precision.metric));
  }
  return needed.count;
}

Shard ResultsFolder::shard_of(std::size_t run) const {
  // Whether a repeat is needed depends on the earlier ones, so those of one point go to one shard.
  const std::size_t index = job_.sweep().precision() ? run / job_.sweep().repeats() : run;
  const std::size_t count = shard_files_->shard().count;
  return {index % count + 1, count};
}

std::vector<std::size_t> ResultsFolder::wanted_runs(std::vector<std::string>& notices) const {
  const jobs::Sweep& sweep = job_.sweep();
  std::vector<std::size_t> runs;
  for (std::size_t first = 0; first < sweep.runs(); first += sweep.repeats()) {
    if (sweep.precision() && !is_own(first)) continue;
    const std::size_t end = first + repeats_needed(first, notices);
    for (std::size_t run = first; run < end; ++run) {
      if (is_own(run)) runs.push_back(run);
    }
  }
  return runs;
}

void ResultsFolder::run_in_rounds(const std::function<void(const std::vector<std::size_t>&)>& execute) const {
  for (std::vector<std::size_t> previous; !io::interrupted();) {
    std::vector<std::string> ignored;
    std::vector<std::size_t> runs = wanted_runs(ignored);
    std::erase_if(runs, [this](std::size_t run) { return is_done(run) || errors_.contains(run); });
    if (runs.empty() || runs == previous) return;
    execute(runs);
    previous = std::move(runs);
  }
}

std::vector<std::size_t> ResultsFolder::finish_shard() {
  // The last shard keeps the turn while it writes the summary.
  shard_files_->take_turn();
  std::vector<std::string> ignored;
  const ShardFiles::Outcome all = shard_files_->finish(errors_, count_reused(wanted_runs(ignored)));
  if (!all.unfinished.empty()) {
    shard_files_->end_turn();
    return all.unfinished;
  }
  reused_by_shards_ = all.reused_runs;
  for (const std::size_t run : wanted_runs(ignored)) {
    if (is_done(run) || errors_.contains(run)) continue;
    const auto [number, count] = shard_of(run);
    end_run(run, all.errors.contains(run)
                     ? all.errors.at(run)
                     : fmt::format("its results are missing; start shard {}/{} again", number, count));
  }
  return {};
}

results::Summary ResultsFolder::finish() const {
  results::Summary summary{
      .name = job_.name(), .version = io::version(), .notices = job_.notices(), .warnings = job_.warnings()};
  std::set<std::string> hosts;
  const std::vector<std::size_t> runs = wanted_runs(*summary.warnings);
  summary.reused_runs = reused_by_shards_.value_or(count_reused(runs));
  for (const std::size_t run : runs) {
    summary.runs.push_back(entry(run));
    for (const auto& [host, routers] : summary.runs.back().result.placement) hosts.insert(host);
  }
  summary.hosts.emplace(hosts.begin(), hosts.end());
  summary.inputs = inputs_;
  summary.points = results::summarize_points(summary.runs);
  if (is_shard()) return summary;
  results::write_runs_table(path_ / "runs.csv", summary.runs);
  results::write_points_table(path_ / "points.csv", *summary.points);
  results::write_summary(path_, summary);
  try {
    results::write_report({path_}, path_ / "report.html");
  } catch (const InputError& error) {
    summary.warnings->push_back(fmt::format("there is no report: {}", error.what()));
  }
  return summary;
}

}  // namespace litebed::runner
