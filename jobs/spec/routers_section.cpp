// `routing`, `routers` and `apps`: what the routers do.
#include <litebed/application.hpp>
#include <litebed/handler.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/chains.hpp"
#include "jobs/spec/parts.hpp"
#include "jobs/spec/sections.hpp"
#include "jobs/topology/route_file.hpp"

namespace litebed::jobs {
namespace {

using srouter::RouterSettings;

constexpr std::size_t kMostApplications = 65'000;

std::size_t read_cqueue(const Setting& cqueue) {
  cqueue.allow_only(keys_of("cqueue"));
  return cqueue["packets"].count();
}

void read_router_entry(const Setting& entry, const SpecContext& context) {
  entry.allow_only(keys_of("router_entry"));
  std::vector<std::function<void(RouterSettings&)>> changes;
  const auto take = [&](const char* key, auto member, auto read) {
    if (const auto setting = entry.find(key)) {
      changes.emplace_back(
          [member, value = std::invoke(read, *setting)](RouterSettings& router) { router.*member = value; });
    }
  };
  const auto queue = [&](const Setting& value) { return read_queue(value, context); };

  take("ingress", &RouterSettings::ingress, &Setting::bitrate);
  take("egress", &RouterSettings::egress, &Setting::bitrate);
  take("processing", &RouterSettings::processing, &Setting::time);
  take("iqueue", &RouterSettings::iqueue, queue);
  take("equeue", &RouterSettings::equeue, queue);
  take("cqueue", &RouterSettings::cqueue_packets, read_cqueue);

  auto& routers = context.experiment.scenario.routers;
  std::map<std::uint32_t, std::uint32_t> patched;
  for (const RouterId router : context.scope->select(entry["select"])) {
    const auto [kind, is_new] = patched.try_emplace(routers.kind_of[router]);
    if (is_new) {
      kind->second = routers.add_kind(routers[router]);
      for (const auto& change : changes) change(routers.kinds.back());
    }
    routers.kind_of[router] = kind->second;
  }
}

/// Only the built-in applications' traffic can be foreseen. Their keys have been checked.
void forecast_traffic(const Setting& entry, const srouter::ApplicationEntry& application,
                      const SpecContext& context) {
  Forecast& forecast = context.experiment.forecast;
  const bool is_flow = application.factory.name == "flow";
  if (!is_flow && application.factory.name != "ping") return forecast.length.reset();
  const Bytes size = entry.find("size") ? entry["size"].size() : Bytes{64};
  const double interval = is_flow                  ? size.bits() / entry["rate"].bitrate().bits_per_second
                          : entry.find("interval") ? to_seconds(entry["interval"].time())
                                                   : 1;
  forecast.streams.push_back({context.scope->select(entry["at"]).front(),
                              context.scope->select(entry["to"]).front(), 1 / std::max(interval, 1e-9), size,
                              context.experiment.scenario.applications.size(),
                              !entry.find("arrivals") || entry["arrivals"].text() == "constant"});
  const double seconds =
      entry.find("count") ? interval * entry["count"].number() : to_seconds(context.scope->duration);
  if (seconds > to_seconds(kLongestTime) && context.scope->duration == kNever)
    entry.fail("it would send for decades");
  const Time end = application.start + from_seconds(std::min(seconds, to_seconds(kLongestTime)));
  if (forecast.length) forecast.length = std::max(*forecast.length, end);
}

}  // namespace

void read_routing(const SpecContext& context) {
  srouter::RoutingSettings& routing = context.experiment.scenario.routing;
  const auto nearest_by =
      context.job.find("content") ? context.job["content"].find("nearest_by") : std::nullopt;
  if (nearest_by)
    routing.nearest_by = static_cast<srouter::NearestBy>(nearest_by->choice({"links", "metric"}));
  const auto section = context.job.find("routing");
  if (!section) return;
  enum Use : std::size_t { kOtf, kSym, kStc };
  const std::size_t use = section->find("use") ? (*section)["use"].choice({"otf", "sym", "stc"}) : kOtf;
  if (const auto multipath = section->find("multipath")) routing.multipath = multipath->boolean();

  if (use == kStc) {
    section->allow_only(keys_of("static_routing"));
    if (routing.nearest_by == srouter::NearestBy::metric)
      nearest_by->fail("routes from a file have no metric");
    io::LineReader lines = context.inputs.open((*section)["file"]);
    routing.static_tables = read_routes(lines, context.scope->graph(), routing.multipath);
    return;
  }
  section->allow_only(keys_of("routing"));
  routing.symmetric = use == kSym;
  if (routing.symmetric && routing.multipath) {
    (*section)["multipath"].fail(
        "sym keeps each pair of routers to one path, so it cannot go with multipath");
  }
  if (const auto metric = section->find("metric")) {
    routing.metric = static_cast<srouter::RouteMetric>(metric->choice({"weight", "hops", "delay"}));
  }
  if (const auto convergence = section->find("convergence")) routing.convergence = convergence->time();
}

void read_routers(const SpecContext& context) {
  context.experiment.scenario.routers = {{RouterSettings{}},
                                         std::vector<std::uint32_t>(context.scope->graph().routers())};
  if (const auto section = context.job.find("routers")) {
    for (const Setting& entry : section->items()) read_router_entry(entry, context);
    read_chains(*section, context);
  }
}

void read_applications(const SpecContext& context) {
  const auto section = context.job.find("apps");
  if (!section) return;
  std::set<std::string> names;
  for (const Setting& entry : section->items()) {
    const Setting name = entry.find("name").value_or(entry["use"]);
    if (!names.insert(name.name()).second)
      name.fail("two apps are called " + io::in_quotes(name.name()) + "; give each its own name");
    if (names.size() > kMostApplications)
      section->fail("there are more than " + std::to_string(kMostApplications));

    srouter::ApplicationEntry application{
        name.name(),
        read_part_factory<Application>(entry["use"], entry, {keys_of("any_application")}, context.scope),
        context.scope->select(entry["at"])};
    std::vector<RouterId>& routers = application.routers;
    if (const auto& collects = application.factory.traits.collects) {
      for (const std::string& pattern : *collects) {
        if (!io::stays_inside(pattern))
          entry.find("collect").value_or(entry).fail(io::in_quotes(pattern) +
                                                     " is no path inside the job's folder");
      }
      context.experiment.programs.push_back({routers, *collects});
    }
    if (const auto to = entry.find("to")) {
      for (const RouterId router : context.scope->select(*to)) routers.push_back(router);
    }
    std::sort(routers.begin(), routers.end());
    routers.erase(std::unique(routers.begin(), routers.end()), routers.end());
    if (application.factory.traits.everywhere && routers.size() < context.scope->graph().routers())
      entry["at"].expected("\"all\", since " + application.factory.name + " runs at every router");
    if (const auto start = entry.find("start")) {
      application.start = start->time();
      if (application.start >= context.scope->duration) start->expected("a time before the job's duration");
    }
    forecast_traffic(entry, application, context);
    context.experiment.scenario.applications.push_back(std::move(application));
  }
}

}  // namespace litebed::jobs
