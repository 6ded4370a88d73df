// The handlers end_to_end_re and network_wide_re.
#include <map>

#include <litebed/cache.hpp>
#include <litebed/handler.hpp>

#include "handlers/papers.hpp"

namespace litebed::handlers {
namespace {

/// An LRU set of objects, whose sizes together never exceed the capacity.
class RecentObjects {
 public:
  explicit RecentObjects(Bytes capacity = {}) : free_(capacity.count), capacity_(capacity.count) {}

  /// Marks the object as used. Returns whether it is in the set.
  bool refresh(ObjectId object) {
    const auto found = last_use_.find(object);
    if (found == last_use_.end()) return false;
    by_last_use_.erase(found->second);
    by_last_use_[found->second = ++clock_] = object;
    return true;
  }

  void insert(ObjectId object, const Catalog& catalog) {
    const std::uint64_t size = catalog.size(object).count;
    if (size > capacity_ || refresh(object)) return;
    for (; free_ < size; by_last_use_.erase(by_last_use_.begin())) {
      free_ += catalog.size(by_last_use_.begin()->second).count;
      last_use_.erase(by_last_use_.begin()->second);
    }
    free_ -= size;
    by_last_use_[last_use_[object] = ++clock_] = object;
  }

  void transfer(State& state) { state(last_use_, by_last_use_, clock_, free_, capacity_); }

 private:
  std::map<ObjectId, std::uint64_t> last_use_;
  std::map<std::uint64_t, ObjectId> by_last_use_;
  std::uint64_t clock_ = 0;
  std::uint64_t free_;
  std::uint64_t capacity_;
};

/// Redundancy elimination: an object that a router downstream still has crosses the network as a shim, a
/// short reference to it.
///
/// 1. Every request goes to its origin. The first router on the way that remembers the object names itself in
///    the request as the decoder.
/// 2. If there is a decoder, the origin's router shrinks the response to a shim.
/// 3. The decoder restores the response to its full size.
/// 4. The router that is responsible for an object remembers it whenever it passes in full. A derived class
///    says which router that is.
///
/// A client always gets the full object, and no request counts as a hit.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 4.4.
class Elimination : public Handler {
 public:
  Elimination(const Params& params, bool from_server)
      : shim_(params.get("shim", Bytes{32},
                         "the size of a shim, the short reference that is sent in place of an object")),
        from_server_(from_server) {}

  void on_start(Router& router) override {
    if (!caches_of(router).empty())
      throw std::invalid_argument(
          "it cannot share a chain with a cache, whose hits would count as its savings");
  }

  Verdict on_packet(Packet& packet, Router& router) final {
    if (packet.kind == PacketKind::request && packet.field(kDecoder, -1) < 0) {
      RecentObjects* store = store_for(packet.object, packet.source, router);
      if (store != nullptr && store->refresh(packet.object)) packet.set_field(kDecoder, router.id());
    }
    if (packet.kind == PacketKind::response) on_response(packet, router);
    return Verdict::pass;
  }

  void report(Report& report, Router& /*router*/) final {
    report.mean("redundancy.removed", removed_, bytes_);
    report.mean("redundancy.external_reduction", from_server_ ? removed_ : 0, bytes_);
  }

  bool transfer(State& state) final {
    state(stores_, bytes_, removed_);
    return true;
  }

 protected:
  /// The store that remembers this object for this client, or null if this router is not responsible.
  virtual RecentObjects* store_for(ObjectId object, RouterId client, Router& router) = 0;

  std::vector<RecentObjects> stores_;

 private:
  static constexpr Name kDecoder = "redundancy.decoder";

