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
