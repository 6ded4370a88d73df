#pragma once

#include <map>

#include "jobs/job.hpp"
#include "results/format/file_names.hpp"

namespace litebed::results {
struct RunEntry;
struct Summary;
}  // namespace litebed::results

namespace litebed::runner {

/// The folder that a job's results go to. Nothing in it is overwritten unless the user said so.
class ResultsFolder {
 public:
  enum class IfTaken : std::uint8_t { refuse, replace, resume };

  /// Hears of each run as it ends, with its entry in the summary.
  using Listener = std::function<void(const results::RunEntry& run)>;

  /// With an empty `path` it takes the first free one of results, results-2, ...
  /// `save_job` writes the job's copy into the folder that it is given.
  ResultsFolder(Path path, IfTaken if_taken, const jobs::Job& job,
                const std::function<void(const Path&)>& save_job, Listener listener);
  /// The same, with the copy that Job::save_to writes.
  ResultsFolder(Path path, IfTaken if_taken, const jobs::Job& job, Listener listener);

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] bool is_done(std::size_t run) const;
  /// Calls `execute` with the runs that have not ended, and again for as long as that leads to more: a job
  /// may repeat until a confidence interval is narrow. Stops when interrupted, or if a round ends no run.
  void run_in_rounds(const std::function<void(const std::vector<std::size_t>&)>& execute) const;
  /// Makes the run's folder, empty.
  [[nodiscard]] Path begin_run(std::size_t run) const;
  /// `error` is empty if the run wrote its outcome. `remarks` are added to its warnings.
  void end_run(std::size_t run, const std::string& error, const std::vector<std::string>& remarks = {});

  /// Writes the tables of the sweep, summary.json and the report, and returns the summary. Runs that have not
  /// ended are cancelled.
  [[nodiscard]] results::Summary finish() const;

 private:
  void claim(IfTaken if_taken, const std::function<void(const Path&)>& save_job);
  [[nodiscard]] Path run_folder(std::size_t run) const;
  [[nodiscard]] results::RunEntry entry(std::size_t run) const;
  /// All that count, as far as is known. `notices` hears of the points that fall short of the job's
  /// precision.
  [[nodiscard]] std::vector<std::size_t> wanted_runs(std::vector<std::string>& notices) const;
  [[nodiscard]] std::size_t repeats_needed(std::size_t first, std::vector<std::string>& notices) const;

  Path path_;
  const jobs::Job& job_;
  Listener listener_;
  io::Descriptor lock_;
  std::map<std::size_t, std::string> errors_;
};

/// Refuses a folder that holds the results of another job, or of other options.
void expect_results_of(const jobs::Job& job, const Path& folder);

}  // namespace litebed::runner
