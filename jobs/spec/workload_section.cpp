// Reads `content` and `requests`: the catalog of objects, and requests that are generated or replayed from a
// trace.

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/distributions.hpp"
#include "jobs/spec/sections.hpp"
#include "jobs/workload/first_requests.hpp"

namespace litebed::jobs {
namespace {

constexpr std::uint64_t kMostRequests = std::uint64_t{1} << 60;

/// Forecasts `total` requests over `seconds`, or proportionally fewer if the job's duration is shorter.
void set_forecast(const Setting& requests, double total, double seconds, const SpecContext& context) {
  // Nobody knows when an interactive run without a duration is stopped, so this is for its first hour.
  const Time duration = context.experiment.scenario.duration;
  const double lasting = std::min(seconds, duration == kLongestTime ? 3600 : to_seconds(duration));
  if (lasting > to_seconds(kLongestTime)) requests.fail("at this rate the requests would take decades");
  Forecast& forecast = context.experiment.forecast;
  forecast.requests_per_second = total / std::max(seconds, 1e-3);
  forecast.requests = seconds > lasting ? total * lasting / seconds : total;
  forecast.length = from_seconds(lasting);
}

void read_warmup(const Setting& warmup, const SpecContext& context) {
  srouter::Workload& workload = *context.experiment.scenario.workload;
  if (!warmup.is_text()) {
    workload.warmup = warmup.count(0, kMostRequests);
    return;
  }
  if (!parse_time(warmup.text())) warmup.expected(R"(a number of requests, or a time such as "30s")");
  workload.warmup_time = warmup.time();
  if (workload.warmup_time >= context.scope->duration) warmup.expected("a time before the job's duration");
}

/// Sets up the generated requests, if the job has any, and returns the objects' popularity and sizes.
std::shared_ptr<const srouter::ObjectFacts> read_generated(const std::optional<Setting>& requests,
                                                           const Setting& content, const Sizes& sizes,
                                                           const SpecContext& context) {
  const auto popularity =
      context.inputs.popularity(content["popularity"], content.find("objects"), context.scope->seed);
  std::shared_ptr<Demand> demand;
  if (requests) {
    srouter::Workload& workload = *context.experiment.scenario.workload;
    demand = std::make_shared<Demand>(read_demand(*requests, content, popularity, context));
    if (requests->find("count")) workload.count = (*requests)["count"].count(1, kMostRequests);
    const bool endless = !requests->find("count") && context.scope->duration != kNever;
    demand->requests = workload.warmup + (endless ? kMostRequests : (*requests)["count"].count());
    if (workload.warmup_time > Time::zero())
      demand->requests = kMostRequests;  // see count_generated_requests
    for (const Demand::Client& client : demand->clients) workload.clients.push_back(client.router);

    for (const Demand::FlashCrowd& crowd : demand->flash_crowds)
      context.experiment.events.push_back({crowd.from, "flash crowd", crowd.until});
    context.experiment.demand = demand;
    workload.open = [demand] { return generate_requests(demand); };
  }
  const bool mixed = demand && demand->popularities.size() > 1;
  if (!mixed && sizes.common) return popularity->facts();
  auto facts =
      std::make_shared<srouter::ObjectFacts>(mixed ? demand->overall_popularity() : *popularity->facts());
  if (facts->formulas && !sizes.common) facts->formulas->size = sizes.of;
  for (ObjectId object = 0; !sizes.common && object < facts->popularity.size(); ++object)
    facts->sizes.push_back(sizes.of(object));
  return facts;
}

/// The routers for Trace::replay. If every client of the trace names a router, these are used. Otherwise the
/// clients are assigned to `requests.clients` in round-robin order.
std::vector<RouterId> place_clients(const Setting& requests, const Trace& trace, const Scope& scope) {
  std::vector<RouterId> listed_clients = read_clients(requests, scope);
  std::vector<RouterId> named;
  const std::string* unknown_client = nullptr;
  const std::string* disconnected_client = nullptr;
  for (const std::string& client : trace.clients()) {
    const RouterId router = scope.topology->find(client);
    if (router != kNoRouter) named.push_back(router);
    if (scope.topology->is_in_other_component(client)) disconnected_client = &client;
    if (router == kNoRouter && unknown_client == nullptr && disconnected_client != &client)
      unknown_client = &client;
  }
  if (disconnected_client != nullptr && unknown_client == nullptr) {
    requests["trace"].fail("its client " + io::in_quotes(*disconnected_client) +
                           " cannot reach an origin: it is outside the topology's largest component");
  }
  if (trace.clients().empty()) return listed_clients;
  const std::string file = requests["trace"].text();
  if (unknown_client != nullptr) {
    scope.notify(fmt::format(
        "{}: {} of {} clients name routers, and {} does not{}, so all are dealt to requests.clients", file,
        named.size(), trace.clients().size(), io::in_quotes(*unknown_client),
        scope.topology->has_other_composition_of(*unknown_client)
            ? " (it differs from one only in Unicode composition)"
            : ""));
    return listed_clients;
  }
  const std::set<RouterId> listed(listed_clients.begin(), listed_clients.end());
  if (!std::all_of(named.begin(), named.end(), [&](RouterId router) { return listed.contains(router); })) {
    scope.notify(file + ": its clients are VIDs, so they stand in place of requests.clients");
  }
  return named;
}

/// The keys of `requests` that hold for those of applications too.
void read_client_settings(const Setting& requests, const SpecContext& context) {
  srouter::Workload& workload = *context.experiment.scenario.workload;
  if (const auto warmup = requests.find("warmup")) read_warmup(*warmup, context);
  if (const auto request_size = requests.find("size")) workload.request_size = request_size->size();
  if (const auto retries = requests.find("retries"))
    workload.retries = static_cast<std::uint32_t>(retries->count(0, 1000));
  if (const auto log = requests.find("log")) workload.logged = log->boolean();
}

void read_replay(const Setting& requests, const std::shared_ptr<const Trace>& trace,
                 const SpecContext& context) {
  srouter::Workload& workload = *context.experiment.scenario.workload;
  const auto stated_rate = requests.find("rate");
  if (stated_rate && trace->has_times())
    stated_rate->fail("the trace has times of its own, so no rate applies");
  const double rate = stated_rate ? stated_rate->positive_number() : 1;
  const auto& routers = workload.clients = place_clients(requests, *trace, *context.scope);

  if (workload.warmup_time > Time::zero())
    workload.warmup = trace->replay(routers, rate, trace->requests())->count_before(workload.warmup_time);
  if (workload.warmup >= trace->requests()) {
    requests["warmup"].fail(
        fmt::format("the trace has only {} requests, so none would be measured", trace->requests()));
  }
  std::uint64_t total = trace->requests();
  if (const auto count = requests.find("count"))
    total = workload.warmup + count->count(1, total - workload.warmup);
  workload.count = total - workload.warmup;
  const double share = static_cast<double>(total) / static_cast<double>(trace->requests());
  const double seconds =
      trace->has_times() ? share * to_seconds(trace->last_time()) : static_cast<double>(total) / rate;
  if (seconds > to_seconds(kLongestTime)) requests.fail("at this rate the requests would take decades");
  set_forecast(requests, static_cast<double>(total), seconds, context);
  workload.open = [trace, routers, rate, total] { return trace->replay(routers, rate, total); };
}

}  // namespace

void count_generated_requests(const SpecContext& context) {
  constexpr double kMostCounted = 1e9;
  if (!context.experiment.demand) return;
  const Setting requests = context.job["requests"];
  srouter::Workload& workload = *context.experiment.scenario.workload;
  const double rate = context.experiment.demand->total_rate();
  if (workload.warmup_time > Time::zero()) {
    if (rate * to_seconds(workload.warmup_time) > kMostCounted)
      requests["warmup"].fail(
          "that is more than a billion requests; if so many are meant, give their number");
    workload.warmup = workload.open()->count_before(workload.warmup_time);
    if (workload.count > 0) {
      workload.open = [open = workload.open, total = workload.warmup + workload.count] {
        return first_requests(total, open());
      };
    }
  }
  const auto total =
      static_cast<double>(workload.warmup + (workload.count > 0 ? workload.count : kMostRequests));
  set_forecast(requests, total, (total + context.experiment.demand->requests_before_start()) / rate, context);
}

void read_workload(const SpecContext& context) {
  const auto requests = context.job.find("requests");
  if (!requests && !context.job.find("content")) return;
  const Setting content = context.job["content"];
  content.allow_only(keys_of("content"));
  const Sizes sizes = read_sizes(content.find("size"), context.scope->seed);
  std::vector<RouterId> origins = context.scope->select(content["origins"]);
  const auto refuse = [](const Setting& section, std::initializer_list<const char*> keys, const char* why) {
    for (const char* key : keys) {
      if (const auto stated = section.find(key)) stated->fail(why);
    }
  };
  const bool replayed = requests && requests->find("trace");
  const bool has_apps = context.job.find("apps") && !context.job["apps"].items().empty();
  const bool has_clients = requests && (replayed || requests->find("rate") || !has_apps);
  if (requests || has_apps) {
    srouter::Workload& workload = context.experiment.scenario.workload.emplace();
    workload.open = [] { return first_requests(0, nullptr); };
    read_service(content, workload);
  } else {
    refuse(content, {"service_rate", "service"}, R"(this goes only with "requests" or "apps")");
  }
  if (!has_clients)
    refuse(content, {"shot_noise", "flash_crowds"}, R"(this goes only with "requests" that have a "rate")");
  if (requests) {
    requests->allow_only(keys_of("requests"));
    for (const char* key : kTraceOptionKeys) {
      if (!replayed) refuse(*requests, {key}, "this goes only with a \"trace\"");
    }
    read_client_settings(*requests, context);
  }
  if (requests && !has_clients) {
    refuse(*requests, {"clients", "count", "arrivals", "gravity", "groups"},
           R"(this is for clients, which need a "rate" or a "trace")");
    if (context.experiment.scenario.workload->warmup > 0)
      (*requests)["warmup"].expected("a time, since only applications make requests");
  }

  std::shared_ptr<const srouter::ObjectFacts> facts;
  if (replayed) {
    refuse(content, {"objects", "popularity", "shot_noise", "flash_crowds"},
           "the trace decides this, so leave it out");
    refuse(*requests, {"arrivals", "gravity"}, "the trace decides this, so leave it out");
    const auto trace = context.inputs.trace(*requests, sizes);
    facts = trace->facts();
    context.experiment.trace = trace;
    if (const std::size_t unsized = trace->objects_without_size();
        unsized < facts->sizes.size() && (unsized > 0 || content.find("size"))) {
      context.scope->notify(
          fmt::format("the trace gives {} of {} objects a size, and content.size (by default 1 kB) fills in "
                      "only the others",
                      facts->sizes.size() - unsized, facts->sizes.size()));
    }
    read_replay(*requests, trace, context);
  } else {
    facts = read_generated(has_clients ? requests : std::nullopt, content, sizes, context);
  }
  context.scope->objects = context.experiment.scenario.objects =
      assign_origins(content, std::move(facts), sizes.common.value_or(Bytes{}), std::move(origins), context);
}

}  // namespace litebed::jobs
