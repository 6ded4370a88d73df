#pragma once

#include "results/study/study.hpp"

namespace litebed::results {

/// What `litebed table` asks for. Each list of variables may have commas between several.
struct PivotOptions {
  std::string metric;
  /// If one list is empty, it takes the variables that the other leaves. If both are, the strategies are the
  /// columns.
  std::vector<std::string> rows{};
  std::vector<std::string> columns{};
  /// A value of the columns' variable.
  std::optional<std::string> baseline{};
};

/// One metric of a study, with a row or column for each combination of some variables' values. A cell is one
/// sweep point: it is never a mean over different settings.
struct PivotTable {
  /// A row or a column. Both lists have an entry for each of its variables.
  struct Heading {
    std::vector<Json> values;
    std::vector<std::string> labels;
  };

  std::string metric;
  std::vector<std::string> row_variables{};
  std::vector<std::string> column_variables{};
  std::vector<Heading> rows{};
  std::vector<Heading> columns{};
  /// By row and column. With a baseline, each is the mean of the differences from it, over the seeds that
  /// both have. A cell with no value is absent.
  std::map<std::pair<std::size_t, std::size_t>, Estimate> cells{};
  /// Its column.
  std::optional<std::size_t> baseline{};
  std::vector<std::string> notices{};
  std::vector<std::string> warnings{};
};

/// Throws an InputError if the options name what the study lacks, or would put several points into one cell.
PivotTable make_pivot_table(const Study& study, const PivotOptions& options);

}  // namespace litebed::results
