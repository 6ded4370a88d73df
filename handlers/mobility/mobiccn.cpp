#include "handlers/mobility/identity.hpp"
#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"
#include "handlers/routing/embedding.hpp"

namespace litebed::handlers::mobility {
namespace {

/// The thesis lets stale entries expire. Until then they would swallow the interests of anyone on the old
/// branch, so here an update that changes an entry also revokes those below it.
class MobiCcn final : public MobilityScheme {
 public:
  explicit MobiCcn(const Params& params)
      : MobilityScheme("mobiccn"),
        tree_(SpanningTree::kind_from(params)),
        refresh_(params.get<Time>("refresh", std::chrono::seconds(1),
                                  "between an edge router's updates; an entry lasts for three")) {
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

  /// This router itself if it is the name's host.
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
    // Each hop is a message of its own, which is only passing at its sender.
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
                "Mobility by greedy routing: a name hashes to a host router, and a signed update leaves a "
                "trail from there to the end point.",
                LITEBED_WANG ", 5.2")

}  // namespace litebed::handlers::mobility
