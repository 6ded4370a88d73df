#include "jobs/topology/route_file.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/text/csv_writer.hpp"
#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::jobs {
namespace {

using srouter::Graph;
using srouter::LinkId;
using srouter::RouteTable;

/// Builds the table from the destination outwards: a router is settled once all its next hops are. A router
/// that is never settled lies on a loop, or its route leads into one.
RouteTable build_table(const Graph& graph, RouterId destination, std::vector<LinkId>& links, bool multipath,
                       const std::string& file) {
  const auto refuse = [&](RouterId router, std::string_view problem) {
    throw InputError(fmt::format("{}: toward {}, router {} {}", file, io::in_quotes(graph.vid(destination)),
                                 io::in_quotes(graph.vid(router)), problem));
  };
  const auto by_ends = [&](LinkId left, LinkId right) {
    return std::pair(graph.from(left), graph.to(left)) < std::pair(graph.from(right), graph.to(right));
  };
  std::sort(links.begin(), links.end(), by_ends);
  links.erase(std::unique(links.begin(), links.end()), links.end());
  std::vector<std::span<const LinkId>> choices(graph.routers());
  for (const LinkId& link : links) {
    auto& own = choices[graph.from(link)];
    own = {&link - own.size(), own.size() + 1};
  }
  std::vector<std::size_t> unsettled(graph.routers());
  for (RouterId router = 0; router < graph.routers(); ++router) {
    unsettled[router] = choices[router].size();
    if (router != destination && choices[router].empty())
      refuse(router, "has no next hop: the routes have a gap");
    if (!multipath && choices[router].size() > 1)
      refuse(router, "has several next hops, but \"multipath\" is off");
  }

  RouteTable table(graph.routers(), destination);
  std::vector<RouterId> settled{destination};
  for (std::size_t next = 0; next < settled.size(); ++next) {
    for (const LinkId outward : graph.links_from(settled[next])) {
      const RouterId router = graph.to(outward);
      const auto own = choices[router];
      if (std::find(own.begin(), own.end(), srouter::reverse(outward)) == own.end() ||
          --unsettled[router] > 0)
        continue;
      table.set(graph, router, own);
      settled.push_back(router);
    }
  }
  if (settled.size() == graph.routers()) return table;

  // To name a router on the loop, follow unsettled next hops for as many steps as there are routers.
  auto router =
      static_cast<RouterId>(std::max_element(unsettled.begin(), unsettled.end()) - unsettled.begin());
  for (RouterId step = 0; step < graph.routers(); ++step) {
    router = graph.to(*std::find_if(choices[router].begin(), choices[router].end(),
                                    [&](LinkId link) { return unsettled[graph.to(link)] > 0; }));
  }
  refuse(router, "is part of a loop");
  return table;
}

}  // namespace

std::vector<std::shared_ptr<const RouteTable>> read_routes(io::LineReader& lines, const Graph& graph,
                                                           bool multipath) {
  io::TableReader table(lines, "next_hop");
  const auto router_in = [&](std::size_t column) {
    const std::string_view vid = table.cell(column);
    RouterId router = graph.find(vid);
    if (router == kNoRouter) router = graph.find(table.name(column));
    if (router == kNoRouter) lines.fail("the topology has no router " + io::in_quotes(vid));
    return router;
  };
  const std::size_t router_column = table.column("router");
  const std::size_t destination_column = table.column("destination");
  const std::size_t next_column = table.column("next_hop");

  std::vector<std::vector<LinkId>> links_toward(graph.routers());
  while (table.next_row()) {
    const RouterId router = router_in(router_column);
    const RouterId destination = router_in(destination_column);
    const LinkId link = graph.link(router, router_in(next_column));
    if (router == destination) lines.fail("a router needs no route to itself");
    if (link == srouter::kNoLink) {
      lines.fail(io::in_quotes(table.cell(next_column)) + " is no neighbor of " +
                 io::in_quotes(graph.vid(router)));
    }
    links_toward[destination].push_back(link);
  }
  std::vector<std::shared_ptr<const RouteTable>> tables;
  for (RouterId destination = 0; destination < graph.routers(); ++destination) {
    tables.push_back(std::make_shared<RouteTable>(
        build_table(graph, destination, links_toward[destination], multipath, lines.name())));
  }
  return tables;
}

void write_routes(const srouter::Scenario& scenario, const Path& path) {
  const Graph& graph = *scenario.graph;
  srouter::SharedRoutes routes(scenario);
  io::CsvWriter csv(path, {"router", "destination", "next_hop"});
  for (RouterId destination = 0; destination < graph.routers(); ++destination) {
    const auto table = routes.table(destination);
    for (RouterId router = 0; router < graph.routers(); ++router) {
      for (const LinkId link : table->next(router)) {
        csv.text(graph.vid(router)).text(graph.vid(destination)).text(graph.vid(graph.to(link))).end_row();
      }
    }
  }
  csv.finish();
}

}  // namespace litebed::jobs
