#pragma once

#include <unordered_map>

#include "jobs/plugins/registry.hpp"
#include "jobs/settings/setting.hpp"
#include "jobs/topology/topology.hpp"
#include "srouter/network/objects.hpp"

namespace litebed::jobs {

/// Reads a count that is written as a number from 1 to `all`, or as a percentage of `all`.
std::size_t share_of(const Setting& amount, std::size_t all);

/// Resolves the names in one run's settings to routers, links and objects. A name that does not resolve
/// throws an InputError for its key.
///
/// The fields are filled in while the job is read. The factories of parts keep the scope, and only read it.
class Scope {
 public:
  std::shared_ptr<const Registry> registry;
  std::shared_ptr<const Topology> topology;
  srouter::Objects objects;
  std::uint64_t seed = 0;
  /// See srouter::Scenario::planned_duration.
  Time duration = kNever;
  bool in_real_time = false;
  Path job_folder;
  Path program_folder;
  /// May be called only while the job is being read.
  Notify notify;
  /// While the job is being read, it is told of each part that is made from a plugin, by its kind and name.
  std::function<void(const std::string& part, const std::string& plugin)> on_plugin_used;

  [[nodiscard]] const srouter::Graph& graph() const { return *topology->graph; }

  /// Each router's betweenness centrality. Gives a notice if the values are estimates.
  [[nodiscard]] const std::vector<double>& betweenness() const { return values_of(topology->betweenness()); }
  /// Finds a router by its VID, which is its name in the topology, or by a unique label.
  [[nodiscard]] RouterId router(const Setting& vid) const;
  /// Evaluates a selector, such as "leaves", ["a", "b"] or {"top_degree": 5}. The result has at least one
  /// router and no duplicates, in the order that the selector implies.
  [[nodiscard]] std::vector<RouterId> select(const Setting& selector) const;
  /// The links that an entry names: both directions for `a` and `b` or for a rule in `link`, one for `from`
  /// and `to`, and else all links.
  [[nodiscard]] std::vector<srouter::LinkId> links(const Setting& entry) const;
  [[nodiscard]] ObjectId object(const Setting& name) const { return object(name.name(), name); }
  [[nodiscard]] ObjectId object(const std::string& name, const Setting& error_at) const;

 private:
  [[nodiscard]] ObjectId whole_object(const std::string& name, const Setting& error_at) const;
  [[nodiscard]] std::vector<RouterId> select_by_rule(const Setting& selector) const;
  [[nodiscard]] std::vector<srouter::LinkId> links_by_rule(const Setting& selector) const;
  [[nodiscard]] const std::vector<double>& values_of(const Betweenness& found) const;

  mutable std::once_flag indexed_;
  mutable std::unordered_map<std::string, ObjectId> object_ids_;
};

}  // namespace litebed::jobs
