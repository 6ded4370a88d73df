// The read-only facts that every router knows.
#pragma once

#include <algorithm>
#include <span>
#include <string>

#include <litebed/packet.hpp>

namespace litebed {

/// A router's IPv4 address for real programs and in captures, in host byte order. The first is 10.0.0.1.
constexpr std::uint32_t address_of(RouterId router) { return (10U << 24) + 1 + router; }

/// The topology, and what the job runs at each router. It is the same at every router, and never changes.
class Network {
 public:
  virtual ~Network() = default;

  /// The run's seed. A Random made from it gives every router the same numbers.
  [[nodiscard]] virtual std::uint64_t seed() const = 0;
  [[nodiscard]] virtual std::size_t routers() const = 0;
  /// A router's VID (virtual id) is its name in the topology.
  [[nodiscard]] virtual const std::string& vid(RouterId router) const = 0;
  /// kNoRouter if there is none of that name.
  [[nodiscard]] virtual RouterId find(std::string_view vid) const = 0;
  /// In ascending order, whether or not the links to them are up.
  [[nodiscard]] virtual std::span<const RouterId> neighbors(RouterId router) const = 0;
  /// Whether the job puts a handler of this name in that router's chain.
  [[nodiscard]] virtual bool runs(RouterId router, Name handler) const = 0;
  /// All routers that run the handler in the same Traits::group as this one, itself included, in ascending
  /// order. None if it does not run it.
  [[nodiscard]] virtual std::span<const RouterId> peers(RouterId router, Name handler) const = 0;
  /// The total capacity of the router's caches, in their own unit; 0 if it has none.
  [[nodiscard]] virtual std::uint64_t cache_room(RouterId router) const = 0;
  [[nodiscard]] virtual bool has_client(RouterId router) const = 0;
  /// Over ordered pairs of other routers, the share of their fewest-hop paths that pass this one.
  [[nodiscard]] virtual double betweenness(RouterId router) const = 0;
};

/// The job's objects, and the origin servers that have them. It is the same at every router, and never
/// changes. With `content.segment`, each segment is an object here, since that is what travels and is cached.
class Catalog {
 public:
  struct SizeSummary {
    Bytes least;
    Bytes most;
    double mean = 0;
  };

  virtual ~Catalog() = default;

  [[nodiscard]] virtual std::size_t objects() const = 0;
  [[nodiscard]] virtual std::string name(ObjectId object) const = 0;
  [[nodiscard]] virtual Bytes size(ObjectId object) const = 0;
  /// The routers that have an origin server.
  [[nodiscard]] virtual const std::vector<RouterId>& origins() const = 0;
  /// At least one. A request is addressed to Router::nearest_origin.
  [[nodiscard]] virtual std::span<const RouterId> origins_of(ObjectId object) const = 0;
  [[nodiscard]] RouterId origin(ObjectId object) const { return origins_of(object).front(); }
  /// The object's share of all requests.
  [[nodiscard]] virtual double popularity(ObjectId object) const = 0;

  /// The catalog of the objects before they were cut into segments; without segments, this one.
  [[nodiscard]] virtual const Catalog& whole() const { return *this; }
  /// The id in whole() of the object that a segment is part of. An object's segments have consecutive ids.
  [[nodiscard]] virtual ObjectId whole_of(ObjectId segment) const { return segment; }

  /// How long a copy may be served, counted from Packet::produced; kNever if there is no limit.
  [[nodiscard]] virtual Time freshness() const { return kNever; }
  /// Whether copies expire or objects change, so that a cache has to keep Packet::produced.
  [[nodiscard]] virtual bool copies_age() const { return false; }

  /// False if the catalog is too large for a table of all objects, or for a loop over them. They are then
  /// numbered from the most popular down.
  [[nodiscard]] virtual bool has_tables() const { return true; }
  /// Of all objects; without tables, of the first million. It may take a loop over them, so keep the result.
  [[nodiscard]] virtual SizeSummary sizes() const {
    const std::size_t count = has_tables() ? objects() : std::min<std::size_t>(objects(), 1'000'000);
    if (count == 0) return {};
    SizeSummary summary{size(0), size(0)};
    for (ObjectId object = 0; object < count; ++object) {
      const Bytes own = size(object);
      summary = {std::min(summary.least, own), std::max(summary.most, own),
                 summary.mean + static_cast<double>(own.count)};
    }
    summary.mean /= static_cast<double>(count);
    return summary;
  }
};

}  // namespace litebed
