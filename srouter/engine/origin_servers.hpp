#pragma once

#include <unordered_map>

#include <litebed/report.hpp>

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// The queue of one origin that has a service rate.
struct ServiceQueue {
  /// When the origin will have served all the requests that it has.
  Time busy_until{};
  std::uint64_t requests = 0;
  Time first_arrival{};
  Time last_arrival{};
};

/// The origin servers at a partition's routers. An origin answers at once, unless the job gives it a service
/// rate. Then it serves one request at a time, in the order of arrival, from a queue without a limit.
class OriginServers {
 public:
  explicit OriginServers(const Scenario& scenario) : scenario_(scenario) {}

  [[nodiscard]] bool is_origin_of(ObjectId object, RouterId router) const {
    if (object >= scenario_.objects.objects()) return false;
    const auto origins = scenario_.objects.origins_of(object);
    return std::find(origins.begin(), origins.end(), router) != origins.end();
  }

  [[nodiscard]] bool answer_at_once() const {
    return !scenario_.workload || scenario_.workload->mean_service == Time::zero();
  }

  /// Queues a request at the router's origin, and returns when it will have been served.
  Time enqueue(RouterId router, Time now);

  void count_served(const Packet& request) { served_ += request.transit.measured_traffic ? 1U : 0U; }
  /// After the warm-up.
  [[nodiscard]] std::uint64_t served() const { return served_; }

  /// Warns if the router's origin has had more requests than it can serve.
  void report(RouterId router, Report& report) const;
  void transfer_queues(State& state) { state(queues_); }
  void transfer_totals(State& state) { state(served_); }

 private:
  const Scenario& scenario_;
  std::unordered_map<RouterId, ServiceQueue> queues_;
  std::uint64_t served_ = 0;
};

}  // namespace litebed::srouter
