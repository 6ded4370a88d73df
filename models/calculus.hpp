// Worst cases of LRU: E. Rosensweig, "On the Analysis and Management of Cache Networks", 3.
#pragma once

#include "models/flows.hpp"

namespace litebed::models {

/// Algorithm 4: how many disjoint sets of capacity + 1 different objects these requests can make. It takes
/// counts or rates.
double miss_sets(std::vector<double> requests, std::uint64_t capacity);

/// Algorithm 5: an order of these requests, by object, in which an empty LRU cache misses each object as
/// often as it can: once more than there are miss sets, or every time.
std::vector<ObjectId> worst_order(const std::vector<double>& counts, std::uint64_t capacity);

/// The measured requests of each client for each object. In any span of t seconds there are at most
/// rho x t + sigma.
struct Envelopes {
  Matrix counts;
  Matrix rho;
  Matrix sigma;
};

Envelopes measure_envelopes(const CacheNetwork& network);

/// Throws Unfit unless the caches are LRU on single paths that take no time.
void expect_calculus(const CacheNetwork& network);

}  // namespace litebed::models
