#include "handlers/search/designated_cache.hpp"

namespace litebed::handlers {
namespace {

/// Hash routing: the caches of a cluster act as one, with each object assigned to one of them.
///
/// 1. The first router with the handler hashes the object to a cache of its cluster, and sends the request
///    there. With `every_cluster`, so does each further cluster that the request enters.
/// 2. On a miss, the request goes on to the origin.
/// 3. The response returns by `delivery`: back through that cache (symmetric), on the shortest path
///    (asymmetric), or on the shortest path with a copy that branches off to the cache (multicast).
/// 4. hybrid_am sends that copy only if its branch is short. hybrid_sm takes symmetric or multicast,
///    whichever crosses fewer links.
///
/// Only the assigned cache looks up or stores an object. With `local`, an earlier cache in the chain serves
/// the objects that are assigned to other routers.
/// Source: L. Saino, I. Psaras and G. Pavlou, "Hash-routing Schemes for Information-Centric Networking".
class HashRouting final : public DesignatedCache {
 public:
  explicit HashRouting(const Params& params) : DesignatedCache(kName), local_guide_(*this) {
    const std::string way = params.choice(
        "delivery", {"symmetric", "asymmetric", "multicast", "hybrid_am", "hybrid_sm"},
        "how the response returns after a miss: through the object's cache (symmetric), directly to the "
        "client (asymmetric), or directly with a copy to the cache (multicast). hybrid_am sends the copy "
        "only if its branch is short; hybrid_sm uses symmetric or multicast, whichever crosses fewer links");
    const auto stretch = params.find<Fraction>("max_stretch",
                                               "for hybrid_am: a branch is short if it is below this share "
                                               "of the network's diameter; by default 20%");
    const std::string local =
        params.choice("local", {"none", "edge", "on_path"},
                      "with two caches in the chain, which requests the first serves as a local cache: those "
                      "that enter the network here (edge), or all that pass (on_path)");
    cluster_ = params.get<std::string>(
        "cluster", "", "routers with the same cluster name divide the objects among their caches");
    every_cluster_ = params.choice("ask", {"own_cluster", "every_cluster"},
                                   "whether a request tries the object's cache only in its first cluster, or "
                                   "in every cluster that it enters") == "every_cluster";
    if (stretch && way != "hybrid_am")
      params.refuse("max_stretch", "no value, unless the delivery is hybrid_am");
    delivery_ = way == "symmetric"    ? Delivery::symmetric
                : way == "asymmetric" ? Delivery::asymmetric
                : way == "hybrid_sm"  ? Delivery::cheaper
                                      : Delivery::multicast;
    if (way == "hybrid_am") stretch_ = stretch.value_or(Fraction{0.2});
    local_ = local == "none" ? Local::none : local == "edge" ? Local::edge : Local::on_path;
  }

  [[nodiscard]] Traits traits() const override {
    return {.group = cluster_,
            .follows_cache = true,
            .needs_caches = local_ == Local::none ? 0U : 2U,
            .relays_everywhere = delivery_ != Delivery::symmetric};
  }

  void on_start(Router& router) override {
    if (stretch_)
      short_branch_ =
          stretch_->value * router.shared("hash_routing.diameter", 0, [&] { return diameter(router); });
    if (!kProtocol.runs_at(router.id(), router)) return;
    DesignatedCache::on_start(router);
    own_cluster_ = &candidates(router.id(), router);
    if (local_ != Local::none) caches_of(router).front()->follow(local_guide_);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request && !is_relay()) steer(packet, router);
    if (packet.kind == PacketKind::response) {
      if (delivery_ != Delivery::symmetric && packet.field(kPathChosen) == 0)
        choose_return_path(packet, router);
      send_copies(packet, router);
    }
    return Verdict::pass;
  }

