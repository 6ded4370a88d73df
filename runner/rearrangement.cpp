#include "runner/rearrangement.hpp"

#include <fmt/format.h>

#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/report/report.hpp"
#include "results/sweep/points.hpp"

namespace litebed::runner {
namespace {

void move_if_present(const Path& from, const Path& to) {
  if (std::filesystem::exists(from)) std::filesystem::rename(from, to);
}

/// After runs have left a folder that was set aside: removes it if it has no results, and else cuts its
/// summary down to the runs that it has.
void prune_set_aside(const Path& folder) {
  if (std::filesystem::is_empty(folder / "runs") &&
      !std::filesystem::exists(folder / results::kPredictedFolder))
    return void(std::filesystem::remove_all(folder));
  try {
    results::Summary summary = results::read_summary(folder);
    std::erase_if(summary.runs, [&](const results::RunEntry& run) {
      return !std::filesystem::exists(folder / "runs" / run.id);
    });
    summary.points = results::summarize_points(summary.runs);
    summary.reused_runs.reset();
    results::write_summary(folder, summary);
  } catch (const InputError&) {
    // Results that were never finished have no summary.
  }
}

}  // namespace

Rearrangement::Rearrangement(Path results, const jobs::Sweep& sweep, const EarlierRuns& earlier,
                             bool job_differs)
    : results_(std::move(results)), job_differs_(job_differs) {
  for (const auto& [run, stored] : earlier.matches()) {
    const Path place = results_ / "runs" / sweep.id(run);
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
  for (const Path& source : sources) prune_set_aside(source);
  if (fs::is_empty(parent)) fs::remove(parent);
  if (!fs::exists(aside)) return std::nullopt;

  const auto runs = std::distance(fs::directory_iterator(aside / "runs"), {});
  const bool predictions = fs::exists(aside / results::kPredictedFolder);
  return fmt::format("set aside in {}: {}{}{}", aside.string(),
                     runs == 0 ? "" : fmt::format("{} earlier run{}", runs, runs == 1 ? "" : "s"),
                     runs > 0 && predictions ? ", and " : "",
                     predictions ? "the predictions, which --predict makes again" : "");
}

}  // namespace litebed::runner
