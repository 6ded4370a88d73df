// Reads and writes static routes as CSV. This row says that router a forwards packets for c to its neighbor
// b:
//
//     router,destination,next_hop
//     a,c,b
#pragma once

#include "io/text/line_reader.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// Returns a table for each destination. Throws an InputError for a loop, a missing route, a next hop that is
/// not a neighbor, and, without `multipath`, several next hops for one router and destination.
std::vector<std::shared_ptr<const srouter::RouteTable>> read_routes(io::LineReader& lines,
                                                                    const srouter::Graph& graph,
                                                                    bool multipath);

/// Writes the routes that the scenario starts with.
void write_routes(const srouter::Scenario& scenario, const Path& path);

}  // namespace litebed::jobs
