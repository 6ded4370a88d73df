#include "handlers/search/designated_cache.hpp"

namespace litebed::handlers {
namespace {

class HashRouting final : public DesignatedCache {
 public:
  explicit HashRouting(const Params& params) : DesignatedCache(kName), local_guide_(*this) {
    const std::string way =
        params.choice("delivery", {"symmetric", "asymmetric", "multicast", "hybrid_am", "hybrid_sm"},
                      "after a miss the response goes back through the cache, straight to the client, or "
                      "straight with a copy to the cache. hybrid_am sends the copy only if its branch is "
                      "short; hybrid_sm takes the cheaper of symmetric and multicast");
    const auto stretch = params.find<Fraction>(
        "max_stretch",
        "for hybrid_am: a branch is short below this share of the network's diameter; else 20%");
    const std::string local = params.choice(
        "local", {"none", "edge", "on_path"},
        "what the first of two caches in the chain is for: the requests that enter here, or all that pass");
    cluster_ = params.get<std::string>("cluster", "",
                                       "the routers that have the same share the objects out among them");
    every_cluster_ =
        params.choice("ask", {"own_cluster", "every_cluster"},
                      "a request tries the cache of its first cluster only, or of each that it enters") ==
        "every_cluster";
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
    return {.group = cluster_, .follows_cache = true, .needs_caches = local_ == Local::none ? 0U : 2U};
  }

  void on_start(Router& router) override {
    DesignatedCache::on_start(router);
    own_cluster_ = &candidates(router.id(), router);
    if (local_ != Local::none) caches_of(router).front()->follow(local_guide_);
    if (stretch_)
      short_branch_ =
          stretch_->value * router.shared("hash_routing.diameter", 0, [&] { return diameter(router); });
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (packet.kind == PacketKind::response && delivery_ != Delivery::symmetric) {
      if (packet.field(kTurned) == 0) turn(packet, router);
      branch_off(packet, router);
    }
    if (kProtocol.delivered(packet, router) != 0) take_copy(packet, router);
    return Verdict::pass;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  enum class Delivery : std::uint8_t { symmetric, asymmetric, multicast, cheaper };
  enum class Local : std::uint8_t { none, edge, on_path };

  static constexpr Name kName = "hash_routing";
  static constexpr Protocol kProtocol{kName};
  static constexpr Name kEntry = "hash_routing.entry";
  static constexpr Name kTurned = "hash_routing.turned";
  /// One field for each copy: the router where it branches off in the upper half, its cache in the lower.
  static constexpr Name kBranch = "hash_routing.branch";

  class LocalGuide final : public litebed::CacheGuide {
   public:
    explicit LocalGuide(HashRouting& owner) : owner_(owner) {}
    bool may_serve(const Packet& request, Router& router) override { return may_store(request, router); }
    bool may_store(const Packet& packet, Router& router) override {
      return !owner_.is_mine(packet, router) &&
             (owner_.local_ == Local::on_path || packet.field(kEntry, router.id()) == router.id());
    }

   private:
    HashRouting& owner_;
  };

  static double diameter(Router& router) {
    double longest = 0;
    for (RouterId to = 0; to < router.network().routers(); ++to) {
      for (RouterId from = 0; from < router.network().routers(); ++from)
        longest = std::max(longest, router.distance(from, to));
    }
    return longest;
  }

  /// Each run of as many objects as there are caches goes round them from a random start. So the load is
  /// even, and has nothing to do with how objects are dealt to origins.
  static RouterId hash_to(const std::vector<RouterId>& caches, ObjectId object) {
    return caches[(object + Random(0, object / caches.size(), kName).below(caches.size())) % caches.size()];
  }

  RouterId designate(ObjectId object, Router& /*router*/) override { return hash_to(*own_cluster_, object); }

  bool is_mine(const Packet& packet, Router& router) override {
    return every_cluster_ ? designate(packet.object, router) == router.id()
                          : DesignatedCache::is_mine(packet, router);
  }

  void steer(Packet& request, Router& router) {
    if (request.field(kEntry, -1) < 0) request.set_field(kEntry, router.id());
    if (!is_at_large(request, router)) return;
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

  /// The last router on the response's way up to which that is also a way to the cache.
  static RouterId fork_toward(RouterId cache, const Packet& response, Router& router) {
    RouterId fork = router.id();
    double left = router.distance(cache);
    for (auto hop = response.path.rbegin();
         hop != response.path.rend() && router.distance(hop->router, cache) <= --left; ++hop) {
      if (kProtocol.runs_at(hop->router, router)) fork = hop->router;
    }
    return fork;
  }

  void turn(Packet& response, Router& router) const {
    response.set_field(kTurned, 1);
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

  static void branch_off(const Packet& response, Router& router) {
    for (const HeaderField& field : response.fields) {
      if (field.key != kBranch.hash() || field.value >> 32 != router.id()) continue;
      Packet copy = kProtocol.message(1, static_cast<RouterId>(field.value));
      copy.object = response.object;
      copy.size = response.size;
      router.send(copy);
      count_measured(response, "hash_routing.copies", router);
    }
  }

  /// The cache is offered it as a response that nobody waits for.
  static void take_copy(const Packet& copy, Router& router) {
    Packet response;
    response.kind = PacketKind::response;
    response.object = copy.object;
    response.size = copy.size;
    response.destination = router.id();
    response.set_field(kCache, router.id());
    router.send(response);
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
    "Each object belongs to one cache, which all its requests visit and which alone stores it.",
    "L. Saino, I. Psaras and G. Pavlou, \"Hash-routing Schemes for Information-Centric Networking\"")

}  // namespace litebed::handlers
