#include <set>

#include <litebed/handler.hpp>

#include "handlers/protocol.hpp"
#include "handlers/routing/link_state_database.hpp"

namespace litebed::handlers {
namespace {

using namespace std::chrono_literals;

/// A link-state routing protocol like OSPF on point-to-point links. It learns of others only by packet.
///
/// 1. Every `hello`, a router greets its neighbors. A neighbor is adjacent from its first greeting until it
///    has been silent for `dead`, or with `carrier` until the link goes down.
/// 2. When its adjacencies or their costs change, a router makes a new Advertisement.
/// 3. A router passes each new advertisement to its other adjacent neighbors, and all that it has to one that
///    is new or has restarted. What is not acknowledged is sent again after the next greeting but one.
/// 4. It sets its routes by the cheapest paths in its LinkStateDatabase.
///
/// Steps 2 to 4 are done together, `delay` after the first cause. There are no areas, and nothing ages.
/// Source: J. Moy, "OSPF Version 2", RFC 2328.
class LinkState final : public Handler {
 public:
  explicit LinkState(const Params& params)
      : hello_(params.get<Time>("hello", 1s, "the time between greetings")),
        dead_(params
                  .find<Time>("dead",
                              "the silence after which a neighbor is given up; by default four times `hello`")
                  .value_or(4 * hello_)),
        delay_(params.get<Time>(
            "delay", 10ms, "how long a router collects news before it floods them and computes its routes")),
        carrier_(
            params.get("carrier", true, "whether a router notices at once that a link of its own is down")) {
    if (hello_ == Time::zero()) params.refuse("hello", "a time above 0");
    if (dead_ <= hello_) params.refuse("dead", "a time above `hello`");
    if (delay_ == Time::zero()) params.refuse("delay", "a time above 0");
  }

  [[nodiscard]] Traits traits() const override {
    return {.period = {{"hello", hello_}}, .replaces_routing = true};
  }

  void on_start(Router& router) override {
    started_ = router.now();
    on_timer(kHelloTimer, router);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    const std::int64_t type = kProtocol.delivered(packet, router);
    if (type == 0) return Verdict::pass;
    hear(packet.source, Time(packet.field(kStarted)), router);
    if (type != kHello) {
      std::vector<Advertisement> advertisements;
      State::loading_from({reinterpret_cast<const char*>(packet.payload.data()), packet.payload.size()})(
          advertisements);
      type == kUpdate ? on_update(packet.source, advertisements, router)
                      : settle(packet.source, advertisements);
    }
    return Verdict::consume;
  }

  void on_timer(std::uint64_t tag, Router& router) override {
    if (tag == kFlushTimer) return flush(router);
    std::erase_if(adjacent_, [&](const auto& entry) { return router.now() - entry.second.heard >= dead_; });
    for (const RouterId neighbor : router.neighbors()) {
      if (!carrier_ || router.link_use(neighbor).up) send(kHello, neighbor, {}, router);
    }
    bool has_news = own_links(router) != database_[router.id()].links;
    for (auto& [neighbor, adjacency] : adjacent_) {
      for (const auto& [origin, sent] : adjacency.unacknowledged) {
        if (router.now() - sent >= hello_) adjacency.to_send.insert(origin);
      }
      has_news |= !adjacency.to_send.empty();
    }
    if (has_news) flush_soon(router);
    router.set_timer(hello_, kHelloTimer);
  }

  void on_link_change(RouterId neighbor, bool up, Router& router) override {
    if (!carrier_) return;
    if (up) return send(kHello, neighbor, {}, router);
    if (adjacent_.erase(neighbor) > 0) flush_soon(router);
  }

  bool transfer(State& state) override {
    state(started_, adjacent_, database_, is_flush_due_, has_changed_);
    return true;
  }

 private:
  enum Message : std::int64_t { kHello = 1, kUpdate, kAcknowledgment };
  enum Timer : std::uint64_t { kHelloTimer, kFlushTimer };

  static constexpr Protocol kProtocol{"link_state"};
  static constexpr Name kStarted = "link_state.started";

  struct Adjacency {
    Time heard{};
    /// When the neighbor's handler started, which shows a restart.
    Time started{};
    /// By their origin: the advertisements to send at the next flush, and when those that it has not
    /// confirmed were sent.
    std::set<RouterId> to_send{};
    std::map<RouterId, Time> unacknowledged{};

    void transfer(State& state) { state(heard, started, to_send, unacknowledged); }
  };

