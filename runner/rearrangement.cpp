#include "runner/rearrangement.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/system/digest.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/report/report.hpp"
#include "results/sweep/points.hpp"

namespace litebed::runner {
namespace {

void move_if_present(const Path& from, const Path& to) {
  if (std::filesystem::exists(from)) std::filesystem::rename(from, to);
}

void remove_empty_folders(const Path& folder) {
  for (const auto& entry : std::vector(std::filesystem::directory_iterator(folder), {})) {
    if (entry.is_directory() && !entry.is_symlink()) remove_empty_folders(entry);
  }
  if (std::filesystem::is_empty(folder)) std::filesystem::remove(folder);
}

/// After runs have left a folder that was set aside, cuts its summary down to the runs that it has. If it has
/// no results left, removes what litebed has put there, and so usually the folder, unless the job is to be
/// kept.
void prune_set_aside(const Path& folder, bool keeps_job) {
  std::optional<results::Summary> summary;
  try {
    summary = results::read_summary(folder);
  } catch (const InputError&) {
    // Results that were never finished have no summary.
  }
  if (keeps_job || !std::filesystem::is_empty(folder / "runs") ||
      std::filesystem::exists(folder / results::kPredictedFolder)) {
    if (!summary) return;
    std::erase_if(summary->runs, [&](const results::RunEntry& run) {
      return !std::filesystem::exists(folder / "runs" / run.id);
    });
    summary->points = results::summarize_points(summary->runs);
    summary->reused_runs.reset();
    return results::write_summary(folder, *summary);
  }
  // A file goes if the summary knows it as it is, or if the present job has the same.
  const Path present_job = folder.parent_path().parent_path() / "job";
  for (const Path& name :
       jobs::holds_results(folder) ? jobs::visible_files(folder / "job") : std::vector<Path>()) {
    const std::string digest = io::digest_of_file(folder / "job" / name);
    if (name == "job.json" || (summary && results::or_empty(summary->inputs).get(name.string()) == digest) ||
        (std::filesystem::is_regular_file(present_job / name) &&
         io::digest_of_file(present_job / name) == digest))
      std::filesystem::remove(folder / "job" / name);
  }
  std::filesystem::remove(folder / results::kSummaryFile);
  remove_empty_folders(folder);
}

}  // namespace

Rearrangement::Rearrangement(Path results, const jobs::Job& job, const EarlierRuns& earlier, bool job_differs)
    : results_(std::move(results)), job_root_(job.root()), job_differs_(job_differs) {
  for (const auto& [run, stored] : earlier.matches()) {
    const Path place = results_ / "runs" / job.sweep().id(run);
    if (stored.folder == place) continue;
    arriving_.emplace(place, stored);
    if (stored.is_current) leaving_.push_back(stored.folder);
  }
  // An unfinished run of the same job starts again in its place. Another shard may be working on it.
  for (const EarlierRuns::StoredRun& stored : earlier.leftovers()) {
    if (stored.is_done || job_differs || arriving_.contains(stored.folder)) leaving_.push_back(stored.folder);
  }
}

std::optional<std::string> Rearrangement::carry_out(const Path& new_job) const {
  namespace fs = std::filesystem;
  const Path parent = results_ / results::kSetAsideFolder;
  Path aside = parent / "1";
  for (int number = 2; fs::exists(aside); ++number) aside = parent / std::to_string(number);
  fs::create_directories(aside / "runs");

  // These name the runs by their old ids.
  move_if_present(results_ / results::kSummaryFile, aside / results::kSummaryFile);
  move_if_present(results_ / results::kPredictedFolder, aside / results::kPredictedFolder);
  for (const char* table : {"runs.csv", "points.csv"}) fs::remove(results_ / table);
  results::remove_report(results_ / "report.html");

  for (const Path& folder : leaving_) fs::rename(folder, aside / "runs" / folder.filename());
  if (job_differs_) move_if_present(results_ / "job", aside / "job");
  fs::rename(new_job, (job_differs_ ? results_ : aside) / "job");
  std::set<Path> sources{aside};
  for (const auto& [place, stored] : arriving_) {
    fs::rename(stored.is_current ? aside / "runs" / stored.folder.filename() : stored.folder, place);
    if (!stored.is_current) sources.insert(stored.folder.parent_path().parent_path());
  }
  for (const Path& source : sources) {
    std::error_code absent;
    prune_set_aside(source, /*keeps_job=*/fs::equivalent(source / "job", job_root_, absent));
  }
  if (fs::is_empty(parent)) fs::remove(parent);
  if (!fs::exists(aside)) return std::nullopt;

  std::vector<std::string> kept;
  if (const auto runs =
          fs::exists(aside / "runs") ? std::distance(fs::directory_iterator(aside / "runs"), {}) : 0;
      runs > 0)
    kept.push_back(fmt::format("{} earlier run{}", runs, runs == 1 ? "" : "s"));
  if (fs::exists(aside / results::kPredictedFolder))
    kept.emplace_back("the predictions, which --predict makes again");
  if (kept.empty()) kept.emplace_back("files that were added to the job's copy, or changed there");
  return fmt::format("set aside in {}: {}", aside.string(), fmt::join(kept, ", and "));
}

}  // namespace litebed::runner
