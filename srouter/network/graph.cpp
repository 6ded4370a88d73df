#include "srouter/network/graph.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include <tsl/robin_map.h>

namespace litebed::srouter {

/// Built on first use: a large generated network often names no router at all.
struct Graph::Index {
  std::once_flag built;
  tsl::robin_map<std::string_view, RouterId> routers;
};

Graph::Graph(std::vector<std::string> vids, const std::vector<Edge>& edges)
    : vids_(std::move(vids)), first_(vids_.size() + 1), index_(std::make_unique<Index>()) {
  ends_.reserve(2 * edges.size());
  for (const Edge& edge : edges) ends_.insert(ends_.end(), {edge.a, edge.b});
  for (const RouterId end : ends_) ++first_[end + 1];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());

  outgoing_.resize(links());
  std::vector<std::uint32_t> next = first_;
  for (LinkId link = 0; link < links(); ++link) outgoing_[next[from(link)]++] = link;
  for (RouterId router = 0; router < routers(); ++router) {
    std::sort(outgoing_.begin() + first_[router], outgoing_.begin() + first_[router + 1],
              [this](LinkId left, LinkId right) { return to(left) < to(right); });
  }
  neighbors_.reserve(links());
  for (const LinkId link : outgoing_) neighbors_.push_back(to(link));
}

Graph::~Graph() = default;

RouterId Graph::find(std::string_view vid) const {
  std::call_once(index_->built, [this] {
    index_->routers.reserve(routers());
    for (RouterId router = 0; router < routers(); ++router) index_->routers.emplace(vids_[router], router);
  });
  const auto found = index_->routers.find(vid);
  return found == index_->routers.end() ? kNoRouter : found->second;
}

LinkId Graph::link(RouterId from, RouterId to) const {
  const auto candidates = neighbors(from);
  const auto found = std::lower_bound(candidates.begin(), candidates.end(), to);
  if (found == candidates.end() || *found != to) return kNoLink;
  return links_from(from)[static_cast<std::size_t>(found - candidates.begin())];
}

}  // namespace litebed::srouter
