#include <cmath>
#include <numeric>

#include "handlers/fin/placement_planner.hpp"
#include "handlers/papers.hpp"
#include "handlers/protocol.hpp"
#include "handlers/routers_within.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// Fair in-network caching (FIN): routers negotiate which of them caches which object. This class is the
/// protocol, and PlacementPlanner does the arithmetic.
///
/// 1. A router estimates its client's demand, from the job's popularity or by counting requests for the time
///    `learn`.
/// 2. There is one stage for each radius from 1 to `radius`. At its start, a router that is still growing
///    adds the caches within that radius as sources.
/// 3. In each round of a stage, a router updates its plan (the objects that it means to cache) and its
///    prices, and sends both to each partner in one message.
/// 4. A stage has `iterations` rounds of the dual method, `settling` rounds that agree on whole objects, and
///    three in which plans no longer change, so that the last ones arrive.
/// 5. At the end of a stage the plan takes effect: the cache stores only planned objects, and evicts others
///    first. The neighborhood stops growing if the utility rose by less than `min_growth`.
/// 6. The first router with FIN that misses a request sends it to the nearest source that plans to hold the
///    object. If the object is not there, the request goes on to the origin.
///
/// Nothing is prefetched: a planned object is stored when a response brings it.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 9.5.
class Fin final : public Handler, private CacheGuide {
 public:
  explicit Fin(const Params& params)
      : max_radius_(params.get<std::uint8_t>(
            "radius", 3, "the largest radius, in links, that a router's neighborhood may grow to")),
        min_growth_(params
                        .get("min_growth", Fraction{0.01},
                             "a neighborhood stops growing once a wider radius raises the router's utility "
                             "by less than this share")
                        .value),
        iterations_(params.get<std::uint16_t>(
            "iterations", 40, "the number of rounds of the dual (price adjustment) method for each radius")),
        settling_(params.get<std::uint16_t>(
            "settling", 60,
            "the number of further rounds, in which routers turn fractions of objects into whole ones")),
        step_(params.get("step", 1.0,
                         "the first iteration's price step, as a share of a copy's value; iteration k uses "
                         "this divided by the square root of k")),
        interval_(
            params.get<Time>("interval", std::chrono::milliseconds(100),
                             "the time between rounds; it should exceed the delay across a neighborhood")),
        breadth_(params.get<std::uint16_t>("breadth", 20,
                                           "a router negotiates only over its most requested objects: as "
                                           "many as would fill its cache this many times")),
        learn_(params.get("learn", Time{},
                          "how long a router first counts its client's requests to estimate demand; with 0 "
                          "it uses the job's popularity")) {
    if (max_radius_ == 0) params.refuse("radius", "at least 1");
    if (iterations_ < 2) params.refuse("iterations", "at least 2");
    if (step_ <= 0) params.refuse("step", "a number above 0");
    if (interval_ == Time::zero()) params.refuse("interval", "a time above 0");
    if (breadth_ == 0) params.refuse("breadth", "at least 1");
  }

  [[nodiscard]] Traits traits() const override {
    return {.follows_cache = true, .needs_caches = 1, .ranks_all_objects = learn_ == Time::zero()};
  }

  void on_start(Router& router) override {
    cache_ = last_cache(router);
    cache_->follow(*this);
    has_restarted_ = router.now() > Time::zero();
    planner_.prepare(cache_->capacity().amount,
                     [&catalog = router.catalog(), in_bytes = cache_->capacity().in_bytes](ObjectId object) {
                       return in_bytes ? catalog.size(object).count : 1;
                     });
    router.set_timer(learn_ + from_seconds(router.random().uniform() * to_seconds(interval_)));
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    if (round_ == 0) estimate_demand(router);
    const std::uint32_t in_stage = round_++ % stage_length();
    if (in_stage == 0 && growing_) grow_neighborhood(router);
    run_round(in_stage, router);
    if (in_stage + 1 == stage_length()) conclude_stage(router);
    send_messages(router);
    if (!done()) router.set_timer(interval_);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (round_ > 0 && !done() && kProtocol.delivered(packet, router) != 0) {
      const std::span<const std::byte> payload = packet.payload;
      const auto plan_bytes = static_cast<std::size_t>(packet.field(kPlanBytes));
      planner_.receive_plan(packet.source, values_in<ObjectId>(payload.first(plan_bytes)),
                            values_in<PlacementPlanner::Price>(payload.subspan(plan_bytes)));
    }
    return Verdict::pass;
  }

