#pragma once

#include <array>
#include <span>

#include <litebed/state.hpp>

#include "srouter/network/graph.hpp"
#include "srouter/network/objects.hpp"
#include "srouter/network/route_table.hpp"
#include "srouter/network/settings.hpp"
#include "srouter/statistics/timeline.hpp"

namespace litebed::srouter {

struct Request {
  Time time;
  RouterId client;
  ObjectId object;
};

/// All clients' requests, in order. Every partition reads the whole stream and keeps its own clients'.
class RequestStream {
 public:
  virtual ~RequestStream() = default;
  /// Returns how many it wrote; 0 at the end.
  virtual std::size_t read(std::span<Request> batch) = 0;
  /// Saves or loads how far it has been read.
  virtual void transfer(State& state) = 0;

  /// Reads on up to `end`, and passes `take` each request before that time with its number, from 0. Returns
  /// how many they were.
  template <class Take>
  std::uint64_t for_each_before(Time end, Take take) {
    std::array<Request, 256> batch{};
    std::uint64_t index = 0;
    while (const std::size_t count = read(batch)) {
      for (const Request& request : std::span(batch).first(count)) {
        if (request.time >= end) return index;
        take(request, index++);
      }
    }
    return index;
  }
  std::uint64_t count_before(Time end) {
    return for_each_before(end, [](const Request& /*request*/, std::uint64_t /*index*/) {});
  }
};

/// How many segments of one download may be under way.
struct WindowSettings {
  enum class Control : std::uint8_t { aimd, cubic, fixed };

  Control control = Control::aimd;
  /// Of a fixed window, or at the start.
  std::uint32_t segments = 2;
};

/// A run's requests, and how clients and origins treat them. They are for whole objects.
struct Workload {
  std::function<std::unique_ptr<RequestStream>()> open;
  /// The routers that have a client. None if only applications make requests.
  std::vector<RouterId> clients;
  /// The names of the groups of clients that have metrics of their own, and by router, the index of its
  /// group. Both are empty if there is none.
  std::vector<std::string> group_names;
  std::vector<std::optional<std::uint16_t>> group_of;
  /// How many requests are not measured. If the job gives a time, they are those before `warmup_time`.
  std::uint64_t warmup = 0;
  Time warmup_time{};
  /// How many are to be measured; 0 if they go on for the run's duration.
  std::uint64_t count = 0;
  Bytes request_size{64};
  /// For segments, it holds until a round trip has been measured, and then never falls below `least_timeout`.
  Time timeout = std::chrono::seconds(1);
  Time least_timeout = std::chrono::milliseconds(200);
  WindowSettings window;
  std::uint32_t retries = 3;
  /// How long an origin takes for each request, one at a time; 0 if it answers at once.
  Time mean_service{};
  bool constant_service = false;
  /// Whether every request is reported to the Observer.
  bool logged = false;
};

/// One entry of the job's `apps`. Each of its routers runs an instance.
struct ApplicationEntry {
  std::string name;
  PartFactory<Application> factory;
  std::vector<RouterId> routers;
  Time start{};
  /// The job did not list it. It serves the programs that a user starts in an interactive run, and has no
  /// on_start.
  bool is_gateway = false;
};

enum class RouteMetric : std::uint8_t { weight, hops, delay };

/// How a client finds the nearest replica. `unstated` goes by hop count too, and the run warns if the
/// routing's metric would choose another.
enum class NearestBy : std::uint8_t { links, metric, unstated };

struct RoutingSettings {
  /// Packets follow only the routes that handlers set. The computed ones are those of the intact network, and
  /// serve to measure distances.
  bool by_routers = false;
  RouteMetric metric = RouteMetric::weight;
  bool multipath = false;
  bool symmetric = false;
  /// The time from a link change until the routes reflect it.
  Time convergence{};
  NearestBy nearest_by = NearestBy::unstated;
  /// By destination. If there are any, no route is computed.
  std::vector<std::shared_ptr<const RouteTable>> static_tables;
};

/// In place of an event's index, in all changes but the first that the event causes.
inline constexpr std::uint32_t kSameEvent = UINT32_MAX;

/// The whole state of a link from `time` on. A link is down while either of its routers is.
struct LinkChange {
  Time time;
  LinkId link;
  std::uint32_t kind;
  bool up;
  /// For Observer::on_event.
  std::uint32_t event = kSameEvent;
};

struct RouterChange {
  Time time;
  RouterId router;
  bool up;
  /// It gets new handlers.
  bool restarts = false;
  std::uint32_t event = kSameEvent;
};

/// One run, with every name resolved. It is the same on every host. Only steering changes it, while all
/// partitions stand still: it adds link kinds and future changes, and shortens the duration.
struct Scenario {
  std::uint64_t seed = 1;
  std::shared_ptr<const Graph> graph;
  SettingsTable<LinkSettings> links;
  SettingsTable<RouterSettings> routers;
  RoutingSettings routing;
  Objects objects;
  std::optional<Workload> workload;
  std::vector<ApplicationEntry> applications;
  /// Both in order of time.
  std::vector<LinkChange> link_changes;
  std::vector<RouterChange> router_changes;
  /// Traffic is captured where these links start: what leaves by them, and what comes the other way.
  std::vector<LinkId> captures;
  Time duration = kNever;
  /// What the duration was before the run was stopped. Parts go by it, since they could not know better.
  Time planned_duration = kNever;
  /// The run lasts for its duration, even if its work is done.
  bool interactive = false;
  TimelineSettings timeline;
  /// By router. It is costly, and so computed on the first call.
  std::function<const std::vector<double>&()> betweenness;

  [[nodiscard]] bool has_clients() const { return workload && !workload->clients.empty(); }

  [[nodiscard]] bool has_handler_with(bool Traits::*trait) const {
    return std::any_of(routers.kind_of.begin(), routers.kind_of.end(), [&](std::uint32_t kind) {
      const auto& chain = routers.kinds[kind].chain;
      return std::any_of(chain.begin(), chain.end(), [&](const auto& step) { return step.traits.*trait; });
    });
  }
  /// An oracle reads other routers' state directly, so all have to be in one partition.
  [[nodiscard]] bool has_oracle() const { return has_handler_with(&Traits::oracle); }

  /// For each link, the least time that a packet can spend on it at any point of the run.
  [[nodiscard]] std::vector<Time> least_delays() const {
    std::vector<Time> delays(graph->links());
    for (LinkId link = 0; link < graph->links(); ++link) delays[link] = links[link].least_delay();
    for (const LinkChange& change : link_changes) {
      delays[change.link] = std::min(delays[change.link], links.kinds[change.kind].least_delay());
    }
    return delays;
  }
};

/// A partition is a set of routers that one thread runs.
using PartitionId = std::uint16_t;

/// For each router, the partition that runs it.
using Placement = std::vector<PartitionId>;

}  // namespace litebed::srouter
