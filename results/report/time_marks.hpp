// The vertical lines of a plot over time.
#pragma once

#include "results/report/chart.hpp"
#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// The end of the warm-up, the events that happened, and the migrations.
std::vector<Mark> time_marks_of(const ReportData::Run& run);
/// Those of each line's first run. An event that only one line has names that line.
std::vector<Mark> time_marks_of(const ReportData::Panel& panel);

/// Of marks with the same label at nearly the same time, keeps one: the runs of a sweep mostly have the same
/// events. `length` is the time that the x axis spans.
void remove_duplicate_marks(std::vector<Mark>& marks, double length);

}  // namespace litebed::results::report
