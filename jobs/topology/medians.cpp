#include "jobs/topology/medians.hpp"

#include <algorithm>
#include <limits>

namespace litebed::jobs {

std::vector<std::size_t> find_medians(const std::vector<std::vector<float>>& distances, std::size_t count) {
  std::vector<std::size_t> chosen;
  std::vector<bool> taken(distances.size());
  // The best site for position `vacant` of `chosen`, given the other chosen sites. A tie keeps the present
  // site.
  const auto best_for = [&](std::size_t vacant) {
    std::vector<float> nearest(distances.front().size(), std::numeric_limits<float>::max());
    for (std::size_t place = 0; place < chosen.size(); ++place) {
      if (place == vacant) continue;
      std::transform(nearest.begin(), nearest.end(), distances[chosen[place]].begin(), nearest.begin(),
                     [](float a, float b) { return std::min(a, b); });
    }
    const auto cost_with = [&](std::size_t site) {
      double cost = 0;
      for (std::size_t client = 0; client < nearest.size(); ++client)
        cost += std::min(nearest[client], distances[site][client]);
      return cost;
    };
    const bool occupied = vacant < chosen.size();
    std::size_t best = occupied ? chosen[vacant] : 0;
    double least = occupied ? cost_with(best) : std::numeric_limits<double>::infinity();
    for (std::size_t site = 0; site < distances.size(); ++site) {
      const double cost = taken[site] ? least : cost_with(site);
      if (cost < least) {
        best = site;
        least = cost;
      }
    }
    return best;
  };
  while (chosen.size() < count) taken[chosen.emplace_back(best_for(chosen.size()))] = true;
  for (std::size_t place = 0, unchanged = 0; unchanged < count; place = (place + 1) % count) {
    const std::size_t site = best_for(place);
    unchanged = site == chosen[place] ? unchanged + 1 : 0;
    taken[chosen[place]] = false;
    taken[chosen[place] = site] = true;
  }
  return chosen;
}

}  // namespace litebed::jobs
