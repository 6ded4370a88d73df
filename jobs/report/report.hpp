#pragma once

#include <vector>

#include "jobs/system/files.hpp"

namespace litebed::jobs {

/// Writes one page about these results folders, and its plots as SVG files: into `plots` beside a page called
/// report.html, and else into NAME-plots.
void write_report(const std::vector<Path>& folders, const Path& page);

/// Whether that file is such a page.
bool is_report(const Path& page);

}  // namespace litebed::jobs
