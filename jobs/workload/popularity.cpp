#include "jobs/workload/popularity.hpp"

#include <algorithm>
#include <numeric>

namespace litebed::jobs {

Popularity::Popularity(std::vector<double> weights) {
  fill_columns(weights);
  facts_ = std::make_shared<srouter::ObjectFacts>(srouter::ObjectFacts{std::move(weights), {}, {}});
}

Popularity::Popularity(std::size_t objects, Law law) : law_(std::move(law)) {
  std::vector<double> bounds;
  double total = 0;
  for (std::size_t first = 0; first < objects; first += ranges_.back().objects) {
    const std::size_t length = std::clamp<std::size_t>(first / 1024, 1, objects - first);
    const auto rank = static_cast<double>(first + 1);
    const auto count = static_cast<double>(length);
    ranges_.push_back({static_cast<ObjectId>(first), static_cast<std::uint32_t>(length), law_(rank)});
    bounds.push_back(law_(rank) * count);
    total += law_(rank + (count - 1) / 2) * count;
  }
  fill_columns(bounds);
  const auto share = [law = law_, total](ObjectId object) { return law(object + 1.0) / total; };
  facts_ = std::make_shared<srouter::ObjectFacts>(srouter::ObjectFacts{{}, {}, {}, {{objects, share}}});
}

ObjectId Popularity::draw_by_ranges(Random& random) const {
  for (;;) {
    const Range& range = ranges_[draw_column(random)];
    const auto object = static_cast<ObjectId>(range.first + random.below(range.objects));
    if (random.uniform() * range.first_weight < law_(object + 1.0)) return object;
  }
}

void Popularity::fill_columns(std::vector<double>& weights) {
  columns_.resize(weights.size());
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
}

}  // namespace litebed::jobs
