// The raw counts of a run, from which results/ computes the metrics and tables.
#pragma once

#include <array>
#include <numeric>

#include <litebed/packet.hpp>

#include "srouter/statistics/histogram.hpp"
#include "srouter/statistics/timeline.hpp"

namespace litebed::srouter {

/// Why a link dropped a packet.
enum class Drop : std::uint8_t { loss, queue_full, queue_policy, link_down, run_end };
inline constexpr std::array kDropNames{"loss", "queue_full", "queue_policy", "link_down", "run_end"};

/// Why a router dropped a packet.
enum class RouterDrop : std::uint8_t {
  handler,
  iqueue,
  equeue,
  cqueue,
  no_route,
  hop_limit,
  router_down,
  no_receiver
};
inline constexpr std::array kRouterDropNames{"handler",  "iqueue",    "equeue",      "cqueue",
                                             "no_route", "hop_limit", "router_down", "no_receiver"};

constexpr const char* name_of(Drop cause) { return kDropNames[static_cast<std::size_t>(cause)]; }
constexpr const char* name_of(RouterDrop cause) { return kRouterDropNames[static_cast<std::size_t>(cause)]; }

/// A count for each value of the enumeration `Cause`.
template <class Cause, std::size_t kCauses>
struct ByCause {
  std::array<std::uint64_t, kCauses> counts{};

  std::uint64_t& operator[](Cause cause) { return counts[static_cast<std::size_t>(cause)]; }
  std::uint64_t operator[](Cause cause) const { return counts[static_cast<std::size_t>(cause)]; }
  [[nodiscard]] std::uint64_t total() const {
    return std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
  }
  ByCause& operator+=(const ByCause& other) {
    for (std::size_t cause = 0; cause < kCauses; ++cause) counts[cause] += other.counts[cause];
    return *this;
  }
};

using LinkDrops = ByCause<Drop, kDropNames.size()>;
using RouterDrops = ByCause<RouterDrop, kRouterDropNames.size()>;

struct LinkCounts {
  std::uint64_t link = 0;
  std::uint64_t sent = 0;
  std::uint64_t delivered = 0;
  std::uint64_t bytes = 0;
  /// Of `bytes`: measured requests, responses and refusals, whoever sent them.
  std::uint64_t measured_bytes = 0;
  LinkDrops dropped{};

  void operator+=(const LinkCounts& more) {
    sent += more.sent;
    delivered += more.delivered;
    bytes += more.bytes;
    measured_bytes += more.measured_bytes;
    dropped += more.dropped;
  }
};

/// Sums over the packets that crossed a link with jitter, where the job leaves `reorder` unsaid.
struct JitterCounts {
  std::uint64_t link = 0;
  std::uint64_t packets = 0;
  double delay_ns = 0;
  /// How long they were held beyond their random delay, so as not to overtake an earlier packet.
  double held_back_ns = 0;
};

struct LinkTimeline {
  std::uint64_t link = 0;
  Timeline<LinkInterval> timeline;

  void transfer(State& state) { state(link, timeline); }
};

struct RouterCounts {
  std::uint64_t router = 0;
  std::uint64_t lookups = 0;
  std::uint64_t objects_held = 0;
  double popularity_held = 0;
  RouterDrops dropped{};
};

struct ObjectCounts {
  std::uint64_t object = 0;
  std::uint64_t requests = 0;
  std::uint64_t failed = 0;
  std::uint64_t hits = 0;
  std::uint64_t hops = 0;
  std::uint64_t download_hops = 0;

  void operator+=(const ObjectCounts& more) {
    requests += more.requests;
    failed += more.failed;
    hits += more.hits;
    hops += more.hops;
    download_hops += more.download_hops;
  }
};

/// Sums over the measured requests: those after the warm-up.
struct RequestCounts {
  /// Footprints are fixed-point numbers with this many units to a link, since the length of a multipath route
  /// is a mean.
  static constexpr std::uint64_t kLinkScale = 1 << 16;
  /// A request's stretch is a fixed-point number with this many units to 1.
  static constexpr std::uint64_t kStretchScale = std::uint64_t{1} << 40;

  std::uint64_t requests = 0;
  std::uint64_t hits = 0;
  /// Of the hits: those of a retry, those off the route to the origin, and those on an outdated copy.
  std::uint64_t retry_hits = 0;
  std::uint64_t off_path_hits = 0;
  std::uint64_t stale_hits = 0;
  std::uint64_t aggregated = 0;
  std::uint64_t origin_requests = 0;
  std::uint64_t failed = 0;
  /// Of the failed: those that a handler refused, and those still waiting when the run reached its duration.
  std::uint64_t refused = 0;
  std::uint64_t cut_off = 0;
  std::uint64_t retries = 0;
  std::uint64_t hops = 0;
  std::uint64_t download_hops = 0;
  /// Those addressed to a replica that was not the nearest by the routing's metric, under
  /// NearestBy::unstated.
  std::uint64_t to_farther_replica = 0;
  /// Responses that came after their time-out. The warm-up counts too.
  std::uint64_t slow_responses = 0;
  __uint128_t bytes = 0;
  __uint128_t hit_bytes = 0;
  /// Size times links, had all responses come from their origins.
  __uint128_t origin_footprint = 0;
  /// Summed over the completed requests whose origin is elsewhere, which are `remote`.
  __uint128_t stretch = 0;
  std::uint64_t remote = 0;
  __uint128_t latency_ns = 0;
  /// Of the downloads, which are the whole objects that travel in segments or that applications ask for.
  std::uint64_t downloads_begun = 0;
  std::uint64_t downloads_by_applications = 0;
  __uint128_t download_ns = 0;