  void on_response(Packet& response, Router& router) {
    const Bytes whole = router.catalog().size(response.object);
    const std::int64_t decoder = response.field(kDecoder, -1);
    if (response.hops == 0) {
      if (decoder >= 0) response.resize(std::min(shim_, whole));
      bytes_ += response.measured() ? static_cast<double>(whole.count) : 0;
      removed_ += response.measured() ? static_cast<double>(whole.count - response.size.count) : 0;
    }
    if (decoder == router.id()) response.resize(whole);
    if (response.size != whole && response.destination == router.id())
      throw std::runtime_error(
          "a shim has reached its client: a search took the response past the router that was to restore it");
    if (RecentObjects* store = store_for(response.object, response.destination, router);
        store != nullptr && response.size == whole)
      store->insert(response.object, router.catalog());
  }

  Bytes shim_;
  bool from_server_;
  /// The full size of the measured responses that started here, and the bytes that shims saved.
  double bytes_ = 0;
  double removed_ = 0;
};

/// Elimination in which the client's own router remembers and restores all its objects.
class EndToEnd final : public Elimination {
 public:
  explicit EndToEnd(const Params& params) : Elimination(params, true) {
    stores_.emplace_back(params.require<Bytes>(
        "memory", "each client's memory for the objects that it received most recently"));
  }

  void on_start(Router& router) override {
    Elimination::on_start(router);
    for (const RouterId origin : router.catalog().origins()) {
      if (!router.network().runs(origin, "end_to_end_re"))
        throw std::invalid_argument("the origins' routers have to run it too");
    }
  }

 private:
  RecentObjects* store_for(ObjectId /*object*/, RouterId client, Router& router) override {
    return client == router.id() ? &stores_.front() : nullptr;
  }
};

/// Elimination in which a manifest divides the objects of each path from an origin to a client among the
/// routers on it. An object hashes to a number from 0 to 1, and each router is responsible for a range of
/// those.
class NetworkWide final : public Elimination {
 public:
  explicit NetworkWide(const Params& params) : Elimination(params, false) {
    params.each(
        "manifest", "the paths, and the range of objects on each, that this router restores from shims",
        [this](const Params& entry) {
          const RouterId origin =
              entry.require<RouterName>("origin", "the origin's router, where the path starts").id;
          const RouterId client =
              entry.require<RouterName>("client", "the client's router, where the path ends").id;
          const Share share{
              entry
                  .require<Fraction>("from",
                                     "the start of the range of object hashes, which lie between 0 and 1")
                  .value,
              entry.require<Fraction>("to", "the end of that range, not included").value, stores_.size()};
          if (share.to < share.from) entry.refuse("to", "at least \"from\"");
          if (!shares_.try_emplace({origin, client}, share).second)
            entry.refuse("client", "one entry for each origin and client");
          stores_.emplace_back(entry.require<Bytes>("capacity", "the memory for this entry alone"));
        });
  }

  void on_start(Router& router) override {
    Elimination::on_start(router);
    for (const auto& [path, share] : shares_) {
      if (!router.network().runs(path.first, "network_wide_re"))
        throw std::invalid_argument("the origins' routers have to run it too");
    }
  }

 private:
  struct Share {
    double from;
    double to;
    std::size_t store;
  };

  RecentObjects* store_for(ObjectId object, RouterId client, Router& router) override {
    const auto share = shares_.find({router.nearest_origin(client, object), client});
    const double hash = Random(client, object, "manifest").uniform();
    return share != shares_.end() && share->second.from <= hash && hash < share->second.to
               ? &stores_[share->second.store]
               : nullptr;
  }

  std::map<std::pair<RouterId, RouterId>, Share> shares_;
};

}  // namespace

LITEBED_HANDLER(EndToEnd, "end_to_end_re",
                "Redundancy elimination between origin and client: an object that the client received "
                "recently is sent as a shim, a short reference to it.",
                LITEBED_WANG ", 4.4")
LITEBED_HANDLER(NetworkWide, "network_wide_re",
                "Redundancy elimination inside the network. A manifest says which router restores which "
                "objects; `litebed optimize manifest` writes one.",
                LITEBED_WANG ", 4.4")

}  // namespace litebed::handlers
