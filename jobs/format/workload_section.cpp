// `content` and `requests`.
#include <numeric>

#include <fmt/core.h>

#include "jobs/format/demand_section.hpp"
#include "jobs/format/distributions.hpp"
#include "jobs/format/sections.hpp"
#include "jobs/placement/memory.hpp"
#include "jobs/text/quantities.hpp"
#include "jobs/text/words.hpp"

namespace litebed::jobs {
namespace {

constexpr std::uint64_t kMostRequests = std::uint64_t{1} << 60;

void set_outlook(const Setting& requests, double total, double seconds, const Reading& reading) {
  const double lasting = std::min(seconds, to_seconds(reading.scope->duration));
  if (lasting > to_seconds(kLongestTime)) requests.fail("at this rate the requests would take decades");
  Outlook& outlook = reading.experiment.outlook;
  outlook.requests_per_second = total / std::max(seconds, 1e-3);
  outlook.requests = seconds > lasting ? total * lasting / seconds : total;
  outlook.length = from_seconds(lasting);
}

/// Returns what is known of the objects.
std::shared_ptr<const srouter::ObjectFacts> read_generated(const std::optional<Setting>& requests,
                                                           const Setting& content, const Sizes& sizes,
                                                           const Reading& reading) {
  const auto popularity =
      reading.inputs.popularity(content["popularity"], content.find("objects"), reading.scope->seed);
  std::shared_ptr<Demand> demand;
  if (requests) {
    srouter::Workload& workload = *reading.experiment.scenario.workload;
    demand = std::make_shared<Demand>(read_demand(*requests, content, popularity, reading));
    if (requests->find("count")) workload.count = (*requests)["count"].count(1, kMostRequests);
    const bool endless = !requests->find("count") && reading.scope->duration != kNever;
    demand->requests = workload.warmup + (endless ? kMostRequests : (*requests)["count"].count());
    for (const Demand::Client& client : demand->clients)
      reading.experiment.outlook.clients.push_back(client.router);
    set_outlook(*requests, static_cast<double>(demand->requests),
                static_cast<double>(demand->requests) / demand->total_rate(), reading);
    for (const Demand::Crowd& crowd : demand->crowds) reading.experiment.events.push_back(crowd.from);
    workload.open = [demand] { return generate_requests(demand); };
  }
  const bool mixed = demand && demand->popularities.size() > 1;
  if (!mixed && sizes.common) return popularity->facts();
  auto facts = std::make_shared<srouter::ObjectFacts>();
  facts->popularity = mixed ? demand->overall_popularity() : popularity->facts()->popularity;
  for (ObjectId object = 0; !sizes.common && object < facts->popularity.size(); ++object)
    facts->sizes.push_back(sizes.of(object));
  return facts;
}

/// Each object's origins, one after the other; empty if they are dealt in turn.
std::vector<RouterId> deal_objects(const Setting& content, std::size_t objects,
                                   const std::vector<RouterId>& origins, std::size_t replicas,
                                   const Reading& reading) {
  const auto deal = content.find("deal");
  const bool weighted = deal && deal->is_object();
  const bool in_turn = !deal || (!weighted && deal->choice({"in_turn", "random"}) == 0);
  if (in_turn && replicas == 1) return {};
  if (weighted) deal->allow_only({"weights"});
  std::vector<double> weights = weighted ? read_router_weights((*deal)["weights"], origins, reading)
                                         : std::vector<double>(origins.size(), 1);
  refuse_unless_fits(Bytes{objects * replicas * sizeof(RouterId)}, content);
  const Popularity by_weight(weights);
  const auto& shares = by_weight.facts()->popularity;
  if (static_cast<std::size_t>(std::count_if(shares.begin(), shares.end(),
                                             [](double share) { return share > 1e-8; })) < replicas) {
    content["replicas"].fail("fewer origins than that have a weight above 0");
  }
  Random random(reading.scope->seed, 0, "object origins");
  std::vector<RouterId> homes;
  std::vector<std::size_t> last_dealt(origins.size(), objects);
  for (std::size_t object = 0; object < objects; ++object) {
    for (std::size_t dealt = 0; dealt < replicas;) {
      const std::size_t origin = in_turn ? (object + dealt) % origins.size() : by_weight.draw(random);
      if (std::exchange(last_dealt[origin], object) == object) continue;
      homes.push_back(origins[origin]);
      ++dealt;
    }
  }
  return homes;
}

void read_service(const Setting& content, srouter::Workload& workload) {
  if (const auto rate = content.find("service_rate")) {
    if (rate->number() < 1e-3 || rate->number() > 1e9) rate->expected("from 0.001 to 1e9 requests a second");
    workload.mean_service = from_seconds(1 / rate->number());
  }
  if (const auto service = content.find("service")) {
    static_cast<void>(content["service_rate"]);
    workload.constant_service = service->choice({"exponential", "constant"}) == 1;
  }
}

/// A trace's clients are routers if all of them are VIDs. Otherwise they are dealt to `clients`.
std::vector<RouterId> place_clients(const Setting& requests, const Trace& trace, const Scope& scope) {
  std::vector<RouterId> dealt_to = read_clients(requests, scope);
  std::vector<RouterId> named;
  const std::string* stranger = nullptr;
  const std::string* stranded = nullptr;
  for (const std::string& client : trace.clients()) {
    const RouterId router = scope.topology->find(client);
    if (router != kNoRouter) named.push_back(router);
    if (scope.topology->strands(client)) stranded = &client;
    if (router == kNoRouter && stranger == nullptr && stranded != &client) stranger = &client;
  }
  if (stranded != nullptr && stranger == nullptr) {
    requests["trace"].fail("its client " + in_quotes(*stranded) +
                           " cannot reach an origin: it is outside the topology's largest component");
  }
  if (trace.clients().empty()) return dealt_to;
  const std::string file = requests["trace"].text();
  if (stranger != nullptr) {
    scope.notify(fmt::format(
        "{}: {} of {} clients name routers, and {} does not, so all are dealt to requests.clients", file,
        named.size(), trace.clients().size(), in_quotes(*stranger)));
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
  workload.count = total - workload.warmup;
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
  content.allow_only({"objects", "size", "popularity", "origins", "deal", "replicas", "service_rate",
                      "service", "shot_noise", "flash_crowds"});
  const Sizes sizes = read_sizes(content.find("size"), reading.scope->seed);
  std::vector<RouterId> origins = reading.scope->select(content["origins"]);
  const auto refuse = [](const Setting& section, std::initializer_list<const char*> keys, const char* why) {
    for (const char* key : keys) {
      if (const auto stated = section.find(key)) stated->fail(why);
    }
  };
  const bool replayed = requests && requests->find("trace");
  if (requests) {
    requests->allow_only({"clients", "rate", "warmup", "count", "size", "timeout", "retries", "arrivals",
                          "gravity", "groups", "trace", "columns", "format", "header", "time_unit",
                          "bad_rows"});
    if (!replayed)
      refuse(*requests, {"columns", "format", "header", "time_unit", "bad_rows"},
             "this goes only with a \"trace\"");
    srouter::Workload& workload = reading.experiment.scenario.workload.emplace();
    if (const auto warmup = requests->find("warmup")) workload.warmup = warmup->count(0, kMostRequests);
    if (const auto request_size = requests->find("size")) workload.request_size = request_size->size();
    if (const auto retries = requests->find("retries"))
      workload.retries = static_cast<std::uint32_t>(retries->count(0, 1000));
    read_service(content, workload);
  } else {
    refuse(content, {"service_rate", "service", "shot_noise", "flash_crowds"},
           "this goes only with \"requests\"");
  }

  std::shared_ptr<const srouter::ObjectFacts> facts;
  if (replayed) {
    refuse(content, {"objects", "popularity", "shot_noise", "flash_crowds"},
           "the trace decides this, so leave it out");
    refuse(*requests, {"arrivals", "gravity", "groups"}, "the trace decides this, so leave it out");
    const auto trace = reading.inputs.trace(*requests, sizes);
    facts = trace->facts();
    if (const std::size_t open = trace->objects_without_size();
        open < facts->sizes.size() && (open > 0 || content.find("size"))) {
      reading.scope->notify(
          fmt::format("the trace gives {} of {} objects a size, and content.size (by default 1 kB) fills in "
                      "only the others",
                      facts->sizes.size() - open, facts->sizes.size()));
    }
    read_replay(*requests, trace, reading);
  } else {
    facts = read_generated(requests, content, sizes, reading);
  }
  const std::size_t replicas = content.find("replicas") ? content["replicas"].count(1, origins.size()) : 1;
  std::vector<RouterId> homes = deal_objects(content, facts->popularity.size(), origins, replicas, reading);
  reading.scope->objects = reading.experiment.scenario.objects = {
      std::move(facts), sizes.common.value_or(Bytes{}), std::move(origins), std::move(homes)};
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
  // No two routers are further apart than twice that trip. This allows three such round trips, and a long
  // queue at the origin.
  const double seconds = std::clamp(
      12 * longest_trip_seconds(scenario, largest) + 1000 * to_seconds(scenario.workload->mean_service), 1.0,
      to_seconds(kLongestTime));
  scenario.workload->timeout = from_seconds(seconds);
}

}  // namespace litebed::jobs
