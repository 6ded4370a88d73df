#pragma once

#include <unordered_map>

#include "jobs/plugins/registry.hpp"
#include "jobs/settings/setting.hpp"
#include "jobs/topology/topology.hpp"
#include "srouter/network/objects.hpp"

namespace litebed::jobs {

/// A number from 1 to `all`, or a percentage of it.
std::size_t share_of(const Setting& amount, std::size_t all);

/// What the names in one run's settings refer to.
class Scope {
 public:
  std::shared_ptr<const Registry> registry;
  std::shared_ptr<const Topology> topology;
  srouter::Objects objects;
  std::uint64_t seed = 0;
  Time duration = kNever;
  bool in_real_time = false;
  bool trace_lacks_sizes = false;
  bool trace_lacks_times = false;
  Path job_folder;
  Path program_folder;
  /// Only called while the job is read.
  Notify notify;

  [[nodiscard]] const srouter::Graph& graph() const { return *topology->graph; }

  /// By router, with a notice if it is an estimate.
  [[nodiscard]] const std::vector<double>& betweenness() const;
  [[nodiscard]] RouterId router(const Setting& vid) const;
  /// At least one router, each once, in the order that the selector implies.
  [[nodiscard]] std::vector<RouterId> select(const Setting& selector) const;
  /// Both directions for `a` and `b`, one for `from` and `to`, and all links for neither.
  [[nodiscard]] std::vector<srouter::LinkId> links(const Setting& entry) const;
  [[nodiscard]] ObjectId object(const Setting& name) const { return object(name.name(), name); }
  [[nodiscard]] ObjectId object(const std::string& name, const Setting& error_at) const;

 private:
  [[nodiscard]] std::vector<RouterId> select_by_rule(const Setting& selector) const;

  mutable std::once_flag indexed_;
  mutable std::unordered_map<std::string, ObjectId> object_ids_;
};

}  // namespace litebed::jobs
