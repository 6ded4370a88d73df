#include "handlers/id_map.hpp"
#include "handlers/papers.hpp"
#include "handlers/routing/embedding.hpp"
#include "handlers/routing/key_fields.hpp"

namespace litebed::handlers {
namespace {

/// Forwards applications' packets by coordinates, in place of the routing table.
///
/// 1. At the start, an Embedding of a spanning tree gives each router a coordinate.
/// 2. A packet's target is its destination's coordinate or, if it carries a key, a point that the key hashes
///    to.
/// 3. Each router forwards it to the neighbor nearest to the target, over any link, also one outside the
///    tree.
/// 4. A packet with a key ends at the router that is responsible for that key, which counts it as stored.
///
/// Coordinates never change, even if links fail.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.2 and 6.3.
class GreedyRouting final : public Handler {
 public:
  explicit GreedyRouting(const Params& params)
      : kind_(params.choice("embedding", {"kleinberg", "prefix", "prefix_s"},
                            "the kind of coordinates: points in the hyperbolic plane (kleinberg), or bit "
                            "strings. With prefix_s, every router stores keys")),
        tree_(SpanningTree::kind_from(params)),
        topology_aware_(params.choice("keys", {"plain", "topology_aware"},
                                      "whether keys are spread over subtrees in proportion to the subtrees' "
                                      "sizes (topology_aware)") != "plain") {
    if (topology_aware_ && kind_ == "kleinberg")
      params.refuse("keys", "plain, since the embedding is kleinberg");
  }

  [[nodiscard]] Traits traits() const override {
    return {.group = kind_ + std::to_string(static_cast<int>(tree_)) + (topology_aware_ ? "aware" : ""),
            .everywhere = true};
  }

  void on_start(Router& router) override {
    embedding_ = kind_ == "kleinberg"
                     ? &hyperbolic_embedding(router, tree_)
                     : &prefix_embedding(router, tree_, kind_ == "prefix_s", topology_aware_);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind != PacketKind::data || packet.next_hop != kNoRouter) return Verdict::pass;
    ++traffic_;
    const auto key = static_cast<std::uint64_t>(packet.field(kKeyField));
    const RouterId next = key != 0 ? embedding_->toward_key(router.network(), router.id(), key)
                                   : next_toward(packet.destination, router);
    if (next != router.id()) {
      packet.next_hop = next;
    } else if (key != 0) {
      ++stored_;
      packet.destination = router.id();
      packet.set_field(kKeyFoundField, 1);
    } else if (packet.destination != router.id()) {
      throw std::logic_error("no neighbor is nearer to router " + router.network().vid(packet.destination));
    }
    return Verdict::pass;
  }

  void report(Report& report, Router& /*router*/) override {
    report.add("greedy.stored", stored_);
    report.add("greedy.traffic", traffic_);
    report.peak("greedy.most_stored", static_cast<double>(stored_));
    report.peak("greedy.most_traffic", static_cast<double>(traffic_));
  }

  bool transfer(State& state) override {
    state(stored_, traffic_);
    return true;
  }

 private:
  RouterId next_toward(RouterId destination, const Router& router) {
    const auto [known, is_new] = next_hops_.try_emplace(destination);
    if (is_new) known.value() = embedding_->toward_router(router.network(), router.id(), destination);
    return known->second;
  }

  std::string kind_;
  SpanningTree::Kind tree_;
  bool topology_aware_;
  const Embedding* embedding_ = nullptr;
  IdMap<RouterId, RouterId> next_hops_;
  std::int64_t stored_ = 0;
  std::int64_t traffic_ = 0;
};

}  // namespace

LITEBED_HANDLER(GreedyRouting, "greedy_routing",
                "Gives each router a coordinate, and forwards applications' packets to the neighbor whose "
                "coordinate is nearest to that of their destination or key.",
                LITEBED_WANG ", 5.2 and 6.3")

}  // namespace litebed::handlers
