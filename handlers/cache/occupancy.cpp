#include <map>

#include <litebed/cache.hpp>

namespace litebed::handlers {
namespace {

/// Measures the share of the time that the chain's last cache holds each of the given objects, from the first
/// measured request at that cache to the last. It changes nothing.
class Occupancy final : public Handler, private CacheGuide {
 public:
  explicit Occupancy(const Params& params) {
    for (const ObjectId object : params.require<ObjectList>("objects", "the objects to measure").ids)
      cached_times_[object];
  }

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true, .needs_caches = 1}; }

  void on_start(Router& router) override {
    ContentStore& cache = *caches_of(router).back();
    cache.follow(*this);
    for (auto& [object, cached] : cached_times_) cached.held = cache.holds(object);
  }

  Verdict on_packet(Packet& /*packet*/, Router& /*router*/) override { return Verdict::pass; }

  void report(Report& report, Router& router) override {
    for (const auto& [object, cached] : cached_times_) {
      const std::string name = "occupancy." + router.catalog().name(object);
      report.set(Name::of(name),
                 last_ > first_ ? std::optional(to_seconds(cached.until_last) / to_seconds(last_ - first_))
                                : std::nullopt);
    }
  }

  bool transfer(State& state) override {
    state(cached_times_, first_, last_);
    return true;
  }

 private:
  struct CachedTime {
    bool held = false;
    /// How long the object was cached from `first_` until `since`; `until_last` is the same until `last_`.
    Time total{};
    Time since{};
    Time until_last{};
  };

  void advance(CachedTime& cached, Time now) const {
    if (cached.held && now > first_) cached.total += now - std::max(cached.since, first_);
    cached.since = now;
  }

  bool may_serve(const Packet& request, Router& router) override {
    if (!request.measured()) return true;
    last_ = router.now();
    first_ = std::min(first_, last_);
    for (auto& [object, cached] : cached_times_) {
      advance(cached, last_);
      cached.until_last = cached.total;
    }
    return true;
  }

  void on_change(ObjectId object, bool held, Router& router) override {
    const auto found = cached_times_.find(object);
    if (found == cached_times_.end()) return;
    advance(found->second, router.now());
    found->second.held = held;
  }

  std::map<ObjectId, CachedTime> cached_times_;
  /// When the first and the latest measured request came.
  Time first_ = kNever;
  Time last_{};
};

}  // namespace

LITEBED_HANDLER(Occupancy, "occupancy",
                "Reports the share of the time that the cache holds each given object, from the cache's "
                "first request after the warm-up to its last.")

}  // namespace litebed::handlers
