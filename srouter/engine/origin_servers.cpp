#include "srouter/engine/origin_servers.hpp"

#include <litebed/random.hpp>

namespace litebed::srouter {

Time OriginServers::enqueue(RouterId router, Time now) {
  ServiceQueue& queue = queues_[router];
  if (queue.requests++ == 0) queue.first_arrival = now;
  queue.last_arrival = now;
  Time service = scenario_.workload->mean_service;
  if (!scenario_.workload->constant_service) {
    service = from_seconds(to_seconds(service) *
                           Random(scenario_.seed, queue.requests << 24 | router, "origin").exponential(1));
  }
  queue.busy_until = std::min(std::max(queue.busy_until, now) + service, kNever / 2);
  return queue.busy_until;
}

void OriginServers::report(RouterId router, Report& report) const {
  constexpr Time::rep kLongQueue = 30;
  if (!queues_.contains(router)) return;
  const ServiceQueue& queue = queues_.at(router);
  const Time service = scenario_.workload->mean_service;
  const Time mean_gap = (queue.last_arrival - queue.first_arrival) / static_cast<Time::rep>(queue.requests);
  if (mean_gap < service && queue.busy_until - queue.last_arrival > kLongQueue * service) {
    report.warn(
        "the origin gets more requests than it serves, so its queue and the latency grow with the run's "
        "length; raise content.service_rate, or lower requests.rate");
  }
}

}  // namespace litebed::srouter
