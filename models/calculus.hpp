// A network calculus for LRU caches: bounds that hold for any order of the job's requests.
// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 3.
//
// 1. Count each client's measured requests for each object.
// 2. LRU misses an object again only after `capacity` other objects were requested. So group the requests at
//    a cache into as many miss sets as possible, each of capacity + 1 different objects.
// 3. No object misses more than once for each miss set, plus once at the start. Pass these bounds on to the
//    next caches.
// 4. Repeat from 2 until the bounds no longer tighten.
//
// The same steps bound each stream's rate (rho) and burst (sigma).
#pragma once

#include "models/flows.hpp"

namespace litebed::models {

/// Algorithm 4: how many miss sets can be formed from these requests, which are counts or rates by object.
double miss_sets(std::vector<double> requests, std::uint64_t capacity);

/// Algorithm 5: an order of these requests in which an empty LRU cache misses each object as often as
/// possible: once more than there are miss sets, or on every request if those are fewer.
std::vector<ObjectId> worst_order(const std::vector<double>& counts, std::uint64_t capacity);

/// The measured requests of each client for each object. In any span of t seconds there are at most
/// rho x t + sigma.
struct Envelopes {
  Matrix counts;
  Matrix rho;
  Matrix sigma;
};

Envelopes measure_envelopes(const CacheNetwork& network);

/// Throws UnsupportedJob unless the caches are LRU on single paths that take no time.
void expect_calculus(const CacheNetwork& network);

}  // namespace litebed::models
