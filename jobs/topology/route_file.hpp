// Static routing tables as CSV, with the columns router, destination and next_hop.
#pragma once

#include "io/text/line_reader.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// Returns a table for each destination. Refuses a loop, a gap, a next hop that is no neighbor, and, without
/// `multipath`, several rows for one router and destination.
std::vector<std::shared_ptr<const srouter::RouteTable>> read_routes(io::LineReader& lines,
                                                                    const srouter::Graph& graph,
                                                                    bool multipath);

/// Writes the routes that the scenario starts with.
void write_routes(const srouter::Scenario& scenario, const Path& path);

}  // namespace litebed::jobs
