#include "jobs/topology/topology.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "jobs/topology/betweenness.hpp"
#include "jobs/topology/disjoint_sets.hpp"

namespace litebed::jobs {
namespace {

template <class Value>
void keep_least(std::optional<Value>& kept, const std::optional<Value>& other) {
  if (other && (!kept || *other < *kept)) kept = other;
}

}  // namespace

const Betweenness& Topology::betweenness() const {
  std::call_once(computed_, [this] { betweenness_ = compute_betweenness(*graph); });
  return betweenness_;
}

RouterId TopologyBuilder::router(std::string_view vid) {
  const auto [entry, added] = ids_.try_emplace(std::string(vid), static_cast<RouterId>(vids_.size()));
  if (added) vids_.emplace_back(vid);
  if (vids_.size() > srouter::kMostRouters) {
    throw InputError(fmt::format("a topology has more than {} routers", srouter::kMostRouters));
  }
  return entry->second;
}

void TopologyBuilder::number_routers(std::size_t count) {
  vids_.reserve(count);
  while (vids_.size() < count) vids_.push_back(std::to_string(vids_.size()));
}

bool TopologyBuilder::link(RouterId a, RouterId b, const LinkFacts& facts) {
  if (a == b) {
    ++self_loops_;
    return false;
  }
  const std::uint64_t pair = std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  const auto [entry, added] = edge_of_.try_emplace(pair, static_cast<std::uint32_t>(edges_.size()));
  if (added) {
    edges_.push_back({a, b});
    facts_.kind_of.resize(2 * edges_.size());
  }
  if (!facts.delay && !facts.weight) return added;

  std::uint32_t& kind = facts_.kind_of[2 * entry->second + (edges_[entry->second].a == a ? 0U : 1U)];
  if (kind == 0) {
    kind = facts_.add_kind(facts);
  } else {
    ++repeats_;
    keep_least(facts_.kinds[kind].delay, facts.delay);
    keep_least(facts_.kinds[kind].weight, facts.weight);
  }
  return added;
}

std::shared_ptr<const Topology> TopologyBuilder::finish(const std::string& name, const Notify& notify) && {
  if (vids_.empty()) throw InputError(name + " has no routers");
  edge_of_ = {};
  DisjointSets sets(vids_.size());
  for (const srouter::Edge& edge : edges_) sets.join(edge.a, edge.b);
  const std::vector<std::uint32_t> component_of = sets.groups();
  std::vector<std::size_t> sizes(*std::max_element(component_of.begin(), component_of.end()) + 1);
  for (const std::uint32_t component : component_of) ++sizes[component];
  const auto largest =
      static_cast<std::uint32_t>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());

  auto topology = std::make_shared<Topology>();
  topology->census = {vids_.size(), edges_.size(), sizes.size(), sizes[largest]};
  std::vector<std::string> vids;
  std::vector<RouterId> new_id(vids_.size(), kNoRouter);
  for (RouterId router = 0; router < vids_.size(); ++router) {
    if (component_of[router] == largest) {
      new_id[router] = static_cast<RouterId>(vids.size());
      vids.push_back(std::move(vids_[router]));
    } else {
      topology->left_out.insert(std::move(vids_[router]));
    }
  }
  std::vector<srouter::Edge> edges;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    if (new_id[edges_[edge].a] == kNoRouter) continue;
    edges.push_back({new_id[edges_[edge].a], new_id[edges_[edge].b]});
    const std::uint32_t there = facts_.kind_of[2 * edge];
    const std::uint32_t back = facts_.kind_of[2 * edge + 1];
    topology->links.kind_of.push_back(there != 0 ? there : back);
    topology->links.kind_of.push_back(back != 0 ? back : there);
  }
  topology->links.kinds = std::move(facts_.kinds);
  topology->graph = std::make_shared<srouter::Graph>(std::move(vids), edges);

  std::vector<std::string> remarks;
  if (sizes.size() > 1) {
    remarks.push_back(fmt::format("it has {} components, and the largest, with {} of {} routers, is used",
                                  sizes.size(), sizes[largest], vids_.size()));
  }
  if (self_loops_ > 0) remarks.push_back(fmt::format("{} self-loops are dropped", self_loops_));
  if (repeats_ > 0)
    remarks.push_back(fmt::format("{} parallel links are merged, keeping the least value", repeats_));
  if (!remarks.empty()) notify(fmt::format("{}: {}", name, fmt::join(remarks, "; ")));
  return topology;
}

}  // namespace litebed::jobs
