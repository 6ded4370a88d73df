#include "jobs/workload/popularity.hpp"

#include <algorithm>
#include <numeric>

namespace litebed::jobs {
Popularity::Popularity(std::vector<double> weights) : columns_(weights.size()) {
  const double total = std::accumulate(weights.rbegin(), weights.rend(), 0.0);
  std::vector<double> height(weights.size());
  std::vector<ObjectId> low;
  std::vector<ObjectId> high;
  for (ObjectId object = 0; object < weights.size(); ++object) {
    weights[object] /= total;
    height[object] = weights[object] * static_cast<double>(weights.size());
    (height[object] < 1 ? low : high).push_back(object);
    columns_[object] = {0, object};
  }
  // Fill each column below height 1 from one above it, which becomes its alias and may fall below 1 itself.
  while (!low.empty() && !high.empty()) {
    const ObjectId filled = low.back();
    const ObjectId donor = high.back();
    low.pop_back();
    columns_[filled] = {static_cast<std::uint32_t>(height[filled] * 0x1p32), donor};
    height[donor] = std::max(0.0, height[donor] - (1 - height[filled]));
    if (height[donor] < 1) {
      high.pop_back();
      low.push_back(donor);
    }
  }
  facts_ = std::make_shared<srouter::ObjectFacts>(srouter::ObjectFacts{std::move(weights), {}, {}});
}

}  // namespace litebed::jobs
