// A heuristic for the k-median problem, which places caches near their clients.
#pragma once

#include <vector>

namespace litebed::jobs {

/// Picks `count` sites so that the sum of the clients' distances to their nearest site is small. It adds
/// sites greedily, and then swaps one at a time until no swap lowers the sum. `distances` is indexed
/// [site][client].
std::vector<std::size_t> find_medians(const std::vector<std::vector<float>>& distances, std::size_t count);

}  // namespace litebed::jobs
