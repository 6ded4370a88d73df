#pragma once

#include <string>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::results {

/// What the page opens with. It chooses for itself where one of these is empty.
struct ReportOptions {
  std::string x{};
  std::vector<std::string> metrics{};
};

/// Writes one page about these results folders, and its plots as SVG files: into `plots` beside a page called
/// report.html, and else into NAME-plots.
void write_report(const std::vector<Path>& folders, const Path& page, const ReportOptions& options = {});

/// Whether that file is such a page.
bool is_report(const Path& page);

}  // namespace litebed::results
