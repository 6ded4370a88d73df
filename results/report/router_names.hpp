#pragma once

#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// What a reader calls the routers of a run: by the label in routers.csv if there is one, and else by the
/// VID. Where routers share a label, the VID follows it.
class RouterNames {
 public:
  explicit RouterNames(const ReportData::Run& run) {
    read_rows(run.file("routers.csv"), {"router", "label"}, [this](const auto& cells) {
      if (!cells[1].empty()) ++uses_[labels_[std::string(cells[0])] = cells[1]];
    });
  }

  [[nodiscard]] std::string of(std::string_view vid) const {
    const auto label = labels_.find(vid);
    if (label == labels_.end()) return std::string(vid);
    return uses_.at(label->second) == 1 ? label->second : label->second + " (" + label->first + ")";
  }

 private:
  /// By VID.
  std::map<std::string, std::string, std::less<>> labels_;
  std::map<std::string, std::size_t> uses_;
};

}  // namespace litebed::results::report