  void report(Report& report, Router& router) override {
    const Network& network = router.network();
    if (is_relay() || network.peers(router.id(), kName).front() != router.id()) return;
    for (RouterId client = 0; client < network.routers(); ++client) {
      const auto neighbors = network.neighbors(client);
      const bool is_steered =
          network.runs(client, kName) || (neighbors.size() == 1 && network.runs(neighbors.front(), kName));
      if (!network.has_client(client) || is_steered) continue;
      return report.warn("the client at " + network.vid(client) +
                         " heads for the origin until it meets a router with hash_routing, and may "
                         "meet none; to steer requests from the start, run hash_routing at the clients' "
                         "routers too, with no cache");
    }
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  enum class Delivery : std::uint8_t { symmetric, asymmetric, multicast, cheaper };
  enum class Local : std::uint8_t { none, edge, on_path };

  static constexpr Name kName = "hash_routing";
  static constexpr Protocol kProtocol{kName};
  static constexpr Name kEntry = "hash_routing.entry";
  static constexpr Name kPathChosen = "hash_routing.turned";
  static constexpr Name kCopy = "hash_routing.copy";
  /// One field for each copy: the router where it branches off in the upper half, its cache in the lower.
  static constexpr Name kBranch = "hash_routing.branch";

  /// Restricts the local cache to objects assigned elsewhere, and with `edge` to requests that entered at
  /// this router.
  class LocalGuide final : public litebed::CacheGuide {
   public:
    explicit LocalGuide(HashRouting& owner) : owner_(owner) {}
    bool may_serve(const Packet& request, Router& router) override { return may_store(request, router); }
    bool may_store(const Packet& packet, Router& router) override {
      return !is_new_copy(packet) && !owner_.is_designated(packet, router) &&
             (owner_.local_ == Local::on_path || packet.field(kEntry, router.id()) == router.id());
    }

   private:
    HashRouting& owner_;
  };

  /// A relay is the instance at a router to which the job does not give the handler. It only reroutes
  /// responses and sends their copies.
  [[nodiscard]] bool is_relay() const { return own_cluster_ == nullptr; }

  /// Whether the packet is a multicast copy made here, whose original this router's caches have just seen.
  static bool is_new_copy(const Packet& packet) { return packet.hops == 0 && packet.field(kCopy) != 0; }

  static double diameter(Router& router) {
    double longest = 0;
    for (RouterId to = 0; to < router.network().routers(); ++to) {
      for (RouterId from = 0; from < router.network().routers(); ++from)
        longest = std::max(longest, router.distance(from, to));
    }
    return longest;
  }

  /// With n caches, each block of n consecutive objects is assigned round-robin from a random start. So each
  /// cache gets equally many, regardless of how objects are assigned to origins.
  static RouterId hash_to(const std::vector<RouterId>& caches, ObjectId object) {
    return caches[(object + Random(0, object / caches.size(), kName).below(caches.size())) % caches.size()];
  }

  RouterId designate(ObjectId object, Router& /*router*/) override { return hash_to(*own_cluster_, object); }

  bool is_designated(const Packet& packet, Router& router) override {
    return every_cluster_ ? !is_new_copy(packet) && designate(packet.object, router) == router.id()
                          : DesignatedCache::is_designated(packet, router);
  }

  void steer(Packet& request, Router& router) {
    if (request.field(kEntry, -1) < 0) request.set_field(kEntry, router.id());
    if (!is_free_to_redirect(request, router)) return;
    const RouterId cache = designate(request.object, router);
    if (every_cluster_ ? !on_path(request, cache) : request.field(kCache, -1) < 0)
      send_to(cache, request, router);
  }

  /// The caches that the request has missed, and that the response has yet to reach.
  std::vector<RouterId> waiting_caches(const Packet& response, Router& router) const {
    std::vector<RouterId> caches;
    for (const Hop& hop : response.path) {
      const bool asked = every_cluster_
                             ? kProtocol.runs_at(hop.router, router) &&
                                   hash_to(candidates(hop.router, router), response.object) == hop.router
                             : response.field(kCache, -1) == hop.router;
      if (asked && hop.router != router.id() &&
          std::find(caches.begin(), caches.end(), hop.router) == caches.end())
        caches.push_back(hop.router);
    }
    return caches;
  }

  /// The last router on the response's path that is also on a shortest path to the cache.
  static RouterId fork_toward(RouterId cache, const Packet& response, Router& router) {
    RouterId fork = router.id();
    double left = router.distance(cache);
    for (auto hop = response.path.rbegin();
         hop != response.path.rend() && router.distance(hop->router, cache) <= --left; ++hop) {
      fork = hop->router;
    }
    return fork;
  }

  void choose_return_path(Packet& response, Router& router) const {
    response.set_field(kPathChosen, 1);
    const std::vector<RouterId> caches = waiting_caches(response, router);
    if (caches.empty()) return;
    const std::vector<Hop> retraced = response.path;
    router.take_shortest_path(response);
    if (delivery_ == Delivery::asymmetric) return;
    auto links = static_cast<double>(response.path.size());
    const std::size_t fields = response.fields.size();
    for (const RouterId cache : caches) {
      if (on_path(response, cache) || router.distance(cache) < 0) continue;
      const RouterId fork = fork_toward(cache, response, router);
      const double branch = router.distance(fork, cache);
      if (stretch_ && branch >= short_branch_) continue;
      links += branch;
      response.fields.push_back({kBranch.hash(), std::int64_t{fork} << 32 | cache});
    }
    if (delivery_ == Delivery::cheaper && response.fields.size() > fields &&
        static_cast<double>(retraced.size()) <= links) {
      response.path = retraced;
      response.fields.resize(fields);
    }
  }

  /// Sends the multicast copies that branch off here. A copy is a response that no client waits for.
  static void send_copies(const Packet& response, Router& router) {
    for (const HeaderField& field : response.fields) {
      if (field.key != kBranch.hash() || field.value >> 32 != router.id()) continue;
      Packet copy;
      copy.kind = PacketKind::response;
      copy.destination = static_cast<RouterId>(field.value);
      copy.fields = {{kCache.hash(), copy.destination},
                     {kEntry.hash(), response.field(kEntry)},
                     {kPathChosen.hash(), 1},
                     {kCopy.hash(), 1}};
      copy.object = response.object;
      copy.size = response.size;
      copy.produced = response.produced;
      router.send(copy);
      count_measured(response, "hash_routing.copies", router);
    }
  }

  Delivery delivery_ = Delivery::symmetric;
  Local local_ = Local::none;
  std::optional<Fraction> stretch_;
  double short_branch_ = 0;
  std::string cluster_;
  bool every_cluster_ = false;
  LocalGuide local_guide_;
  const std::vector<RouterId>* own_cluster_ = nullptr;
};

}  // namespace

LITEBED_HANDLER(
    HashRouting, "hash_routing",
    "A hash function assigns each object to one cache. All requests for the object visit that cache, and no "
    "other stores it.",
    "L. Saino, I. Psaras and G. Pavlou, \"Hash-routing Schemes for Information-Centric Networking\"")

}  // namespace litebed::handlers
