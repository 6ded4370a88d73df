#pragma once

#include <deque>

#include "io/text/line_reader.hpp"
#include "jobs/settings/job_folder.hpp"
#include "jobs/topology/topology.hpp"
#include "jobs/workload/popularity.hpp"
#include "jobs/workload/sizes.hpp"
#include "jobs/workload/trace.hpp"

namespace litebed::jobs {

/// From the keys of `requests` that say how its trace is read.
TraceOptions read_trace_options(const Setting& requests);

/// Reads or generates a job's large inputs, and keeps the latest few so that the runs of a sweep share them.
class InputCache {
 public:
  InputCache(JobFolder& folder, Notify notify) : folder_(folder), notify_(std::move(notify)) {}

  std::shared_ptr<const Topology> topology(const Setting& setting, std::uint64_t seed);
  /// `objects` is the content's key, which a listed popularity can do without.
  std::shared_ptr<const Popularity> popularity(const Setting& popularity,
                                               const std::optional<Setting>& objects, std::uint64_t seed);
  std::shared_ptr<const Trace> trace(const Setting& requests, const Sizes& sizes);
  /// In Mahimahi's format: a line is a millisecond at which 1500 bytes may leave.
  std::shared_ptr<const srouter::CapacityTrace> capacity_trace(const Setting& path);

  io::LineReader open(const Setting& path) { return {folder_.use_file(path), path.text(), notify_}; }

 private:
  template <class Value>
  class FifoCache {
   public:
    explicit FifoCache(std::size_t most) : most_(most) {}

    [[nodiscard]] std::shared_ptr<const Value> find(const std::string& key) const {
      for (const auto& [known, value] : entries_) {
        if (known == key) return value;
      }
      return nullptr;
    }

    std::shared_ptr<const Value> keep(const std::string& key, std::shared_ptr<const Value> value) {
      if (entries_.size() == most_) entries_.pop_front();
      return entries_.emplace_back(key, std::move(value)).second;
    }

   private:
    std::size_t most_;
    std::deque<std::pair<std::string, std::shared_ptr<const Value>>> entries_;
  };

  JobFolder& folder_;
  Notify notify_;
  FifoCache<Topology> topologies_{4};
  FifoCache<Popularity> popularities_{4};
  FifoCache<Trace> traces_{4};
  FifoCache<srouter::CapacityTrace> capacity_traces_{64};
};

}  // namespace litebed::jobs
