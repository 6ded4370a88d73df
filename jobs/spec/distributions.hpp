// The distributions that a workload can name.
#pragma once

#include "jobs/settings/setting.hpp"
#include "jobs/workload/sizes.hpp"

namespace litebed::jobs {

/// A weight for each object.
std::vector<double> read_popularity(const Setting& popularity, const std::optional<Setting>& objects);

Sizes read_sizes(const std::optional<Setting>& size, std::uint64_t seed);

/// A list of numbers from 0 up, not all 0.
std::vector<double> read_weights(const Setting& list);

}  // namespace litebed::jobs
