#pragma once

#include <string>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::results {

/// The x axis, the metrics of the page's first plots, and the variables of the lines. The report chooses for
/// itself where one is empty.
struct ReportOptions {
  std::string x{};
  std::vector<std::string> metrics{};
  std::vector<std::string> series{};
  /// See RunFilter.
  std::vector<std::string> where{};
};

/// Writes one page about these results folders, and its plots as SVG files: into `plots` beside a page called
/// report.html, and else into NAME-plots. Returns notices on what was joined or left out.
std::vector<std::string> write_report(const std::vector<Path>& folders, const Path& page,
                                      const ReportOptions& options = {});

/// Whether the file is a page that write_report wrote.
bool is_report(const Path& page);
/// Removes the page and the plots that write_report wrote, and leaves other files.
void remove_report(const Path& page);

}  // namespace litebed::results
