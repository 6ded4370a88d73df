// Reads `routers`: each router's rates, queues and processing time. chains.cpp reads its handlers.
#include "jobs/settings/keys.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

using srouter::RouterSettings;

std::size_t read_cqueue(const Setting& cqueue) {
  cqueue.allow_only(keys_of("cqueue"));
  return cqueue["packets"].count();
}

void read_router_entry(const Setting& entry, const SpecContext& context) {
  entry.allow_only(keys_of("router_entry"));
  const auto queue = [&](const Setting& value) { return read_queue(value, context); };
  SettingsPatch<RouterSettings> patch;
  patch.take(entry, "ingress", &RouterSettings::ingress, &Setting::bitrate);
  patch.take(entry, "egress", &RouterSettings::egress, &Setting::bitrate);
  patch.take(entry, "processing", &RouterSettings::processing, &Setting::time);
  patch.take(entry, "iqueue", &RouterSettings::iqueue, queue);
  patch.take(entry, "equeue", &RouterSettings::equeue, queue);
  patch.take(entry, "cqueue", &RouterSettings::cqueue_packets, read_cqueue);

  auto& routers = context.experiment.scenario.routers;
  for (const RouterId router : context.scope->select(entry["select"]))
    routers.kind_of[router] = patch.patched_kind(routers.kind_of[router], routers);
}

}  // namespace

void read_routers(const SpecContext& context) {
  context.experiment.scenario.routers = {{RouterSettings{}},
                                         std::vector<std::uint32_t>(context.scope->graph().routers())};
  if (const auto section = context.job.find("routers")) {
    for (const Setting& entry : section->items()) read_router_entry(entry, context);
    read_chains(*section, context);
  }
}

}  // namespace litebed::jobs
