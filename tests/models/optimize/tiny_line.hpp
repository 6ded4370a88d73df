#pragma once

#include <cmath>
#include <numeric>

#include "models/model_results.hpp"

namespace litebed::test {

/// A line of routers that each hold one object. The origin is on router 0, and every router has a client.
struct TinyLine {
  int routers;
  std::vector<double> weights{};

  static TinyLine drawn() {
    TinyLine line{pick(2, 4)};
    for (int object = pick(3, 4); object > 0; --object) line.weights.push_back(pick(5, 9));
    return line;
  }

  [[nodiscard]] Json job() const {
    Json job = with_caches(line_job(routers), R"({"capacity": 1})", R"({"content": {"objects": null}})");
    job["content"]["popularity"] = {{"list", weights}};
    return job;
  }

  /// `held` has an object for each router, or -1.
  void for_each_placement(const std::function<void(const std::vector<int>& held)>& visit) const {
    const int choices = static_cast<int>(weights.size()) + 1;
    for (int code = 0; code < std::pow(choices, routers); ++code) {
      std::vector<int> held;
      for (int rest = code; std::ssize(held) < routers; rest /= choices) held.push_back(rest % choices - 1);
      visit(held);
    }
  }

  /// The mean over the objects of what the best copy is worth.
  [[nodiscard]] double worth(const std::vector<int>& held,
                             const std::function<double(int cache)>& value_of) const {
    std::vector<double> best(weights.size());
    for (std::size_t cache = 0; cache < held.size(); ++cache) {
      if (const auto object = static_cast<std::size_t>(held[cache]); held[cache] >= 0)
        best[object] = std::max(best[object], value_of(static_cast<int>(cache)));
    }
    return std::inner_product(best.begin(), best.end(), weights.begin(), 0.0) /
           std::accumulate(weights.begin(), weights.end(), 0.0);
  }
};

}  // namespace litebed::test
