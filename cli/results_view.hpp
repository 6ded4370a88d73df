// How `run` and `fetch` take a folder and show what comes into it.
#pragma once

#include "cli/command.hpp"
#include "results/format/summary.hpp"

namespace litebed::cli {

/// Tells that a run has ended, with its warnings or its error, and once for each model what it assumes.
void announce_run(const results::RunEntry& run);

/// A list of objects as a table. `file` has them all, if they are too many.
void show_rows(const Json& rows, const char* file);

/// A row for each run, or for each point if there are repeats.
void show_table(const results::Summary& summary);

/// Prints the summary, as JSON or as that table. Returns kDone if all runs are.
Status show_summary(const results::Summary& summary, const Path& folder, bool as_json);

}  // namespace litebed::cli
