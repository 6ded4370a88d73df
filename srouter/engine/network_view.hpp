#pragma once

#include <map>

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// Implements the SDK's `Network`: a read-only view of the scenario's topology and handler chains. It checks
/// every router id, since those come from plugins.
class NetworkView final : public Network {
 public:
  explicit NetworkView(const Scenario& scenario);

  [[nodiscard]] std::uint64_t seed() const override { return scenario_.seed; }
  [[nodiscard]] std::size_t routers() const override { return graph_.routers(); }
  [[nodiscard]] const std::string& vid(RouterId router) const override { return graph_.vid(checked(router)); }
  [[nodiscard]] RouterId find(std::string_view vid) const override { return graph_.find(vid); }
  [[nodiscard]] std::span<const RouterId> neighbors(RouterId router) const override {
    return graph_.neighbors(checked(router));
  }
  [[nodiscard]] bool runs(RouterId router, Name handler) const override {
    return !peers(router, handler).empty();
  }
  [[nodiscard]] std::span<const RouterId> peers(RouterId router, Name handler) const override;
  [[nodiscard]] std::uint64_t cache_room(RouterId router) const override {
    return kind_of(router).cache_room;
  }
  [[nodiscard]] bool has_client(RouterId router) const override { return clients_[checked(router)]; }
  [[nodiscard]] double betweenness(RouterId router) const override {
    return scenario_.betweenness()[checked(router)];
  }

  /// Throws if there is no such router.
  [[nodiscard]] RouterId checked(RouterId router) const;

 private:
  /// What the routers with the same settings have in common.
  struct Kind {
    /// For each handler, the hash of its name and its group.
    std::vector<std::pair<std::uint64_t, std::vector<RouterId>*>> handlers;
    std::uint64_t cache_room = 0;
  };

  [[nodiscard]] const Kind& kind_of(RouterId router) const {
    return kinds_[scenario_.routers.kind_of[checked(router)]];
  }

  const Scenario& scenario_;
  const Graph& graph_;
  std::vector<Kind> kinds_;
  /// By the handler's name and group.
  std::map<std::pair<std::string, std::string>, std::vector<RouterId>> groups_;
  std::vector<bool> clients_;
};

}  // namespace litebed::srouter
