#include "results/report/time_marks.hpp"

#include <cmath>
#include <set>

namespace litebed::results::report {

std::vector<Mark> time_marks_of(const ReportData::Run& run) {
  std::vector<Mark> marks;
  double end = 0;
  bool seen_requests = false;
  bool seen_measured = false;
  read_rows(run.file("timeline.csv"), {"start_s", "end_s", "requests", "measured"}, [&](const auto& cells) {
    end = number_in(cells[1]);
    if (number_in(cells[3]) > 0 && !std::exchange(seen_measured, true) && seen_requests)
      marks.push_back({number_in(cells[0]), "end of warm-up"});
    seen_requests = seen_requests || number_in(cells[2]) > 0;
  });
  for (const JobEvent& event : or_empty(run.entry->result.events)) {
    if (event.at_seconds <= end) marks.push_back({event.at_seconds, event.what});
  }
  for (const Move& move : or_empty(run.entry->result.moves)) marks.push_back({move.at_seconds, "migration"});
  return marks;
}

void remove_duplicate_marks(std::vector<Mark>& marks, double length) {
  constexpr double kPlaces = 60;
  std::sort(marks.begin(), marks.end(), [](const Mark& a, const Mark& b) { return a.x < b.x; });
  std::set<std::pair<long, std::string>> taken;
  std::erase_if(marks, [&](const Mark& mark) {
    return !taken.emplace(std::lround(kPlaces * mark.x / length), mark.label).second;
  });
}

}  // namespace litebed::results::report
