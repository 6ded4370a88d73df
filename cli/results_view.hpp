// Prints results on the terminal, for `run`, `predict`, `fetch` and the commands that print rows of figures.
#pragma once

#include <set>

#include "cli/command.hpp"
#include "results/format/summary.hpp"
#include "results/sweep/message_groups.hpp"

namespace litebed::cli {

/// Tells of runs as they end, in few lines however many they are: a line for each run of a small job, the
/// first failure of each kind, and what each model assumes. show_summary() has the rest.
class RunAnnouncer {
 public:
  /// `runs` is how many the job has, or 0 to have no line for a run that is done.
  explicit RunAnnouncer(std::size_t runs) : names_each_run_(runs > 0 && runs <= 8) {}

  void operator()(const results::RunEntry& run);

 private:
  bool names_each_run_;
  results::MessageGroups failures_;
  std::set<std::string> explained_models_;
};

/// Prints a list of flat JSON objects as a table, whatever their keys. If there are too many, it refers the
/// user to `file`.
void show_rows(const Json& rows, const char* file);

/// Prints a row for each run, or for each sweep point if there are repeats.
void show_table(const results::Summary& summary);

/// Prints the runs' notices and warnings, each once for all the runs that have it.
void show_run_messages(const results::Summary& summary);

/// Prints those, the summary's warnings, and the summary as JSON or as that table. Returns kDone if all runs
/// are done.
Status show_summary(const results::Summary& summary, const Path& folder, bool as_json,
                    bool has_report = true);

}  // namespace litebed::cli
