#pragma once

#include "jobs/results/outcome.hpp"

namespace litebed::jobs {

/// routers.csv, links.csv, objects.csv and timeline.csv.
void write_tables(const Path& run_folder, const srouter::Scenario& scenario, const Layout& layout,
                  const srouter::Tally& tally);

}  // namespace litebed::jobs
