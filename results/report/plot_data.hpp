#pragma once

#include "results/report/report.hpp"

namespace litebed::results {

/// What one kind of the report's plots shows, as JSON text, for a program that draws it itself. `name` is
/// that of its SVG file without a panel's number, or "metric" for the first of the metrics. Throws an
/// InputError if the results have nothing for it.
std::string plot_data(const std::vector<Path>& folders, const std::string& name,
                      const ReportOptions& options);

}  // namespace litebed::results
