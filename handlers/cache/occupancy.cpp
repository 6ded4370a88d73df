#include <map>

#include <litebed/cache.hpp>

namespace litebed::handlers {
namespace {

class Occupancy final : public Handler, private CacheGuide {
 public:
  explicit Occupancy(const Params& params) {
    for (const ObjectId object : params.require<ObjectList>("objects", "those to watch").ids) stays_[object];
  }

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true, .needs_caches = 1}; }

  void on_start(Router& router) override {
    ContentStore& cache = *caches_of(router).back();
    cache.follow(*this);
    for (auto& [object, stay] : stays_) stay.held = cache.holds(object);
  }

  Verdict on_packet(Packet& /*packet*/, Router& /*router*/) override { return Verdict::pass; }

  void report(Report& report, Router& router) override {
    for (const auto& [object, stay] : stays_) {
      const std::string name = "occupancy." + router.catalog().name(object);
      report.set(Name::of(name), last_ > first_
                                     ? std::optional(to_seconds(stay.until_last) / to_seconds(last_ - first_))
                                     : std::nullopt);
    }
  }

  bool transfer(State& state) override {
    state(stays_, first_, last_);
    return true;
  }

 private:
  struct Stay {
    bool held = false;
    /// How long it was held from `first_` to `since`, and to `last_`.
    Time total{};
    Time since{};
    Time until_last{};
  };

  void advance(Stay& stay, Time now) const {
    if (stay.held && now > first_) stay.total += now - std::max(stay.since, first_);
    stay.since = now;
  }

  bool may_serve(const Packet& request, Router& router) override {
    if (!request.measured()) return true;
    last_ = router.now();
    first_ = std::min(first_, last_);
    for (auto& [object, stay] : stays_) {
      advance(stay, last_);
      stay.until_last = stay.total;
    }
    return true;
  }

  void on_change(ObjectId object, bool held, Router& router) override {
    const auto found = stays_.find(object);
    if (found == stays_.end()) return;
    advance(found->second, router.now());
    found->second.held = held;
  }

  std::map<ObjectId, Stay> stays_;
  /// When the first and the latest measured request came.
  Time first_ = kNever;
  Time last_{};
};

}  // namespace

LITEBED_HANDLER(Occupancy, "occupancy",
                "Reports the share of the time that the cache holds an object, from its first measured "
                "request to its last.")

}  // namespace litebed::handlers