  void report(Report& report, Router& router) override {
    report.set("fin.gain", gain_);
    report.set("fin.radius", radius_);
    report.set("fin.shortfall", planner_.shortfall());
    report.set("fin.rounds_to_converge", rounds_to_converge_);
    if (measured_early_) {
      const double seconds = to_seconds(learn_) + to_seconds(interval_) * stage_length() * max_radius_;
      report.warn("requests were measured while fin was bargaining; the warm-up should last well over " +
                  std::to_string(std::lround(std::ceil(seconds))) + " s");
    }
    if (has_restarted_)
      report.warn(
          "fin bargains only once, so after a restart this router's plan no longer fits those of its "
          "partners");
    const auto is_slow = [&](RouterId neighbor) { return router.link_use(neighbor).delay > interval_; };
    if (std::any_of(router.neighbors().begin(), router.neighbors().end(), is_slow))
      report.warn(
          "fin's messages take longer than a round, so it bargains with old prices; raise its interval");
    if (gain_ && *gain_ < 0)
      report.warn("fin ended with less utility than caching alone; give it more rounds of settling");
  }

  bool transfer(State& state) override {
    state(planner_, requests_, round_, radius_, growing_, applied_plan_, sources_, gain_, history_,
          rounds_to_converge_, measured_early_, has_restarted_, spares_);
    return true;
  }

 private:
  static constexpr Protocol kProtocol{"fin"};
  static constexpr Detour kDetour{"fin"};
  static constexpr Name kPlanBytes = "fin.plan_bytes";
  static constexpr Name kSteered = "fin.steered";
  static constexpr std::uint32_t kQuietRounds = 3;

  [[nodiscard]] std::uint32_t stage_length() const { return iterations_ + settling_ + kQuietRounds; }
  [[nodiscard]] bool done() const { return round_ >= stage_length() * max_radius_; }

