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

/// What a topology file says of one direction of a link.
struct StatedLinkSettings {
  std::optional<Time> delay{};
  std::optional<double> weight{};
  std::optional<Bitrate> bandwidth{};
  std::optional<double> loss{};
  std::optional<std::size_t> queue_packets{};
  std::optional<Time> jitter{};

  [[nodiscard]] bool any() const { return delay || weight || bandwidth || loss || queue_packets || jitter; }
};

/// Of the whole input, with parallel links merged and self-loops dropped.
struct TopologyCounts {
  std::size_t routers = 0;
  std::size_t links = 0;
  std::size_t components = 0;
  std::size_t largest_component = 0;
};

struct Betweenness {
  /// For each router: over ordered pairs of others, the share of their fewest-hop paths that pass it.
  std::vector<double> values;
  /// How many sources it was computed from; fewer than the routers if it is an estimate.
  std::size_t sources = 0;
};

/// The largest component of what the user gave.
class Topology {
 public:
  /// Of its file; empty if it has none.
  std::string format;
  std::shared_ptr<const srouter::Graph> graph;
  srouter::SettingsTable<StatedLinkSettings> links;
  /// For links that have no delay from the file or the job, in a map where others have one from coordinates.
  Time fallback_delay{};
  TopologyCounts counts;
  /// The VIDs of the other components.
  std::set<std::string, std::less<>> left_out;
  /// Routers of other components are kNoRouter here.
  std::multimap<std::string, RouterId, std::less<>> labels;
  /// Of `tiers`: the routers of each tier, from the top.
  std::vector<std::vector<RouterId>> tiers;

  /// By its VID, or else by a label that only it has; kNoRouter if there is none.
  [[nodiscard]] RouterId find(std::string_view name) const {
    const RouterId router = graph->find(name);
    return router != kNoRouter || left_out.contains(name) || labels.count(name) != 1
               ? router
               : labels.find(name)->second;
  }
  /// Whether it names a router of another component.
  [[nodiscard]] bool is_in_other_component(std::string_view name) const {
    return find(name) == kNoRouter && (left_out.contains(name) || labels.count(name) == 1);
  }

  /// Computed on first use.
  [[nodiscard]] const Betweenness& betweenness() const;

 private:
  mutable std::once_flag computed_;
  mutable Betweenness betweenness_;
};

inline Bytes network_memory(double routers, double links) {
  return {static_cast<std::uint64_t>(160 * routers + 200 * links)};
}

}  // namespace litebed::jobs