  void hear(RouterId neighbor, Time started, Router& router) {
    const auto [entry, is_new] = adjacent_.try_emplace(neighbor);
    Adjacency& adjacency = entry->second;
    adjacency.heard = router.now();
    if (std::exchange(adjacency.started, started) == started && !is_new) return;
    for (const auto& [origin, advertisement] : database_.all()) adjacency.to_send.insert(origin);
    flush_soon(router);
  }

  void on_update(RouterId from, std::vector<Advertisement>& advertisements, Router& router) {
    for (Advertisement& advertisement : advertisements) {
      const Time known = database_[advertisement.origin].made;
      if (advertisement.made > known) install(advertisement, router);
      // The sender has an outdated one, as when it has been cut off.
      if (advertisement.made < known) adjacent_[from].to_send.insert(advertisement.origin);
      advertisement.links.clear();
    }
    settle(from, advertisements);
    if (!adjacent_[from].to_send.empty()) flush_soon(router);
    send(kAcknowledgment, from, advertisements, router);
  }

  /// The neighbor has shown that it has these.
  void settle(RouterId neighbor, const std::vector<Advertisement>& advertisements) {
    for (const Advertisement& advertisement : advertisements) {
      if (advertisement.made != database_[advertisement.origin].made) continue;
      adjacent_[neighbor].to_send.erase(advertisement.origin);
      adjacent_[neighbor].unacknowledged.erase(advertisement.origin);
    }
  }

  void install(const Advertisement& advertisement, Router& router) {
    database_.install(advertisement);
    for (auto& [neighbor, adjacency] : adjacent_) adjacency.to_send.insert(advertisement.origin);
    has_changed_ = true;
    flush_soon(router);
  }

  void flush_soon(Router& router) {
    if (!std::exchange(is_flush_due_, true)) router.set_timer(delay_, kFlushTimer);
  }

  void flush(Router& router) {
    if (auto links = own_links(router); links != database_[router.id()].links) {
      install({router.id(), router.now(), std::move(links)}, router);
      router.count("link_state.advertisements");
    }
    for (auto& [neighbor, adjacency] : adjacent_) send_updates(neighbor, adjacency, router);
    if (std::exchange(has_changed_, false)) set_routes(router);
    is_flush_due_ = false;
  }

  [[nodiscard]] std::vector<Advertisement::Link> own_links(const Router& router) const {
    std::vector<Advertisement::Link> links;
    for (const auto& [neighbor, adjacency] : adjacent_) {
      if (const LinkUse use = router.link_use(neighbor); use.up || !carrier_)
        links.push_back({neighbor, use.cost});
    }
    return links;
  }

  /// As many go into one packet as keep it near the size of an Ethernet frame.
  void send_updates(RouterId neighbor, Adjacency& adjacency, Router& router) const {
    constexpr std::size_t kEntriesPerPacket = 100;
    std::vector<Advertisement> batch;
    std::size_t entries = 0;
    for (const RouterId origin : std::exchange(adjacency.to_send, {})) {
      adjacency.unacknowledged[origin] = router.now();
      entries += 1 + batch.emplace_back(database_[origin]).links.size();
      if (entries < kEntriesPerPacket) continue;
      send(kUpdate, neighbor, std::exchange(batch, {}), router);
      entries = 0;
    }
    if (!batch.empty()) send(kUpdate, neighbor, std::move(batch), router);
  }

  void send(Message type, RouterId neighbor, std::vector<Advertisement> advertisements,
            Router& router) const {
    Packet message = kProtocol.message(type);
    message.set_field(kStarted, started_.count());
    if (type != kHello) {
      std::string bytes;
      State::saving_to(bytes)(advertisements);
      append_payload(message, std::vector(bytes.begin(), bytes.end()));
    }
    Protocol::send_to_neighbor(message, neighbor, router);
  }

  void set_routes(Router& router) const {
    const std::vector<RouterId> next_hops = database_.next_hops_from(router.id(), router.network().routers());
    for (const auto& [destination, advertisement] : database_.all()) {
      if (destination != router.id()) router.set_route(destination, next_hops[destination]);
    }
    router.count("link_state.computations");
  }

  Time hello_;
  Time dead_;
  Time delay_;
  bool carrier_;
  Time started_{};
  std::map<RouterId, Adjacency> adjacent_;
  LinkStateDatabase database_;
  bool is_flush_due_ = false;
  /// The database has changed since the routes were set.
  bool has_changed_ = false;
};

}  // namespace

LITEBED_HANDLER(
    LinkState, "link_state",
    "A routing protocol like OSPF: routers greet their neighbors, flood what they hear, and set their own "
    "routes by routing.metric. It needs routing.use to be none.",
    "J. Moy, \"OSPF Version 2\", RFC 2328")

}  // namespace litebed::handlers
