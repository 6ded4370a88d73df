#include <map>

#include <litebed/cache.hpp>

namespace litebed::handlers {
namespace {

/// Counts, for each object, the measured lookups and hits of the chain's last cache. It changes nothing.
class Arrivals final : public Handler, private CacheGuide {
 public:
  [[nodiscard]] Traits traits() const override { return {.follows_cache = true, .needs_caches = 1}; }
  void on_start(Router& router) override { caches_of(router).back()->follow(*this); }
  Verdict on_packet(Packet& /*packet*/, Router& /*router*/) override { return Verdict::pass; }

  void report(Report& report, Router& /*router*/) override {
    for (const auto& [object, counts] : counts_) {
      report.set_for(object, "lookups", counts.lookups);
      report.set_for(object, "hits", counts.hits);
    }
  }

  bool transfer(State& state) override {
    state(counts_);
    return true;
  }

 private:
  struct Counts {
    double lookups = 0;
    double hits = 0;
  };

  bool may_serve(const Packet& request, Router& /*router*/) override {
    if (request.measured()) ++counts_[request.object].lookups;
    return true;
  }
  void on_hit(Packet& request, Router& /*router*/) override {
    if (request.measured()) ++counts_[request.object].hits;
  }

  std::map<ObjectId, Counts> counts_;
};

}  // namespace

LITEBED_HANDLER(Arrivals, "arrivals",
                "Counts the cache's lookups and hits for each object after the warm-up, and writes them to "
                "router_objects.csv.")

}  // namespace litebed::handlers
