// The keys of `content` that say where objects come from.
#pragma once

#include "jobs/spec/sections.hpp"

namespace litebed::jobs {

/// Each object's origins, one after the other; empty if they are dealt in turn.
std::vector<RouterId> assign_origins(const Setting& content, std::size_t objects,
                                     const std::vector<RouterId>& origins, const SpecContext& context);

void read_service(const Setting& content, srouter::Workload& workload);

}  // namespace litebed::jobs
