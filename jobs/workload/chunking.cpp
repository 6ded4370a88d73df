#include "jobs/workload/chunking.hpp"

#include <algorithm>
#include <cmath>

namespace litebed::jobs {

Chunking chunk_at(const Viewing& viewing, std::vector<std::size_t> bounds) {
  Chunking chunking{std::move(bounds)};
  for (std::size_t chunk = 0; chunk + 1 < chunking.bounds.size(); ++chunk) {
    const auto from = viewing.begin() + static_cast<std::ptrdiff_t>(chunking.bounds[chunk]);
    const auto to = viewing.begin() + static_cast<std::ptrdiff_t>(chunking.bounds[chunk + 1]);
    const double reach = chunking.reach.emplace_back(*std::max_element(from, to));
    for (auto part = from; part != to; ++part)
      chunking.distance += (reach - *part) / static_cast<double>(viewing.size());
  }
  return chunking;
}

Chunking chunk_evenly(const Viewing& viewing, std::size_t most, double distance) {
  for (std::size_t count = 1;; ++count) {
    std::vector<std::size_t> bounds;
    for (std::size_t chunk = 0; chunk <= count; ++chunk)
      bounds.push_back((chunk * viewing.size() + count / 2) / count);
    Chunking chunking = chunk_at(viewing, std::move(bounds));
    if (count == most || chunking.distance <= distance) return chunking;
  }
}

Chunking chunk_optimally(const Viewing& viewing, std::size_t most, double distance) {
  const std::size_t parts = viewing.size();
  // excess[n] is the least sum of (reach - viewing) over the first n parts, with as many chunks as rounds so
  // far. starts[round][n] is where the last chunk of that solution starts.
  std::vector<double> excess(parts + 1, HUGE_VAL);
  excess[0] = 0;
  std::vector<std::vector<std::size_t>> starts;
  for (;;) {
    std::vector<double> next(parts + 1, HUGE_VAL);
    std::vector<std::size_t>& start = starts.emplace_back(parts + 1);
    for (std::size_t from = 0; from < parts; ++from) {
      double reach = 0;
      double sum = 0;
      for (std::size_t to = from + 1; to <= parts && excess[from] < HUGE_VAL; ++to) {
        reach = std::max(reach, viewing[to - 1]);
        sum += viewing[to - 1];
        const double total = excess[from] + reach * static_cast<double>(to - from) - sum;
        if (total >= next[to]) continue;
        next[to] = total;
        start[to] = from;
      }
    }
    excess = std::move(next);
    std::vector<std::size_t> bounds{parts};
    for (auto round = starts.rbegin(); round != starts.rend(); ++round)
      bounds.insert(bounds.begin(), (*round)[bounds.front()]);
    Chunking chunking = chunk_at(viewing, std::move(bounds));
    if (starts.size() == most || chunking.distance <= distance) return chunking;
  }
}

}  // namespace litebed::jobs
