#pragma once

#include <map>
#include <set>

#include "jobs/job.hpp"
#include "results/format/file_names.hpp"
#include "results/format/named_list.hpp"
#include "runner/shard.hpp"

namespace litebed::results {
struct RunEntry;
struct Summary;
}  // namespace litebed::results

namespace litebed::runner {

/// The folder that a job's results go to. It knows which runs are still needed, and writes the summary at the
/// end. Local runs, cluster runs and predictions all go through it.
///
/// A run is done exactly if its run.json exists. Nothing is overwritten unless the user asked for that, and a
/// lock keeps other processes out for as long as this object exists. Only shards of one job share a folder.
class ResultsFolder {
 public:
  /// What to do if the folder already holds results. To resume is to keep the runs that the job can reuse,
  /// and to set the others aside.
  enum class IfTaken : std::uint8_t { refuse, replace, resume };

  /// Called as each run ends, with the run's entry in the summary.
  using Listener = std::function<void(const results::RunEntry& run)>;

  /// An empty `path` means "results", or with IfTaken::refuse the first free one of results, results-2, ...
  /// `save_job` writes the job's copy into the folder that it is given. With a `shard`, only its runs are
  /// needed.
  ResultsFolder(Path path, IfTaken if_taken, jobs::Job& job, const std::function<void(const Path&)>& save_job,
                Listener listener, std::optional<Shard> shard = {});
  /// The same, with the copy that Job::save_to writes.
  ResultsFolder(Path path, IfTaken if_taken, jobs::Job& job, Listener listener,
                std::optional<Shard> shard = {});

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] bool is_done(std::size_t run) const;
  /// Whether steering has been added to the folder's job.
  [[nodiscard]] bool has_added_steering() const { return has_added_steering_; }
  [[nodiscard]] bool has_checkpoint(std::size_t run) const;
  /// Calls `execute` with the runs that have not ended, and again for as long as that leads to more: a job
  /// may repeat until a confidence interval is narrow. Stops when interrupted, or if a round ends no run.
  void run_in_rounds(const std::function<void(const std::vector<std::size_t>&)>& execute) const;
  /// Creates the run's folder, and returns its absolute path. One that exists is emptied, unless it has a
  /// checkpoint that is to be kept.
  [[nodiscard]] Path begin_run(std::size_t run, bool keep_checkpoint = false) const;
  /// Makes `folder`, which is inside the results, the run's folder.
  void take_run_folder(std::size_t run, const Path& folder) const;
  /// Records the end of a run. `error` is empty if the run wrote its run.json; `remarks` are then added to
  /// its warnings. How it was steered is added to the folder's job.
  void end_run(std::size_t run, const std::string& error, const std::vector<std::string>& remarks = {});

  /// For a shard whose runs have ended. If it is the last to finish, it takes charge of all runs, and is no
  /// shard any more. Returns the numbers of the shards that have not finished.
  std::vector<std::size_t> finish_shard();
  [[nodiscard]] bool is_shard() const { return shard_files_ && !reused_by_shards_; }

  /// Writes the sweep's tables, summary.json and the report, and returns the summary. Runs that have not
  /// ended count as cancelled. A shard writes nothing, and returns the summary of its own runs.
  [[nodiscard]] results::Summary finish() const;

 private:
  void claim(IfTaken if_taken, const std::function<void(const Path&)>& save_job, std::optional<Shard> shard);
  /// `new_job` is a copy of the job, which may be moved away.
  void take_over_runs(const Path& new_job);
  void add_to_job(std::size_t run, const jobs::Steering& steering);
  [[nodiscard]] std::size_t count_reused(const std::vector<std::size_t>& runs) const;
  [[nodiscard]] Path run_folder(std::size_t run) const;
  [[nodiscard]] Shard shard_of(std::size_t run) const;
  [[nodiscard]] bool is_own(std::size_t run) const {
    return !is_shard() || shard_of(run).number == shard_files_->shard().number;
  }
  [[nodiscard]] results::RunEntry entry(std::size_t run) const;
  /// The runs that belong in the summary, as far as the finished ones tell. Adds to `notices` for each point
  /// that falls short of the job's precision.
  [[nodiscard]] std::vector<std::size_t> wanted_runs(std::vector<std::string>& notices) const;
  /// How many repeats the point needs whose first run is `first`.
  [[nodiscard]] std::size_t repeats_needed(std::size_t first, std::vector<std::string>& notices) const;

  Path path_;
  jobs::Job& job_;
  Listener listener_;
  io::Descriptor lock_;
  std::optional<ShardFiles> shard_files_;
  std::map<std::size_t, std::string> errors_;
  /// The digest of each file in the job's copy.
  results::NamedList<std::string> inputs_;
  /// The runs that were done when the folder was claimed.
  std::set<std::size_t> reused_;
  /// Once all shards have finished, how many runs they have reused together.
  std::optional<std::size_t> reused_by_shards_;
  bool has_added_steering_ = false;
};

/// Throws an InputError unless the folder holds results of this job, with the same options.
void expect_results_of(jobs::Job& job, const Path& folder);

}  // namespace litebed::runner
