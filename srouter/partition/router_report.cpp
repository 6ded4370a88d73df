#include "srouter/partition/router_report.hpp"

#include <algorithm>

#include "srouter/statistics/figure_collector.hpp"

namespace litebed::srouter {
namespace {

void count_contents(const ObjectStore& store, const Catalog& catalog, RouterCounts& counts) {
  std::vector<ObjectId> held = store.contents();
  // Sorted, so that the sum does not depend on the order in which the store lists them.
  std::sort(held.begin(), held.end());
  if (!held.empty() && held.back() >= catalog.objects()) throw std::logic_error("it holds an unknown object");
  for (const ObjectId object : held) counts.popularity_held += catalog.popularity(object);
  counts.objects_held += held.size();
}

/// Leaves the handler as the active part, so that a fault in what the caller asks of it next names it.
Handler& finish_handler(RouterContext& context, std::size_t position, FigureCollector& figures) {
  Handler& handler = context.enter_handler(position);
  handler.on_finish(context);
  handler.report(figures, context);
  return handler;
}

}  // namespace

void retire_handlers(RouterContext& context, RouterTable& routers) {
  std::vector<Figure> figures;
  FigureCollector collector(figures, Figure::kHandlers, context.id());
  for (std::size_t position = 0; position < context.chain_length(); ++position)
    finish_handler(context, position, collector);
  active_part.leave();
  for (const Figure& figure : figures) {
    routers.warn(context.id(),
                 figure.kind == Figure::Kind::warning
                     ? figure.name
                     : "the handlers' figures cover only the time since the router's last restart");
  }
}

void report_router(RouterContext& context, const RouterTable& routers, ApplicationHost& applications,
                   const OriginServers& origins, RunStatistics& statistics) {
  active_part.count_step();
  RouterCounts counts{
      .router = context.id(), .lookups = context.state().lookups, .dropped = routers.drops(context.id())};
  FigureCollector figures(statistics.figures, Figure::kHandlers, context.id());
  for (std::size_t position = 0; position < context.chain_length(); ++position) {
    const Handler& handler = finish_handler(context, position, figures);
    if (const auto* store = dynamic_cast<const ObjectStore*>(&handler))
      count_contents(*store, context.catalog(), counts);
  }
  active_part.leave();
  applications.report(statistics.figures);
  routers.report_warnings(context.id(), figures);
  origins.report(context.id(), figures);
  if (counts.lookups + counts.objects_held + counts.dropped.total() > 0) statistics.routers.push_back(counts);
}

}  // namespace litebed::srouter
