#pragma once

#include <algorithm>

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// The base of the admission policies that keep no state between responses, and so have nothing to save.
class StatelessAdmission : public AdmissionPolicy {
 public:
  bool transfer(State& /*state*/) final { return true; }

 protected:
  /// The number of caches between this router and the client, including one at the client's router.
  static std::size_t caches_ahead(const Packet& packet, const Router& router) {
    return static_cast<std::size_t>(
        std::count_if(packet.path.begin(), packet.path.end(),
                      [&](const Hop& hop) { return router.network().cache_room(hop.router) > 0; }));
  }
};

}  // namespace litebed::handlers
