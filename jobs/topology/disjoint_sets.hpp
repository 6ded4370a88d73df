#pragma once

#include <boost/pending/disjoint_sets.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::jobs {

/// Union-find over routers. Each router is in exactly one group, and starts in a group of its own.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t routers) : sets_(routers), routers_(routers) {}

  void join(RouterId a, RouterId b) { sets_.union_set(a, b); }

  /// Each router's group. Groups are numbered from 0, in the order of their lowest router ids.
  std::vector<std::uint32_t> groups() {
    std::vector<std::uint32_t> number(routers_, UINT32_MAX);
    std::vector<std::uint32_t> group_of(routers_);
    std::uint32_t count = 0;
    for (RouterId router = 0; router < routers_; ++router) {
      std::uint32_t& group = number[sets_.find_set(router)];
      if (group == UINT32_MAX) group = count++;
      group_of[router] = group;
    }
    return group_of;
  }

 private:
  boost::disjoint_sets_with_storage<> sets_;
  std::size_t routers_;
};

}  // namespace litebed::jobs
