// The vertical lines of a plot over time.
#pragma once

#include "results/report/chart.hpp"
#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// The end of the warm-up, the events that happened, and the migrations.
std::vector<Mark> time_marks_of(const ReportData::Point& point);

/// Keeps one of those that say the same at nearly the same place, as the runs of one sweep do.
void remove_duplicate_marks(std::vector<Mark>& marks, double length);

}  // namespace litebed::results::report
