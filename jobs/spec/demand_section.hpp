#pragma once

#include "jobs/spec/sections.hpp"
#include "jobs/workload/demand.hpp"

namespace litebed::jobs {

std::vector<RouterId> read_clients(const Setting& requests, const Scope& scope);

/// A weight for each of the routers: "degree", a list in their order, an object by VID, or {"file"} with the
/// columns router and weight.
std::vector<double> read_router_weights(const Setting& weights, const std::vector<RouterId>& routers,
                                        const SpecContext& context);

/// All of a generated workload but how many requests it has.
Demand read_demand(const Setting& requests, const Setting& content,
                   std::shared_ptr<const Popularity> popularity, const SpecContext& context);

}  // namespace litebed::jobs
