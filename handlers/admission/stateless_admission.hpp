#pragma once

#include <algorithm>

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// An admission policy that keeps nothing from one response to the next.
class StatelessAdmission : public AdmissionPolicy {
 public:
  bool transfer(State& /*state*/) final { return true; }

 protected:
  /// Between here and the client, the client's router included.
  static std::size_t caches_ahead(const Packet& packet, const Router& router) {
    return static_cast<std::size_t>(
        std::count_if(packet.path.begin(), packet.path.end(),
                      [&](const Hop& hop) { return router.network().cache_room(hop.router) > 0; }));
  }
};

}  // namespace litebed::handlers
