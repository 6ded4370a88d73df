#include <litebed/cache.hpp>

namespace litebed::handlers {
namespace {

/// Lists the objects in the router's caches when the run has ended. It changes nothing.
class Contents final : public Handler {
 public:
  [[nodiscard]] Traits traits() const override { return {.needs_caches = 1}; }
  Verdict on_packet(Packet& /*packet*/, Router& /*router*/) override { return Verdict::pass; }
  bool transfer(State& /*state*/) override { return true; }

  void report(Report& report, Router& router) override {
    for (const ContentStore* cache : caches_of(router)) {
      std::vector<ObjectId> objects = cache->contents();
      std::sort(objects.begin(), objects.end());
      for (const ObjectId object : objects) report.set_for(object, "held", 1);
    }
  }
};

}  // namespace

LITEBED_HANDLER(Contents, "contents",
                "Writes the objects that the router's caches hold at the end of the run to "
                "router_objects.csv, for `litebed similarity`.")

}  // namespace litebed::handlers
