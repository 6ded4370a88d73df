// The method of Partition that shows its figures while it runs.
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {
namespace {

constexpr std::size_t kLinksAtOnce = 512;

double mean_of(const Loss& loss) { return std::lerp(loss.in_good, loss.in_bad, loss.share_in_bad()); }

void add_to_sample(const LinkCounts& link, PartitionSample& sample) {
  sample.statistics.links.front() += link;
  std::vector<LinkCounts>& busiest = sample.busiest;
  if (link.bytes <= (busiest.size() < PartitionSample::kBusiestLinks ? 0 : busiest.back().bytes)) return;
  busiest.insert(std::ranges::upper_bound(busiest, link.bytes, std::greater(), &LinkCounts::bytes), link);
  busiest.resize(std::min(busiest.size(), PartitionSample::kBusiestLinks));
}

}  // namespace

bool Partition::continue_sample(PartitionSample& sample) {
  const Graph& graph = *scenario_.graph;
  RunStatistics& statistics = sample.statistics;
  statistics.links.resize(1);
  if (std::size_t& next = sample.links_summed; next < graph.links()) {
    for (const std::size_t end = std::min<std::size_t>(next + kLinksAtOnce, graph.links()); next < end;
         ++next)
      add_to_sample(links_.counts(static_cast<LinkId>(next)), sample);
    return false;
  }
  if (std::size_t& next = sample.links_described; next < sample.wanted_links.size()) {
    for (const std::size_t end = std::min(next + kLinksAtOnce, sample.wanted_links.size()); next < end;
         ++next) {
      const LinkId link = sample.wanted_links[next];
      if (!boundary_.is_local(graph.from(link))) continue;
      const LinkUse use = links_.use(link);
      sample.links.push_back({link, use.bytes_carried.count, links_.counts(link).sent, use.packets_dropped,
                              use.packets_queued, use.delay,
                              use.bandwidth.limited() ? use.bandwidth.bits_per_second : 0,
                              mean_of(links_.settings(link).loss), use.up});
    }
    return false;
  }
  for (const RouterId router : sample.wanted_routers) {
    sample.hits.push_back(clients_ ? clients_->measured().hits[router] : 0);
    if (boundary_.is_local(router))
      sample.routers.push_back(
          {router, routers_[router].lookups, routers_.drops(router).total(), routers_[router].up});
  }
  statistics.deliveries = applications_.deliveries();
  if (clients_) {
    const RunStatistics& measured = clients_->measured();
    static_cast<RequestStatistics&>(statistics) = measured;
    statistics.timeline = measured.timeline;
    statistics.deliveries.merge(measured.deliveries);
  }
  statistics.traffic = links_.traffic();
  statistics.origin_served = origins_.served();
  // A run that lags behind the real clock has come only as far as its events.
  statistics.end = std::min({context_.wall_clock(), std::max(next_due(), now()), scenario_.duration});
  return true;
}

}  // namespace litebed::srouter
