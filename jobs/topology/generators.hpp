// Synthetic topologies: regular shapes, random graphs and tiered domains.
#pragma once

#include "jobs/settings/setting.hpp"
#include "jobs/topology/builder.hpp"

namespace litebed::jobs {

/// Builds what `{"generate": KIND, ...}` describes. Returns whether the result depends on `seed`.
bool generate_topology(const Setting& setting, std::uint64_t seed, TopologyBuilder& builder);

}  // namespace litebed::jobs
