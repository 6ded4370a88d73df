#pragma once

#include "jobs/workload/trace_rows.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// A trace of requests, read once. Its rows are kept as numbers in a temporary file, so memory grows only
/// with the objects and clients.
class Trace {
 public:
  /// `size_of` is asked for the objects that no row gives a size.
  Trace(const TraceFile& file, const std::function<Bytes(ObjectId)>& size_of);

  [[nodiscard]] const std::string& format() const { return format_; }
  [[nodiscard]] std::uint64_t requests() const { return requests_; }
  [[nodiscard]] bool has_times() const { return has_times_; }
  [[nodiscard]] std::size_t objects_without_size() const { return objects_without_size_; }
  [[nodiscard]] Time span() const { return span_; }
  /// In order of first appearance; empty if the trace has none.
  [[nodiscard]] const std::vector<std::string>& clients() const { return clients_; }
  [[nodiscard]] const std::shared_ptr<const srouter::ObjectFacts>& facts() const { return facts_; }

  /// The first `total` requests. Client i, or row i if there are no clients, goes to router i modulo the
  /// size of `routers`. `rate` paces a trace that has no times.
  [[nodiscard]] std::unique_ptr<srouter::RequestStream> replay(std::vector<RouterId> routers, double rate,
                                                               std::uint64_t total) const;

 private:
  std::shared_ptr<const io::File> rows_;
  std::string format_;
  std::uint64_t requests_ = 0;
  bool has_times_ = false;
  std::size_t objects_without_size_ = 0;
  Time span_{};
  std::vector<std::string> clients_;
  std::shared_ptr<const srouter::ObjectFacts> facts_;
};

}  // namespace litebed::jobs
