#pragma once

#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// The named counters that parts add to with Router::count, summed over a partition's routers. They are found
/// by the hash of their name, so only the first use of a name allocates.
class Counters {
 public:
  void add(Name name, std::int64_t amount, bool measured) {
    auto found = counters_.find(name.hash());
    if (found == counters_.end())
      found = counters_.emplace(name.hash(), Counter{std::string(name.text())}).first;
    Counter& sum = found.value();
    sum.value += amount;
    if (measured) sum.measured += amount;
    sum.counted_at_end |= run_has_ended_;
  }

  /// Later additions mark their counter as Counter::counted_at_end.
  void mark_end_of_run() { run_has_ended_ = true; }

  /// In order of name.
  [[nodiscard]] std::vector<Counter> list() const {
    std::vector<Counter> all;
    for (const auto& [hash, counter] : counters_) all.push_back(counter);
    std::sort(all.begin(), all.end(),
              [](const Counter& left, const Counter& right) { return left.name < right.name; });
    return all;
  }

  void transfer(State& state) {
    std::vector<Counter> all = list();
    state(all);
    counters_.clear();
    for (const Counter& counter : all) counters_.emplace(Name::of(counter.name).hash(), counter);
  }

 private:
  tsl::robin_map<std::uint64_t, Counter, IdHash> counters_;
  bool run_has_ended_ = false;
};

}  // namespace litebed::srouter
