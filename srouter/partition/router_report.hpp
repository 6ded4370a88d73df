#pragma once

#include "srouter/engine/application_host.hpp"
#include "srouter/engine/origin_servers.hpp"

namespace litebed::srouter {

/// At the end of a run: lets the current router's handlers, applications and origin report, and adds their
/// figures and the router's own counts to `statistics`.
void report_router(RouterContext& context, const RouterTable& routers, ApplicationHost& applications,
                   const OriginServers& origins, RunStatistics& statistics);

/// Before a restart: lets the current router's handlers finish. Their warnings are kept. Their figures could
/// not be combined with those of their successors, so a warning says that they are left out.
void retire_handlers(RouterContext& context, RouterTable& routers);

}  // namespace litebed::srouter
