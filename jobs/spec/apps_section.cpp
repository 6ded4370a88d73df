// Reads `apps`: which applications run at which routers.
#include <litebed/application.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/parts.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

constexpr std::size_t kMostApplications = 65'000;

/// Adds the traffic of a `flow` or `ping`, whose keys are already checked, to the forecast. Any other
/// application makes the run's length unknown.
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
