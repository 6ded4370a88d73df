#include "results/report/time_marks.hpp"

#include <cmath>
#include <set>

namespace litebed::results::report {

namespace {

constexpr const char* kEndOfWarmup = "end of warm-up";

}  // namespace

std::vector<Mark> time_marks_of(const ReportData::Run& run) {
  std::vector<Mark> marks;
  double end = 0;
  bool seen_requests = false;
  bool seen_measured = false;
  read_rows(run.file("timeline.csv"), {"start_s", "end_s", "requests", "measured"}, [&](const auto& cells) {
    end = number_in(cells[1]);
    if (number_in(cells[3]) > 0 && !std::exchange(seen_measured, true) &&
        (seen_requests || number_in(cells[3]) < number_in(cells[2])))
      marks.push_back(
          {std::lerp(end, number_in(cells[0]), number_in(cells[3]) / std::max(1.0, number_in(cells[2]))),
           kEndOfWarmup});
    seen_requests = seen_requests || number_in(cells[2]) > 0;
  });
  for (const JobEvent& event : or_empty(run.entry->result.events)) {
    if (event.at_seconds <= end) marks.push_back({event.at_seconds, event.what});
  }
  for (const Move& move : or_empty(run.entry->result.moves)) marks.push_back({move.at_seconds, "migration"});
  return marks;
}

std::vector<Mark> time_marks_of(const ReportData::Panel& panel) {
  std::vector<Mark> marks;
  std::map<std::pair<double, std::string>, std::set<const ReportData::Entry*>> entries_by_event;
  std::size_t measured = 0;
  for (const ReportData::Entry& entry : panel.entries) {
    measured += entry.is_predicted() ? 0U : 1U;
    for (const Mark& mark : time_marks_of(entry.first_run()))
      mark.label == kEndOfWarmup ? marks.push_back(mark)
                                 : void(entries_by_event[{mark.x, mark.label}].insert(&entry));
  }
  for (const auto& [event, entries] : entries_by_event) {
    const bool is_of_one_line = entries.size() == 1 && measured > 1;
    marks.push_back(
        {event.first, event.second + (is_of_one_line ? " (" + (*entries.begin())->label + ")" : "")});
  }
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
