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

void read_router_entry(const Setting& entry, const Reading& reading) {
  entry.allow_only(keys_of("router_entry"));
  std::vector<std::function<void(RouterSettings&)>> changes;
  const auto take = [&](const char* key, auto member, auto read) {
    if (const auto setting = entry.find(key)) {
      changes.emplace_back(
          [member, value = std::invoke(read, *setting)](RouterSettings& router) { router.*member = value; });
    }
  };
  const auto queue = [&](const Setting& value) { return read_queue(value, reading); };

  take("ingress", &RouterSettings::ingress, &Setting::bitrate);
  take("egress", &RouterSettings::egress, &Setting::bitrate);
  take("processing", &RouterSettings::processing, &Setting::time);
  take("iqueue", &RouterSettings::iqueue, queue);
  take("equeue", &RouterSettings::equeue, queue);
  take("cqueue", &RouterSettings::cqueue_packets, read_cqueue);

  auto& routers = reading.experiment.scenario.routers;
  std::map<std::uint32_t, std::uint32_t> patched;
  for (const RouterId router : reading.scope->select(entry["select"])) {
    const auto [kind, is_new] = patched.try_emplace(routers.kind_of[router]);
    if (is_new) {
      kind->second = routers.add_kind(routers[router]);
      for (const auto& change : changes) change(routers.kinds.back());
    }
    routers.kind_of[router] = kind->second;
  }
}

/// Only the built-in applications' traffic can be foreseen. Their keys have been checked.
void foresee(const Setting& entry, const srouter::ApplicationEntry& application, const Reading& reading) {
  Forecast& forecast = reading.experiment.forecast;
  const bool is_flow = application.factory.name == "flow";
  if (!is_flow && application.factory.name != "ping") return forecast.length.reset();
  const Bytes size = entry.find("size") ? entry["size"].size() : Bytes{64};
  const double interval = is_flow                  ? size.bits() / entry["rate"].bitrate().bits_per_second
                          : entry.find("interval") ? to_seconds(entry["interval"].time())
                                                   : 1;
  forecast.streams.push_back({reading.scope->select(entry["at"]).front(),
                              reading.scope->select(entry["to"]).front(), 1 / std::max(interval, 1e-9), size,
                              reading.experiment.scenario.applications.size(),
                              !entry.find("arrivals") || entry["arrivals"].text() == "constant"});
  const double seconds =
      entry.find("count") ? interval * entry["count"].number() : to_seconds(reading.scope->duration);
  if (seconds > to_seconds(kLongestTime) && reading.scope->duration == kNever)
    entry.fail("it would send for decades");
  const Time end = application.start + from_seconds(std::min(seconds, to_seconds(kLongestTime)));
  if (forecast.length) forecast.length = std::max(*forecast.length, end);
}

}  // namespace

void read_routing(const Reading& reading) {
  srouter::RoutingSettings& routing = reading.experiment.scenario.routing;
  const auto nearest_by =
      reading.job.find("content") ? reading.job["content"].find("nearest_by") : std::nullopt;
  if (nearest_by)
    routing.nearest_by = static_cast<srouter::NearestBy>(nearest_by->choice({"links", "metric"}));
  const auto section = reading.job.find("routing");
  if (!section) return;
  enum Use : std::size_t { kOtf, kSym, kStc };
  const std::size_t use = section->find("use") ? (*section)["use"].choice({"otf", "sym", "stc"}) : kOtf;
  if (const auto multipath = section->find("multipath")) routing.multipath = multipath->boolean();

  if (use == kStc) {
    section->allow_only(keys_of("static_routing"));
    if (routing.nearest_by == srouter::NearestBy::metric)
      nearest_by->fail("routes from a file have no metric");
    io::LineReader lines = reading.inputs.open((*section)["file"]);
    routing.static_tables = read_routes(lines, reading.scope->graph(), routing.multipath);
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

void read_routers(const Reading& reading) {
  reading.experiment.scenario.routers = {{RouterSettings{}},
                                         std::vector<std::uint32_t>(reading.scope->graph().routers())};
  if (const auto section = reading.job.find("routers")) {
    for (const Setting& entry : section->items()) read_router_entry(entry, reading);
    read_chains(*section, reading);
  }
}

void read_applications(const Reading& reading) {
  const auto section = reading.job.find("apps");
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
        read_recipe<Application>(entry["use"], entry, {keys_of("any_application")}, reading.scope),
        reading.scope->select(entry["at"])};
    std::vector<RouterId>& routers = application.routers;
    if (const auto& collects = application.factory.traits.collects) {
      for (const std::string& pattern : *collects) {
        if (!io::stays_inside(pattern))
          entry.find("collect").value_or(entry).fail(io::in_quotes(pattern) +
                                                     " is no path inside the job's folder");
      }
      reading.experiment.programs.push_back({routers, *collects});
    }
    if (const auto to = entry.find("to")) {
      for (const RouterId router : reading.scope->select(*to)) routers.push_back(router);
    }
    std::sort(routers.begin(), routers.end());
    routers.erase(std::unique(routers.begin(), routers.end()), routers.end());
    if (application.factory.traits.everywhere && routers.size() < reading.scope->graph().routers())
      entry["at"].expected("\"all\", since " + application.factory.name + " runs at every router");
    if (const auto start = entry.find("start")) {
      application.start = start->time();
      if (application.start >= reading.scope->duration) start->expected("a time before the job's duration");
    }
    foresee(entry, application, reading);
    reading.experiment.scenario.applications.push_back(std::move(application));
  }
}

}  // namespace litebed::jobs
