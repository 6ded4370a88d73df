#pragma once

#include "jobs/spec/sections.hpp"

namespace litebed::jobs {

/// Gives each router the chain of the last entry of `routers` that selects it and has one.
void read_chains(const Setting& section, const SpecContext& context);

}  // namespace litebed::jobs
