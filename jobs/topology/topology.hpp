#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "io/input_error.hpp"
#include "srouter/network/graph.hpp"
#include "srouter/network/settings.hpp"

namespace litebed::jobs {

/// A link's length: in kilometers if the file states a unit, and otherwise the number as it is.
struct LinkLength {
  double value;
  bool has_unit;

  auto operator<=>(const LinkLength&) const = default;
};

/// The settings that a topology file states for one direction of a link. The job's `links` supplies the
/// others.
struct StatedLinkSettings {
  std::optional<Time> delay{};
  std::optional<double> weight{};
  std::optional<Bitrate> bandwidth{};
  std::optional<double> loss{};
  std::optional<std::size_t> queue_packets{};
  std::optional<Time> jitter{};
  std::optional<Bytes> queue_bytes{};
  /// The queue's policy and its keys, as the JSON that a job would have. Links with the same one share it.
  std::shared_ptr<const std::string> queue_policy{};
  std::optional<LinkLength> length{};
  /// The delay that follows from the link's length. It is used only if the job has no `links.delay`.
  std::optional<Time> delay_by_length{};

  [[nodiscard]] bool any() const {
    return delay || weight || bandwidth || loss || queue_packets || queue_bytes || jitter || queue_policy ||
           length || delay_by_length;
  }
};

/// The size of the whole input, with all its components, after parallel links are merged and self-loops
/// dropped.
struct TopologyCounts {
  std::size_t routers = 0;
  std::size_t links = 0;
  std::size_t components = 0;
  std::size_t largest_component = 0;
};

/// The betweenness centrality of all routers, with paths measured in hops.
struct Betweenness {
  /// For each router: the sum, over ordered pairs of other routers, of the fraction of their shortest paths
  /// that pass through it.
  std::vector<double> values;
  /// The number of routers that the paths started from. If it is not all of them, the values are estimates.
  std::size_t sources = 0;
};

/// A job's network, as read from a file or generated. `graph` is always connected: it is the input's largest
/// component, without self-loops or parallel links. Runs share a Topology, and do not change it.
class Topology {
 public:
  /// The name of the file's format; empty if the topology did not come from a file.
  std::string format;
  std::shared_ptr<const srouter::Graph> graph;
  srouter::SettingsTable<StatedLinkSettings> links;
  /// The delay of a link for which neither the file nor the job gives one: the mean of the delays that were
  /// computed from coordinates, or 0.
  Time fallback_delay{};
  TopologyCounts counts;
  /// The VIDs of the routers in other components.
  std::set<std::string, std::less<>> left_out;
  /// Maps a label, such as a city's name, to its router, or to kNoRouter for a router in another component.
  std::multimap<std::string, RouterId, std::less<>> labels;
  /// By router, its label or an empty text. The list is empty if no router has one.
  std::vector<std::string> label_of;
  /// The routers of each tier, from the top; empty unless the generator `tiers` made the topology.
  std::vector<std::vector<RouterId>> tiers;
  /// What in the file may make results wrong.
  std::vector<std::string> warnings;

  /// Finds a router by its VID, or else by a label that only it has. Returns kNoRouter if there is none.
  [[nodiscard]] RouterId find(std::string_view name) const {
    const RouterId router = graph->find(name);
    return router != kNoRouter || left_out.contains(name) || labels.count(name) != 1
               ? router
               : labels.find(name)->second;
  }
  [[nodiscard]] bool is_in_other_component(std::string_view name) const {
    return find(name) == kNoRouter && (left_out.contains(name) || labels.count(name) == 1);
  }
  /// Whether a VID or label is `name` in another Unicode composition. It is slow, and meant for messages.
  [[nodiscard]] bool has_other_composition_of(const std::string& name) const;

  /// Computed on first use, which is thread-safe.
  [[nodiscard]] const Betweenness& betweenness() const;
  /// The same for links. Value n is for links 2n and 2n + 1 together, and a path's own ends count too.
  [[nodiscard]] const Betweenness& link_betweenness() const;

 private:
  mutable std::once_flag links_computed_;
  mutable Betweenness link_betweenness_;
  mutable std::once_flag computed_;
  mutable Betweenness betweenness_;
};

/// A rough estimate of the memory that such a network takes in one partition, without handlers and routes.
inline Bytes network_memory(double routers, double links) {
  return {static_cast<std::uint64_t>(160 * routers + 200 * links)};
}

}  // namespace litebed::jobs
