// Minimizes the stress of the drawing: the mismatch between drawn distances and hop counts. It moves one pair
// of routers at a time, in steps that shrink. Boost.Graph's Kamada-Kawai layout has the same aim, but no
// bound on its running time.
#include "results/report/router_positions.hpp"

#include <algorithm>

#include <litebed/random.hpp>

#include "jobs/topology/shape.hpp"

namespace litebed::results::report {

std::vector<std::complex<double>> position_routers(const srouter::Graph& graph) {
  struct Pair {
    RouterId a, b;
    double links;
  };
  Random random(1, 0, "layout");
  std::vector<std::complex<double>> positions;
  std::vector<Pair> pairs;
  double longest = 1;
  for (RouterId a = 0; a < graph.routers(); ++a) {
    const double x = random.uniform();
    positions.emplace_back(x, random.uniform());
    const std::vector<std::uint32_t> links = jobs::links_from(graph, a);
    for (RouterId b = 0; b < a; ++b)
      longest = std::max(longest, pairs.emplace_back(Pair{a, b, static_cast<double>(links[b])}).links);
  }
  for (std::size_t left = pairs.size(); left > 1; --left)
    std::swap(pairs[left - 1], pairs[random.below(left)]);
  const auto rounds = static_cast<int>(std::clamp<std::size_t>(3'000'000 / (pairs.size() + 1), 16, 200));
  for (int round = 0; round < rounds; ++round) {
    const double step = longest * longest * std::pow(0.02 / (longest * longest), round / (rounds - 1.0));
    for (const auto& [a, b, links] : pairs) {
      const std::complex<double> between = positions[a] - positions[b];
      const std::complex<double> move = between * (std::min(1.0, step / (links * links)) *
                                                   (1 - links / std::sqrt(std::norm(between) + 1e-12)) / 2);
      positions[a] -= move;
      positions[b] += move;
    }
  }
  // Rotate the drawing so that its longest extent is horizontal, then center and scale it.
  std::complex<double> center;
  std::complex<double> spread;
  for (const auto position : positions) center += position / static_cast<double>(positions.size());
  for (const auto position : positions) spread += (position - center) * (position - center);
  std::complex<double> low(HUGE_VAL, HUGE_VAL);
  std::complex<double> high = -low;
  for (auto& position : positions) {
    position *= std::polar(1.0, -std::arg(spread) / 2);
    low = {std::min(low.real(), position.real()), std::min(low.imag(), position.imag())};
    high = {std::max(high.real(), position.real()), std::max(high.imag(), position.imag())};
  }
  const double size = std::max({1e-9, (high - low).real(), (high - low).imag()});
  for (auto& position : positions) position = (position - (low + high) / 2.0) / size + std::complex(0.5, 0.5);
  return positions;
}

}  // namespace litebed::results::report