  [[nodiscard]] std::uint64_t completed() const { return hits + aggregated + origin_requests; }
};

/// What is measured of a set of requests.
struct RequestStatistics {
  RequestCounts requests;
  Histogram latency;
  /// Of the downloads that have completed.
  Histogram download_time;

  void merge(const RequestStatistics& other);
  void transfer(State& state) { state(requests, latency, download_time); }
};

/// What the links have carried for parts and clients together. Bytes count once for each link that they
/// cross.
struct TrafficCounts {
  /// These two leave out the warm-up.
  std::uint64_t response_bytes = 0;
  std::uint64_t measured_control_bytes = 0;
  std::uint64_t control_bytes = 0;
};

/// The sum of the calls to Router::count with one name.
struct Counter {
  std::string name;
  std::int64_t value = 0;
  /// The part of it that came after the warm-up.
  std::int64_t measured = 0;
  /// A part added to it at the run's end, so `measured` may cover the warm-up too.
  bool counted_at_end = false;

  void transfer(State& state) { state(name, value, measured, counted_at_end); }
};

/// One call to a Report.
struct Figure {
  /// A warning's text is its name, and the object of a figure `for_object` is its count. An `addend` adds to
  /// the sum of a mean, and nothing to its weight.
  enum class Kind : std::uint8_t { count, measurement, undefined, warning, for_object, peak, addend };

  /// The value of `application` for a handler's figure.
  static constexpr std::uint32_t kHandlers = UINT32_MAX;

  std::uint32_t application = 0;
  RouterId router = 0;
  std::string name;
  Kind kind = Kind::count;
  std::int64_t count = 0;
  double measurement = 0;
  double weight = 1;

  void transfer(State& state) { state(application, router, name, kind, count, measurement, weight); }
};

/// How well one partition kept up with the real clock.
struct ClockStatistics {
  std::uint32_t partition = 0;
  Histogram lateness;
  /// Its clock against the first partition's, and how well that is known.
  Time clock_offset{};
  Time clock_uncertainty{};
  double clock_drift = 0;
  /// The measured one-way delay to each partition that a link leads to; zero for the others.
  std::vector<Time> host_delays;

  void transfer(State& state) {
    state(partition, lateness, clock_offset, clock_uncertainty, clock_drift, host_delays);
  }
};

/// What keeping in step has cost under the virtual clock. Of several partitions, `messages` is the sum, and
/// each other member the maximum.
struct WindowCounts {
  std::uint64_t count = 0;
  std::uint64_t messages = 0;
  /// The wall time of all windows, and the part of it in which events ran.
  Time elapsed{};
  Time working{};
};

/// A partition's move to another host.
struct Migration {
  std::uint32_t partition = 0;
  std::uint64_t routers = 0;
  std::string from;
  std::string to;
  /// The emulated time at which the run stood still, and for how long on the wall clock.
  Time at{};
  Time pause{};

  void transfer(State& state) { state(partition, routers, from, to, at, pause); }
};

/// All that a partition has counted, or after merge(), a whole run. Sums are integers and lists have a fixed
/// order, so the merged statistics do not depend on how the run was partitioned.
struct RunStatistics : RequestStatistics {
  /// For each named group of clients.
  std::vector<RequestStatistics> groups;
  /// `timeline` has intervals that suit the run's length. `stated_timeline` has the job's own interval, if it
  /// gives one.
  Timeline<RequestInterval> timeline;
  std::optional<Timeline<RequestInterval>> stated_timeline;
  Timeline<DeliveryInterval> deliveries;
  /// By router; empty if the run has no requests.
  std::vector<std::uint64_t> hits;
  /// In order of id, leaving out those with nothing to count.
  std::vector<ObjectCounts> objects;
  std::vector<RouterCounts> routers;
  std::vector<LinkCounts> links;
  std::vector<LinkTimeline> link_timelines;
  std::vector<JitterCounts> jitter;
  TrafficCounts traffic;
  /// After the warm-up, whoever asked.
  std::uint64_t origin_served = 0;
  /// In order of name.
  std::vector<Counter> counters;
  /// In order of router.
  std::vector<Figure> figures;
  /// Warnings about the hosts. A router's warnings are among the figures.
  std::vector<std::string> warnings;
  std::vector<std::string> notices;
  std::vector<ClockStatistics> clocks;
  WindowCounts windows;
  /// In order of partition, and then of time.
  std::vector<Migration> migrations;
  /// When the warm-up ended; kNever if the run ended first.
  Time measured_from{};
  /// The emulated time at which the run ended.
  Time end{};

  void merge(RunStatistics other);
  void transfer(State& state);
};

}  // namespace litebed::srouter