  static std::vector<PlacementPlanner::Price> by_falling_amount(
      std::vector<PlacementPlanner::Price> entries) {
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.amount != b.amount ? a.amount > b.amount : a.object < b.object;
    });
    return entries;
  }

  void estimate_demand(Router& router) {
    const Catalog& catalog = router.catalog();
    std::vector<PlacementPlanner::Price> seen;
    for (const auto& [object, count] : requests_) seen.push_back({object, count});
    seen = by_falling_amount(std::move(seen));
    requests_.clear();
    const auto popular = [&] {
      std::vector<PlacementPlanner::Price> all;
      for (ObjectId object = 0; object < catalog.objects(); ++object)
        all.push_back({object, static_cast<float>(catalog.popularity(object))});
      return by_falling_amount(std::move(all));
    };
    const bool by_catalog = learn_ == Time::zero() && router.network().has_client(router.id());

    // A router with no cache space still has demand to fetch from others.
    const double capacity = std::max(1.0, static_cast<double>(cache_->capacity().amount));
    double room = breadth_ * capacity;
    std::vector<PlacementPlanner::Price> demand;
    for (const PlacementPlanner::Price& entry :
         by_catalog ? router.shared("fin.popular", 0, popular) : seen) {
      if (room <= 0 || entry.amount == 0) break;
      room -= static_cast<double>(cache_->room_for(entry.object, router));
      demand.push_back({entry.object, entry.amount * static_cast<float>(catalog.size(entry.object).count)});
    }
    planner_.set_demand(demand);
    growing_ = !demand.empty();
    apply_plan();
  }

  void grow_neighborhood(Router& router) {
    ++radius_;
    for (const RouterId other : routers_within(router.network(), router.id(), radius_)) {
      if (!kProtocol.runs_at(other, router) || router.network().cache_room(other) == 0) continue;
      const double links = std::round(router.distance(other));
      if (links > 0 && links <= radius_) planner_.add_source(other, static_cast<std::uint32_t>(links));
    }
  }

  void run_round(std::uint32_t in_stage, Router& router) {
    if (in_stage < iterations_)
      return planner_.dual_step(step_ / std::sqrt(in_stage + 1), 2 * in_stage >= iterations_,
                                router.random());
    if (in_stage == iterations_) planner_.round_solution(router.random());
    // Few routers may change their plan in one round, or they would all pick the same objects.
    const double move_probability = 0.5 / std::sqrt(static_cast<double>(planner_.partners().size() + 1));
    planner_.refine(in_stage > iterations_ + 1 && in_stage < iterations_ + settling_ &&
                    router.random().chance(move_probability));
    history_.push_back(1 + planner_.gain().value_or(0));
  }

  void conclude_stage(Router& router) {
    const double before = 1 + gain_.value_or(0);
    const double now = history_.back();
    while (!history_.empty() && std::abs(history_.back() - now) <= 0.01 * now) history_.pop_back();
    rounds_to_converge_ = iterations_ + static_cast<double>(history_.size());
    history_.clear();
    apply_plan();
    growing_ = growing_ && (!gain_ || now >= before * (1 + min_growth_));
    if (gain_) router.log("radius " + std::to_string(radius_) + ", gain " + std::to_string(*gain_));
  }

  void apply_plan() {
    applied_plan_ = planner_.plan();
    sources_ = planner_.sources();
    gain_ = planner_.gain();
    const std::vector<ObjectId> held = cache_->contents();
    spares_ = std::count_if(held.begin(), held.end(), [this](ObjectId object) { return is_spare(object); });
  }

  void send_messages(Router& router) const {
    Packet plan = kProtocol.message(1);
    append_payload(plan, planner_.plan());
    plan.set_field(kPlanBytes, static_cast<std::int64_t>(plan.payload.size()));
    for (const RouterId partner : planner_.partners()) {
      Packet message = plan;
      message.destination = partner;
      append_payload(message, planner_.prices_for(partner));
      router.send(message);
    }
  }

  void steer(Packet& request, Router& router) const {
    if (kDetour.ends_here(request, router)) count_measured(request, "fin.false_hits", router);
    if (request.field(kSteered) != 0 || !Detour::is_free(request)) return;
    request.set_field(kSteered, 1);
    const auto source = sources_.find(request.object);
    if (source == sources_.end() || router.distance(source->second) < 0) return;
    kDetour.begin(request, source->second, false);
    count_measured(request, "fin.detours", router);
  }

  bool may_serve(const Packet& request, Router& /*router*/) override {
    measured_early_ |= request.measured() && !done();
    if (round_ == 0 && learn_ > Time::zero() && request.hops == 0) ++requests_[request.object];
    return true;
  }

  bool may_store(const Packet& response, Router& /*router*/) override {
    return round_ == 0 || !is_spare(response.object);
  }

  void on_change(ObjectId object, bool held, Router& /*router*/) override {
    if (round_ > 0 && is_spare(object)) spares_ += held ? 1 : -1;
  }

  [[nodiscard]] bool has_spares() const override { return spares_ > 0; }
  [[nodiscard]] bool is_spare(ObjectId object) const override {
    return !std::binary_search(applied_plan_.begin(), applied_plan_.end(), object);
  }

  std::uint32_t max_radius_;
  double min_growth_;
  std::uint32_t iterations_;
  std::uint32_t settling_;
  double step_;
  Time interval_;
  double breadth_;
  Time learn_;

  ContentStore* cache_ = nullptr;
  PlacementPlanner planner_;
  IdMap<ObjectId, float> requests_;
  std::uint32_t round_ = 0;
  std::uint32_t radius_ = 0;
  bool growing_ = false;
  /// The plan of the last finished stage, sorted. The cache stores these objects as they pass.
  std::vector<ObjectId> applied_plan_;
  IdMap<ObjectId, RouterId> sources_;
  std::optional<double> gain_;
  /// U / U0 after each round of this stage's settling.
  std::vector<double> history_;
  std::optional<double> rounds_to_converge_;
  bool measured_early_ = false;
  bool has_restarted_ = false;
  /// The number of cached objects that are not in that plan.
  std::int64_t spares_ = 0;
};

}  // namespace

LITEBED_HANDLER(Fin, "fin",
                "Fair in-network caching: routers negotiate with a growing neighborhood over who caches "
                "which object, aiming at the Nash bargaining solution.",
                LITEBED_WANG ", 9.5")

}  // namespace litebed::handlers
