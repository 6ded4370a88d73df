#pragma once

#include <mutex>
#include <set>

#include <tsl/robin_map.h>

#include "jobs/input_error.hpp"
#include "srouter/network/graph.hpp"
#include "srouter/network/settings.hpp"

namespace litebed::jobs {

/// What a topology file says of one direction of a link.
struct LinkFacts {
  std::optional<Time> delay{};
  std::optional<double> weight{};
};

/// Of the whole input, with parallel links merged and self-loops dropped.
struct Census {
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
  std::shared_ptr<const srouter::Graph> graph;
  srouter::Assignment<LinkFacts> links;
  Census census;
  /// The VIDs of the other components.
  std::set<std::string, std::less<>> left_out;

  /// Computed on first use.
  [[nodiscard]] const Betweenness& betweenness() const;

 private:
  mutable std::once_flag computed_;
  mutable Betweenness betweenness_;
};

/// Collects routers and links as a reader or generator finds them.
class TopologyBuilder {
 public:
  /// Adds the router if it is new.
  RouterId router(std::string_view vid);
  /// For generators, instead of router(): VIDs 0 to count - 1.
  void number_routers(std::size_t count);

  /// Returns false if the link is already there, or is a self-loop. `facts` are of the way from a to b,
  /// and also of the way back unless that is given too. Of repeated facts the least stays.
  bool link(RouterId a, RouterId b, const LinkFacts& facts = {});

  /// `name` is what messages call the input.
  std::shared_ptr<const Topology> finish(const std::string& name, const Notify& notify) &&;

 private:
  std::vector<std::string> vids_;
  tsl::robin_map<std::string, RouterId> ids_;
  std::vector<srouter::Edge> edges_;
  struct Scatter {
    std::size_t operator()(std::uint64_t pair) const { return (pair * 0x9e3779b97f4a7c15) >> 24; }
  };
  tsl::robin_map<std::uint64_t, std::uint32_t, Scatter> edge_of_;
  /// Kind 0 says nothing.
  srouter::Assignment<LinkFacts> facts_{{LinkFacts{}}, {}};
  std::size_t self_loops_ = 0;
  std::size_t repeats_ = 0;
};

}  // namespace litebed::jobs
