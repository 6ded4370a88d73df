// Prints results on the terminal, for `run`, `predict`, `fetch` and the commands that print rows of figures.
#pragma once

#include "cli/command.hpp"
#include "results/format/summary.hpp"

namespace litebed::cli {

/// Prints that a run has ended, with its notices and warnings or its error. A model's assumptions are printed
/// with its first run.
void announce_run(const results::RunEntry& run);

/// Prints a list of flat JSON objects as a table, whatever their keys. If there are too many, it refers the
/// user to `file`.
void show_rows(const Json& rows, const char* file);

/// Prints a row for each run, or for each sweep point if there are repeats.
void show_table(const results::Summary& summary);

/// Prints the summary's warnings, and the summary as JSON or as that table. Returns kDone if all runs are
/// done.
Status show_summary(const results::Summary& summary, const Path& folder, bool as_json,
                    bool has_report = true);

}  // namespace litebed::cli
