#pragma once

#include <boost/pending/disjoint_sets.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::jobs {

/// Routers that have been joined into groups.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t routers) : sets_(routers), routers_(routers) {}

  void join(RouterId a, RouterId b) { sets_.union_set(a, b); }

  /// For each router its group, numbered from 0 in order of their first routers.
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
