#pragma once

#include "cli/command.hpp"
#include "runner/results_folder.hpp"

namespace litebed::cli {

/// The options of the commands that write a results folder: -o, --force and --resume.
struct OutputOptions {
  std::string folder;
  bool force = false;
  bool resume = false;

  /// Returns these options, followed by `others`.
  std::vector<Option> with(std::vector<Option> others, bool resumable = true);
  [[nodiscard]] runner::ResultsFolder::IfTaken if_taken() const;
};

}  // namespace litebed::cli
