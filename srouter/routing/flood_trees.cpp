#include "srouter/routing/flood_trees.hpp"

#include <algorithm>
#include <set>

namespace litebed::srouter {

std::span<const RouterId> FloodTrees::children(RouterId parent, RouterId source, std::uint32_t radius,
                                               std::size_t changes) {
  constexpr std::size_t kMostLinks = std::size_t{16} << 20;
  bool is_outdated = false;
  for (; changes_ < changes; ++changes_) {
    const LinkChange& change = scenario_.link_changes[changes_];
    down_.resize(scenario_.graph->links());
    is_outdated |= down_[change.link] == change.up;
    down_[change.link] = !change.up;
  }
  if (is_outdated || kept_links_ > kMostLinks) {
    trees_ = {};
    kept_links_ = 0;
  }
  const auto [entry, is_new] = trees_.try_emplace(std::uint64_t{source} << 32 | radius);
  Tree& tree = entry->second;
  if (is_new) {
    tree = grow(source, radius);
    kept_links_ += tree.children.size();
  }
  const auto [first, last] = std::equal_range(tree.parents.begin(), tree.parents.end(), parent);
  return {tree.children.begin() + (first - tree.parents.begin()), static_cast<std::size_t>(last - first)};
}

// This is not BreadthFirstSearch, which breaks ties by the order of discovery and uses links that are down.
FloodTrees::Tree FloodTrees::grow(RouterId source, std::uint32_t radius) const {
  const Graph& graph = *scenario_.graph;
  std::vector<std::pair<RouterId, RouterId>> links;
  std::set<RouterId> reached{source};
  std::set<RouterId> frontier{source};
  for (std::uint32_t depth = 0; depth < radius && !frontier.empty(); ++depth) {
    for (const RouterId parent : std::exchange(frontier, {})) {
      for (const LinkId link : graph.links_from(parent)) {
        if ((!down_.empty() && down_[link]) || !reached.insert(graph.to(link)).second) continue;
        frontier.insert(graph.to(link));
        links.emplace_back(parent, graph.to(link));
      }
    }
  }
  std::sort(links.begin(), links.end());
  Tree tree;
  for (const auto& [parent, child] : links) {
    tree.parents.push_back(parent);
    tree.children.push_back(child);
  }
  return tree;
}

}  // namespace litebed::srouter
