#include "handlers/mobility/identity.hpp"
#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"
#include "handlers/routing/embedding.hpp"

namespace litebed::handlers::mobility {
namespace {

/// MobiCCN: mobility by greedy routing on hyperbolic coordinates.
///
/// 1. An end point's name hashes to a point in the plane. The router where greedy routing toward that point
///    ends is the name's host.
/// 2. When the end point attaches, its router checks its signature and sends an update greedily toward the
///    host. Each router on the way records the neighbor that the update came from.
/// 3. An interest also travels greedily toward the host, until it meets such an entry. From there it follows
///    the entries to the end point, and is dropped if they end early.
/// 4. The update is repeated every `refresh`, and an entry expires after three such periods.
///
/// In the thesis, stale entries only expire, and would misdirect interests until then. Here an update that
/// changes an entry also revokes the old branch.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.2.
class MobiCcn final : public MobilityScheme {
 public:
  explicit MobiCcn(const Params& params)
      : MobilityScheme("mobiccn"),
        tree_(SpanningTree::kind_from(params)),
        refresh_(params.get<Time>("refresh", std::chrono::seconds(1),
                                  "the time between the updates from an end point's router; a forwarding "
                                  "entry expires after three times this")) {
    if (refresh_ == Time::zero()) params.refuse("refresh", "a time above 0");
  }

  [[nodiscard]] Traits traits() const override {
    return {.group = std::to_string(static_cast<int>(tree_)),
            .everywhere = true,
            .period = {{"refresh", refresh_}}};
  }

  void on_start(Router& router) override {
    embedding_ = &hyperbolic_embedding(router, tree_);
    router.set_timer(refresh_);
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    for (const auto& [name, attach] : attached_) router.send(message(kUpdate, attach, router.id()));
    router.set_timer(refresh_);
  }

 private:
  enum Type : std::int64_t { kUpdate = 1, kRevoke };
  static constexpr Name kDescending = "mobiccn.descending";

  /// The next hop toward the name's host, or this router if it is the host.
  RouterId toward_host(EndPointName name, const Router& router) {
    const auto [cached, is_new] = next_hops_.try_emplace(name);
    if (is_new)
      cached->second =
          embedding_->toward_key(router.network(), router.id(), static_cast<std::uint64_t>(name));
    return cached->second;
  }

  bool on_attach(const Packet& attach, Router& router) override {
    const bool genuine = Identity::verify(attach, router.id());
    router.count(genuine ? Name("mobiccn.verified") : Name("mobiccn.forged"));
    if (genuine) router.send(message(kUpdate, attach, router.id()));
    return genuine;
  }

  Verdict on_interest(Packet& interest, Router& router) override {
    const auto entry = locations_.find(interest.field(kName));
    if (entry != locations_.end() && entry->second.router != kNoRouter &&
        router.now() - entry->second.updated <= 3 * refresh_) {
      interest.set_field(kDescending, 1);
      return forward(interest, entry->second.router, router);
    }
    return interest.field(kDescending) != 0
               ? Verdict::drop
               : forward(interest, toward_host(interest.field(kName), router), router);
  }

  void on_message(std::int64_t type, Packet& packet, Router& router) override {
    // Each hop is a separate message, which also passes its sender's chain. Only the receiver acts on it.
    if (packet.destination != router.id()) return;
    const Location before = locations_[packet.field(kName)];
    const RouterId toward_user = type == kRevoke ? kNoRouter : packet.source;
    if ((type == kRevoke && before.version == packet.field(kVersion)) ||
        !update_location(packet, toward_user, router))
      return;
    const auto pass_on = [&](Type next_type, RouterId neighbor) {
      Packet next = message(next_type, packet, neighbor);
      if (neighbor != kNoRouter && neighbor != router.id())
        Protocol::send_to_neighbor(next, neighbor, router);
    };
    if (before.router != toward_user) pass_on(kRevoke, before.router);
    if (type == kUpdate) pass_on(kUpdate, toward_host(packet.field(kName), router));
  }

  SpanningTree::Kind tree_;
  Time refresh_;
  const Embedding* embedding_ = nullptr;
  std::map<EndPointName, RouterId> next_hops_;
};

}  // namespace

LITEBED_HANDLER(MobiCcn, "mobiccn",
                "Mobility by greedy routing: an end point's name hashes to a host router, and a signed "
                "update sets up a forwarding path from there to the end point.",
                LITEBED_WANG ", 5.2")

}  // namespace litebed::handlers::mobility
