#pragma once

#include <map>

#include "jobs/text/line_reader.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// A trace of requests, read once. Its rows are kept as numbers in a temporary file, so memory grows only
/// with the objects and clients.
class Trace {
 public:
  /// `columns` maps time, client, object and size to the file's own names, where those differ.
  /// `fallback_size` is for rows that have none.
  Trace(LineReader& lines, const std::map<std::string, std::string>& columns, Bytes fallback_size,
        const Notify& notify);

  [[nodiscard]] std::uint64_t requests() const { return requests_; }
  [[nodiscard]] bool has_times() const { return has_times_; }
  /// Whether every row has a size of its own.
  [[nodiscard]] bool has_all_sizes() const { return has_all_sizes_; }
  [[nodiscard]] Time span() const { return span_; }
  /// In order of first appearance; empty if the trace has none.
  [[nodiscard]] const std::vector<std::string>& clients() const { return clients_; }
  [[nodiscard]] const std::shared_ptr<const srouter::ObjectFacts>& facts() const { return facts_; }

  /// The first `total` requests. Client i, or row i if there are no clients, goes to router i modulo the
  /// size of `routers`. `rate` paces a trace that has no times.
  [[nodiscard]] std::unique_ptr<srouter::RequestStream> replay(std::vector<RouterId> routers, double rate,
                                                               std::uint64_t total) const;

 private:
  std::shared_ptr<const File> rows_;
  std::uint64_t requests_ = 0;
  bool has_times_ = false;
  bool has_all_sizes_ = false;
  Time span_{};
  std::vector<std::string> clients_;
  std::shared_ptr<const srouter::ObjectFacts> facts_;
};

}  // namespace litebed::jobs
