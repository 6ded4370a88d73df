#pragma once

#include "io/text/csv_writer.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::results {

/// The last columns of a table that names routers by their VIDs: those routers' labels. A topology without
/// labels has no such columns.
class LabelColumns {
 public:
  explicit LabelColumns(const jobs::Topology& topology) : labels_(topology.label_of) {}

  [[nodiscard]] std::vector<std::string> added_to(std::vector<std::string> header,
                                                  std::initializer_list<const char*> names) const {
    if (!labels_.empty()) header.insert(header.end(), names.begin(), names.end());
    return header;
  }

  /// kNoRouter gives an empty cell.
  void end_row(io::CsvWriter& csv, std::initializer_list<RouterId> routers) const {
    if (!labels_.empty()) {
      for (const RouterId router : routers)
        csv.text(router == kNoRouter ? std::string_view() : labels_[router]);
    }
    csv.end_row();
  }

 private:
  const std::vector<std::string>& labels_;
};

}  // namespace litebed::results
