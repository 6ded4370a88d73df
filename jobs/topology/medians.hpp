#pragma once

#include <vector>

namespace litebed::jobs {

/// Picks `count` sites so that the sum over clients of the distance to the nearest one is small: greedily,
/// and then by swaps until none helps. `distances` is by site, then by client.
std::vector<std::size_t> find_medians(const std::vector<std::vector<float>>& distances, std::size_t count);

}  // namespace litebed::jobs
