// How `run` and `fetch` take a folder and show what comes into it.
#pragma once

#include "cli/command.hpp"
#include "jobs/results/results_folder.hpp"

namespace litebed::cli {

struct OutputOptions {
  std::string folder;
  bool force = false;
  bool resume = false;

  std::vector<Option> with(std::vector<Option> others);
  [[nodiscard]] jobs::ResultsFolder::IfTaken if_taken() const;
};

/// Tells that a run has ended, with its warnings or its error.
void announce_run(const jobs::Json& run);

/// Prints the summary, as JSON or as a table. Returns kDone if all runs are.
Status show_summary(const jobs::Json& summary, const jobs::Path& folder, bool as_json);

}  // namespace litebed::cli
