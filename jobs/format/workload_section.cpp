// `content` and `requests`.
#include <numeric>

#include <fmt/core.h>

#include "jobs/format/sections.hpp"
#include "jobs/text/quantities.hpp"
#include "jobs/text/words.hpp"

namespace litebed::jobs {
namespace {

constexpr Bytes kDefaultObjectSize{1000};
constexpr std::uint64_t kMostRequests = std::uint64_t{1} << 60;

std::vector<RouterId> read_clients(const Setting& requests, const Scope& scope) {
  if (const auto clients = requests.find("clients")) return scope.select(*clients);
  std::vector<RouterId> all(scope.graph().routers());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void set_outlook(const Setting& requests, double total, double seconds, const Reading& reading) {
  const double lasting = std::min(seconds, to_seconds(reading.scope->duration));
  if (lasting > to_seconds(kLongestTime)) requests.fail("at this rate the requests would take decades");
  Outlook& outlook = reading.experiment.outlook;
  outlook.requests_per_second = total / std::max(seconds, 1e-3);
  outlook.requests = seconds > lasting ? total * lasting / seconds : total;
  outlook.length = from_seconds(lasting);
}

void read_generated(const Setting& requests, const std::shared_ptr<const Popularity>& popularity,
                    const Reading& reading) {
  srouter::Workload& workload = *reading.experiment.scenario.workload;
  const double rate = requests["rate"].positive_number();
  if (rate < 1e-6) requests["rate"].expected("at least 1e-6 requests a second");
  const bool endless = !requests.find("count") && reading.scope->duration != kNever;
  const std::uint64_t total =
      workload.warmup + (endless ? kMostRequests : requests["count"].count(1, kMostRequests));
  const auto& clients = reading.experiment.outlook.clients = read_clients(requests, *reading.scope);
  set_outlook(requests, static_cast<double>(total),
              static_cast<double>(total) / rate / static_cast<double>(clients.size()), reading);
  workload.open = [popularity, clients, rate, total, seed = reading.scope->seed] {
    return poisson_requests(popularity, clients, rate, total, seed);
  };
}

/// A trace's clients are routers if all of them are VIDs. Otherwise they are dealt to `clients`.
std::vector<RouterId> place_clients(const Setting& requests, const Trace& trace, const Scope& scope) {
  std::vector<RouterId> dealt_to = read_clients(requests, scope);
  std::vector<RouterId> named;
  const std::string* stranger = nullptr;
  for (const std::string& client : trace.clients()) {
    const RouterId router = scope.graph().find(client);
    if (router != kNoRouter) named.push_back(router);
    if (router == kNoRouter && stranger == nullptr) stranger = &client;
  }
  if (named.empty()) return dealt_to;
  const std::string file = requests["trace"].text();
  if (stranger != nullptr) {
    scope.notify(
        fmt::format("{}: {} of {} clients are VIDs, but {} is none, so all are dealt to requests.clients",
                    file, named.size(), trace.clients().size(), in_quotes(*stranger)));
    return dealt_to;
  }
  const std::set<RouterId> listed(dealt_to.begin(), dealt_to.end());
  if (!std::all_of(named.begin(), named.end(), [&](RouterId router) { return listed.contains(router); })) {
    scope.notify(file + ": its clients are VIDs, so they stand in place of requests.clients");
  }
  return named;
}

void read_replay(const Setting& requests, const std::shared_ptr<const Trace>& trace, const Reading& reading) {
  srouter::Workload& workload = *reading.experiment.scenario.workload;
  if (workload.warmup >= trace->requests()) {
    requests["warmup"].fail(
        fmt::format("the trace has only {} requests, so none would be measured", trace->requests()));
  }
  std::uint64_t total = trace->requests();
  if (const auto count = requests.find("count"))
    total = workload.warmup + count->count(1, total - workload.warmup);
  const auto stated_rate = requests.find("rate");
  if (stated_rate && trace->has_times())
    stated_rate->fail("the trace has times of its own, so no rate applies");
  const double rate = stated_rate ? stated_rate->positive_number() : 1;

  const auto& routers = reading.experiment.outlook.clients = place_clients(requests, *trace, *reading.scope);
  const double share = static_cast<double>(total) / static_cast<double>(trace->requests());
  const double seconds =
      trace->has_times() ? share * to_seconds(trace->span()) : static_cast<double>(total) / rate;
  if (seconds > to_seconds(kLongestTime)) requests.fail("at this rate the requests would take decades");
  set_outlook(requests, static_cast<double>(total), seconds, reading);
  workload.open = [trace, routers, rate, total] { return trace->replay(routers, rate, total); };
}

/// The longest one-way trip from the first origin along a tree of fewest hops, with empty queues.
double longest_trip_seconds(const srouter::Scenario& scenario, Bytes size) {
  const srouter::Graph& graph = *scenario.graph;
  const auto sending = [&](Bitrate rate) { return rate.limited() ? size.bits() / rate.bits_per_second : 0; };
  const auto crossing = [&](const srouter::LinkSettings& link) {
    return to_seconds(link.delay + link.jitter) + sending(link.bandwidth.mean());
  };
  std::vector<double> step(graph.links() / 2);
  for (srouter::LinkId link = 0; link < graph.links(); ++link)
    step[link / 2] = std::max(step[link / 2], crossing(scenario.links[link]));
  for (const srouter::LinkChange& change : scenario.link_changes) {
    step[change.link / 2] = std::max(step[change.link / 2], crossing(scenario.links.kinds[change.kind]));
  }
  std::vector<double> trip(graph.routers(), -1);
  std::vector<RouterId> reached{scenario.objects.origins().front()};
  trip[reached.front()] = 0;
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const srouter::RouterSettings& router = scenario.routers[reached[next]];
    const double passed = trip[reached[next]] + to_seconds(router.processing) + sending(router.ingress) +
                          sending(router.egress);
    for (const srouter::LinkId link : graph.links_from(reached[next])) {
      if (trip[graph.to(link)] >= 0) continue;
      trip[graph.to(link)] = passed + step[link / 2];
      reached.push_back(graph.to(link));
    }
  }
  return *std::max_element(trip.begin(), trip.end());
}

}  // namespace

void read_workload(const Reading& reading) {
  const auto requests = reading.job.find("requests");
  if (!requests && !reading.job.find("content")) return;
  const Setting content = reading.job["content"];
  content.allow_only({"objects", "size", "popularity", "origins"});
  const Bytes size = content.find("size") ? content["size"].size() : kDefaultObjectSize;
  std::vector<RouterId> origins = reading.scope->select(content["origins"]);

  if (requests) {
    std::vector<std::string> keys{"clients", "rate", "warmup",  "count",
                                  "trace",   "size", "timeout", "retries"};
    if (requests->find("trace")) keys.emplace_back("columns");
    requests->allow_only(keys);
    srouter::Workload& workload = reading.experiment.scenario.workload.emplace();
    if (const auto warmup = requests->find("warmup")) workload.warmup = warmup->count(0, kMostRequests);
    if (const auto request_size = requests->find("size")) workload.request_size = request_size->size();
    if (const auto retries = requests->find("retries"))
      workload.retries = static_cast<std::uint32_t>(retries->count(0, 1000));
  }

  std::shared_ptr<const srouter::ObjectFacts> facts;
  if (requests && requests->find("trace")) {
    for (const char* key : {"objects", "popularity"}) {
      if (const auto stated = content.find(key)) stated->fail("the trace decides this, so leave it out");
    }
    const auto trace = reading.inputs.trace(*requests, size);
    if (content.find("size") && trace->has_all_sizes()) {
      reading.scope->notify("the trace gives every object a size, so content.size fills in none");
    }
    read_replay(*requests, trace, reading);
    facts = trace->facts();
  } else {
    const auto popularity = reading.inputs.popularity(content);
    if (requests) read_generated(*requests, popularity, reading);
    facts = popularity->facts();
  }
  reading.scope->objects = reading.experiment.scenario.objects = {std::move(facts), size, std::move(origins)};
}

void choose_request_timeout(const Reading& reading) {
  srouter::Scenario& scenario = reading.experiment.scenario;
  if (!scenario.workload) return;
  if (const auto stated = reading.job["requests"].find("timeout")) {
    scenario.workload->timeout = stated->positive_time();
    return;
  }
  Bytes largest = scenario.workload->request_size;
  for (ObjectId object = 0; object < scenario.objects.objects(); ++object)
    largest = std::max(largest, scenario.objects.size(object));
  // No two routers are further apart than twice that trip. This allows three such round trips.
  const double seconds =
      std::clamp(12 * longest_trip_seconds(scenario, largest), 1.0, to_seconds(kLongestTime));
  scenario.workload->timeout = from_seconds(seconds);
}

}  // namespace litebed::jobs
