#include "models/flows.hpp"

namespace litebed::models {
namespace {

/// This many objects go through the network together, which keeps their rates in the processor's cache.
constexpr std::size_t kBlock = 32;

/// Pushes a block of objects' request rates from the clients to their origin. Each router adds its client's
/// requests, removes its cache's hits, and splits the rest evenly among its next hops. All rates are 0
/// between calls.
class Propagation {
 public:
  Propagation(const CacheNetwork& network, const HitFunction& hit_function, Flows* flows,
              const Matrix* demand)
      : network_(network),
        hit_function_(hit_function),
        flows_(flows),
        demand_(demand),
        rates_(network.graph.routers()) {}

  void push(const Origin& origin, ObjectSpan objects) {
    for (const RouterId router : origin.order) {
      const std::span<double> rates(rates_[router].data(), objects.size());
      add_client(origin, router, objects, rates);
      if (network_.caches[router]) pass_cache(router, objects, rates);
      const auto links = origin.routes->next(router);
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

  void add_client(const Origin& origin, RouterId router, ObjectSpan objects, std::span<double> rates) {
    const auto [rate, shares] =
        demand_ == nullptr
            ? network_.clients[router]
            : CacheNetwork::Client{(*demand_)[router].empty() ? 0.0 : 1.0, &(*demand_)[router]};
    for (std::size_t index = 0; rate > 0 && index < objects.size(); ++index) {
      rates[index] += rate * (*shares)[objects[index]];
      if (flows_ != nullptr)
        flows_->enter(network_, origin, router, objects[index], rate * (*shares)[objects[index]]);
    }
  }

  void pass_cache(RouterId router, ObjectSpan objects, std::span<double> rates) {
    Block shares{};
    if (network_.stores(router))
      hit_function_(router, objects, rates, std::span(shares).first(objects.size()));
    for (std::size_t index = 0; index < objects.size(); ++index) {
      if (flows_ != nullptr) {
        flows_->look_up(router, objects[index], rates[index], rates[index] * shares[index]);
        flows_->hold(network_, router, objects[index], shares[index]);
      }
      rates[index] *= 1 - shares[index];
    }
  }

  const CacheNetwork& network_;
  const HitFunction& hit_function_;
  Flows* flows_;
  const Matrix* demand_;
  std::vector<Block> rates_;
};

}  // namespace

void propagate(const CacheNetwork& network, const HitFunction& hit_function, Flows* flows,
               const Matrix* demand) {
  Propagation propagation(network, hit_function, flows, demand);
  for (const Origin& origin : network.origins) {
    for (std::size_t first = 0; first < origin.objects.size(); first += kBlock)
      propagation.push(
          origin, ObjectSpan(origin.objects).subspan(first, std::min(kBlock, origin.objects.size() - first)));
  }
}

}  // namespace litebed::models
