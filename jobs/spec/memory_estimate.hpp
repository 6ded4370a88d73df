#pragma once

#include "jobs/spec/experiment.hpp"

namespace litebed::jobs {

Bytes catalog_memory(double objects, std::size_t popularities = 1);

void estimate_memory(Experiment& experiment);

}  // namespace litebed::jobs
