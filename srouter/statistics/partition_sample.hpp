#pragma once

#include <span>

#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// One direction of a link, as it is now.
struct LinkSample {
  std::uint64_t link = 0;
  std::uint64_t bytes = 0;
  std::uint64_t sent = 0;
  std::uint64_t dropped = 0;
  std::uint64_t queued = 0;
  Time delay{};
  /// 0 if it is unlimited.
  double bits_per_second = 0;
  /// The long-run share of packets that it loses.
  double loss = 0;
  bool up = true;
};

struct RouterSample {
  std::uint64_t router = 0;
  std::uint64_t lookups = 0;
  std::uint64_t dropped = 0;
  bool up = true;
};

/// What a partition has counted so far, taken while it runs. Taking it changes nothing. Beyond the sums, it
/// covers only the routers and links that were asked for, so its size does not grow with the network.
struct PartitionSample {
  static constexpr std::size_t kBusiestLinks = 10;

  /// What is asked for.
  std::span<const RouterId> wanted_routers{};
  std::span<const std::uint32_t> wanted_links{};

  /// Has the requests' counts, the timelines, the traffic, and the time as `end`. Its `links` are one row
  /// with the sums of all.
  RunStatistics statistics{};
  /// For each of `wanted_routers`, the hits that this partition's clients had there.
  std::vector<std::uint64_t> hits{};
  /// The wanted ones that are local.
  std::vector<RouterSample> routers{};
  std::vector<LinkSample> links{};
  /// Of all local links, those that have carried the most bytes, in falling order.
  std::vector<LinkCounts> busiest{};

  /// How far the taking has come: through the network's links, and then through the wanted ones.
  std::size_t links_summed = 0;
  std::size_t links_described = 0;
};

}  // namespace litebed::srouter
