// Rough estimates of the memory that a run needs.
#pragma once

#include "jobs/spec/experiment.hpp"

namespace litebed::jobs {

/// For the tables of a catalog with this many popularity distributions.
Bytes catalog_memory(double objects, std::size_t popularities = 1);

/// Fills in the memory figures of the experiment's Forecast. The rest of the experiment has to be complete.
void estimate_memory(Experiment& experiment);

}  // namespace litebed::jobs
