#include "models/flows.hpp"

namespace litebed::models {
namespace {

/// So many objects go through the network together, which keeps their rates in the processor's cache.
constexpr std::size_t kBlock = 32;

class Propagation {
 public:
  Propagation(const CacheNetwork& network, const Filter& filter, Flows* flows, const Matrix* demand)
      : network_(network), filter_(filter), flows_(flows), demand_(demand), rates_(network.graph.routers()) {}

  void push(const Basin& basin, ObjectSpan objects) {
    for (const RouterId router : basin.order) {
      const std::span<double> rates(rates_[router].data(), objects.size());
      add_client(basin, router, objects, rates);
      if (network_.caches[router]) pass_cache(router, objects, rates);
      const auto links = basin.routes->next(router);
      for (const srouter::LinkId link : links) {
        const double share = 1 / static_cast<double>(links.size());
        Block& next = rates_[network_.graph.to(link)];
        for (std::size_t index = 0; index < objects.size(); ++index) next[index] += share * rates[index];
        for (std::size_t index = 0; flows_ != nullptr && index < objects.size(); ++index)
          flows_->cross(network_, link, objects[index], share * rates[index]);
      }
      std::fill(rates.begin(), rates.end(), 0);
    }
  }

 private:
  using Block = std::array<double, kBlock>;

  void add_client(const Basin& basin, RouterId router, ObjectSpan objects, std::span<double> rates) {
    const auto [rate, shares] =
        demand_ == nullptr
            ? network_.clients[router]
            : CacheNetwork::Client{(*demand_)[router].empty() ? 0.0 : 1.0, &(*demand_)[router]};
    for (std::size_t index = 0; rate > 0 && index < objects.size(); ++index) {
      rates[index] += rate * (*shares)[objects[index]];
      if (flows_ != nullptr)
        flows_->enter(network_, basin, router, objects[index], rate * (*shares)[objects[index]]);
    }
  }

  void pass_cache(RouterId router, ObjectSpan objects, std::span<double> rates) {
    Block shares{};
    if (network_.stores(router)) filter_(router, objects, rates, std::span(shares).first(objects.size()));
    for (std::size_t index = 0; index < objects.size(); ++index) {
      if (flows_ != nullptr) {
        flows_->look_up(router, objects[index], rates[index], rates[index] * shares[index]);
        flows_->hold(network_, router, objects[index], shares[index]);
      }
      rates[index] *= 1 - shares[index];
    }
  }

  const CacheNetwork& network_;
  const Filter& filter_;
  Flows* flows_;
  const Matrix* demand_;
  std::vector<Block> rates_;
};

}  // namespace

void propagate(const CacheNetwork& network, const Filter& filter, Flows* flows, const Matrix* demand) {
  Propagation propagation(network, filter, flows, demand);
  for (const Basin& basin : network.basins) {
    for (std::size_t first = 0; first < basin.objects.size(); first += kBlock)
      propagation.push(
          basin, ObjectSpan(basin.objects).subspan(first, std::min(kBlock, basin.objects.size() - first)));
  }
}

}  // namespace litebed::models
