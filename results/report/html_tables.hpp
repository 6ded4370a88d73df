// The report's sortable tables, as HTML.
#pragma once

#include "results/report/report_data.hpp"

namespace litebed::results::report {

std::string table_of_points(const ReportData& data);
std::string table_of_runs(const ReportData& data);

}  // namespace litebed::results::report
