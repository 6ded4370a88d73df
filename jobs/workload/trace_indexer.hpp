#pragma once

#include <array>

#include "jobs/workload/checked_rows.hpp"
#include "jobs/workload/numbering.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

inline constexpr Bytes kUnknownSize{UINT64_MAX};

/// A copy of up to kRows rows, so that Numbering can look their names up together.
struct RowBatch {
  static constexpr std::size_t kRows = 128;

  /// Returns false if there are no more rows.
  bool read(CheckedRows& rows);

  std::size_t count = 0;
  bool has_times = false;
  std::array<Time, kRows> times{};
  std::array<std::string, kRows> clients;
  /// The objects are in one of these two; see TraceRow.
  bool has_ids = false;
  std::array<std::string, kRows> objects;
  std::array<std::uint64_t, kRows> object_ids{};
  std::array<Bytes, kRows> sizes;
  std::array<bool, kRows> size_is_partial{};
  std::array<RowPlace, kRows> places{};
};

/// Turns rows into Requests by numbering their clients and objects. It also counts each object's requests,
/// and keeps the first size that a row gives for it. A size of 0 is none, and a partial one gives way to a
/// whole one.
class TraceIndexer {
 public:
  void add(const RowBatch& batch, std::vector<srouter::Request>& requests);
  void report(const TraceFile& file) const;

  std::vector<std::string> take_clients() { return std::move(clients_).names(); }
  /// An object for which no row gave a size has kUnknownSize.
  srouter::ObjectFacts take_facts(std::uint64_t requests);

 private:
  struct ObjectTotals {
    std::uint64_t requests = 0;
    Bytes size = kUnknownSize;
  };

  void take_size(ObjectId object, const RowBatch& batch, std::size_t row);

  Numbering clients_;
  Numbering objects_;
  std::vector<ObjectTotals> totals_;
  /// By object. It ends after the last object whose size has been partial.
  std::vector<bool> size_is_partial_;
  RowIssueCounter rounded_;
  RowIssueCounter resized_;
  RowIssueCounter empty_;
};

}  // namespace litebed::jobs
