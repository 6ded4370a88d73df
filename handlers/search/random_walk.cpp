#include "handlers/papers.hpp"
#include "handlers/protocol.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// Random-walk search within a domain: a group of routers that have the same `domain` name.
///
/// 1. A request that misses at its first router in a domain gets a deadline, `ttl` from then.
/// 2. After each miss it waits an exponential time, and moves to a random neighbor in the domain.
/// 3. A `stateful` walk picks only unvisited neighbors, steps back from a dead end, and ends once it has
///    visited the whole domain.
/// 4. At the deadline, or with no neighbor to go to, the request continues toward the origin. A walk also
///    ends at the origin's router.
///
/// A request walks at most once in each domain, and its response skips the walk's loops.
/// Source: G. Domingues et al., "Search and Placement in Tiered Cache Networks", 3.
class RandomWalk final : public Handler {
 public:
  explicit RandomWalk(const Params& params)
      : limit_(params.require<PerObject<Time>>("ttl", "how long a request may walk in this domain")),
        hop_rate_(params.require<double>("hop_rate",
                                         "the mean number of hops a second; each hop waits an exponential "
                                         "time, and then takes the link's delay")),
        stateful_(params.get("stateful", false, "whether a walk avoids the routers that it has visited")),
        domain_name_(params.get<std::string>("domain", "",
                                             "a walk stays among the routers with the same domain name")) {
    if (hop_rate_ <= 0) params.refuse("hop_rate", "a rate above 0");
  }

  [[nodiscard]] Traits traits() const override {
    Time longest = limit_.usual;
    for (const auto& [object, limit] : limit_.exceptions) longest = std::max(longest, limit);
    return {.group = domain_name_, .follows_cache = true, .holds_requests_for = longest};
  }

  void on_start(Router& router) override {
    domain_ = router.network().peers(router.id(), "random_walk");
    std::copy_if(router.neighbors().begin(), router.neighbors().end(), std::back_inserter(neighbors_),
                 [this](RouterId other) { return in_domain(other); });
  }

  Verdict on_packet(Packet& request, Router& router) override {
    if (request.kind != PacketKind::request) return Verdict::pass;
    if (request.field(kDomain, -1) != domain_.front() && !enter(request, router)) return Verdict::pass;
    // Cut any loop out of the path, so that the response does not retrace it.
    request.path.erase(std::find_if(request.path.begin(), request.path.end(),
                                    [&](const Hop& hop) { return hop.router == router.id(); }),
                       request.path.end());
    if (request.destination == router.id()) return Verdict::pass;

    const Time left = Time(request.field(kDeadline)) - router.now();
    const RouterId next = left > Time::zero() ? pick_neighbor(request, router) : kNoRouter;
    if (next == kNoRouter) {
      leave(request, router);
      return Verdict::pass;
    }
    const double seconds = router.random().exponential(hop_rate_);
    const bool in_time = seconds < to_seconds(left);
    if (in_time) {
      request.next_hop = next;
      request.searching = true;
      count_measured(request, "random_walk.hops", router);
    } else {
      leave(request, router);
    }
    router.resume(request, Verdict::pass, in_time ? from_seconds(seconds) : left);
    return Verdict::hold;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  static constexpr Name kDomain = "random_walk.domain";
  static constexpr Name kDeadline = "random_walk.deadline";
  /// One field for each router that a stateful walk has been at.
  static constexpr Name kVisited = "random_walk.visited";
  static constexpr std::int64_t kOver = -1;

  [[nodiscard]] bool in_domain(RouterId other) const {
    return std::binary_search(domain_.begin(), domain_.end(), other);
  }

  /// Starts a walk and returns true, unless the request is being redirected or has been in this domain
  /// before.
  bool enter(Packet& request, Router& router) const {
    if (!Detour::is_free(request) || std::any_of(request.path.begin(), request.path.end(),
                                                 [this](const Hop& hop) { return in_domain(hop.router); }))
      return false;
    request.set_field(kDomain, domain_.front());
    request.set_field(kDeadline, (router.now() + limit_[request.object]).count());
    count_measured(request, "random_walk.walks", router);
    return true;
  }

  static bool has_visited(const Packet& request, RouterId router) {
    return std::any_of(request.fields.begin(), request.fields.end(), [router](const HeaderField& field) {
      return field.key == kVisited.hash() && field.value == router;
    });
  }

  RouterId pick_neighbor(Packet& request, Router& router) {
    if (stateful_ && !has_visited(request, router.id()))
      request.fields.push_back({kVisited.hash(), router.id()});
    candidates_.clear();
    for (const RouterId other : neighbors_) {
      if (router.link_use(other).up && !(stateful_ && has_visited(request, other)))
        candidates_.push_back(other);
    }
    if (!candidates_.empty()) return candidates_[router.random().below(candidates_.size())];
    // At a dead end, step back unless the whole domain has been visited.
    const RouterId back = request.path.empty() ? kNoRouter : request.path.back().router;
    const auto visited = [&](RouterId other) { return has_visited(request, other); };
    return in_domain(back) && router.link_use(back).up &&
                   !std::all_of(domain_.begin(), domain_.end(), visited)
               ? back
               : kNoRouter;
  }

  /// Ends the walk. The request stays marked as searching until it leaves the domain, so that it increments
  /// no reinforced counter there.
  void leave(Packet& request, Router& router) const {
    if (request.field(kDeadline) != kOver) count_measured(request, "random_walk.given_up", router);
    request.set_field(kDeadline, kOver);
    const auto choices = router.next_hops(router.id(), request.destination);
    if (choices.empty()) return;
    request.next_hop = choices[router.random().below(choices.size())];
    request.searching = in_domain(request.next_hop);
  }

  PerObject<Time> limit_;
  double hop_rate_;
  bool stateful_;
  std::string domain_name_;
  std::span<const RouterId> domain_;
  /// The neighbors in the domain.
  std::vector<RouterId> neighbors_;
  std::vector<RouterId> candidates_;
};

}  // namespace

LITEBED_HANDLER(RandomWalk, "random_walk",
                "A request that misses at its first router in a domain (a group of routers) walks randomly "
                "among them for a limited time, and then continues toward the origin.",
                LITEBED_DOMINGUES ", 3")

}  // namespace litebed::handlers
