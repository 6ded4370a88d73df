// Reads `routing`: shortest paths (otf), symmetric ones (sym), routes from a file (stc), or none.
#include "jobs/settings/keys.hpp"
#include "jobs/spec/sections.hpp"
#include "jobs/topology/route_file.hpp"

namespace litebed::jobs {

void read_routing(const SpecContext& context) {
  srouter::RoutingSettings& routing = context.experiment.scenario.routing;
  const auto nearest_by = context.find("content", "nearest_by");
  if (nearest_by)
    routing.nearest_by = static_cast<srouter::NearestBy>(nearest_by->choice({"links", "metric"}));
  const auto section = context.job.find("routing");
  if (!section) return;
  enum Use : std::size_t { kOtf, kSym, kStc, kNone };
  const std::size_t use =
      section->find("use") ? (*section)["use"].choice({"otf", "sym", "stc", "none"}) : kOtf;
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
  routing.by_routers = use == kNone;
  for (const char* key : {"multipath", "convergence"}) {
    if (routing.by_routers && section->find(key))
      (*section)[key].fail(R"(with "none", that is up to the handlers that set the routes)");
  }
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

}  // namespace litebed::jobs
