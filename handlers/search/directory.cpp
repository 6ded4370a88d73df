#include "handlers/id_map.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// Redirects requests by a fixed table from the job, which names a source router for some objects.
///
/// 1. If the router's own client misses an object in the table, the request is sent to that source.
/// 2. If it misses there too, it counts as a false hit and goes on to the origin.
///
/// Only the client's own router redirects a request. Caches on the way look it up as usual.
class Directory final : public Handler {
 public:
  explicit Directory(const Params& params) {
    params.each(
        "sources", "the caches that this router's client asks, each for some objects",
        [this](const Params& source) {
          const RouterId router =
              source.require<RouterName>("router", "the router of that cache; it must run directory too").id;
          for (const ObjectId object :
               source.require<ObjectList>("objects", "the objects to request from it").ids) {
            if (!sources_.emplace(object, router).second)
              source.refuse("objects", "objects that no other source has");
          }
        });
  }

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true}; }

  void on_start(Router& router) override {
    for (const auto& [object, source] : sources_) {
      if (!router.network().runs(source, "directory"))
        throw std::invalid_argument("its source " + router.network().vid(source) + " does not run directory");
    }
  }

  Verdict on_packet(Packet& request, Router& router) override {
    if (request.kind != PacketKind::request) return Verdict::pass;
    if (kDetour.ends_here(request, router)) count_measured(request, "directory.false_hits", router);
    const auto source = sources_.find(request.object);
    if (request.hops == 0 && source != sources_.end() && Detour::is_free(request) &&
        router.distance(source->second) > 0)
      kDetour.begin(request, source->second, false);
    return Verdict::pass;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  static constexpr Detour kDetour{"directory"};

  IdMap<ObjectId, RouterId> sources_;
};

}  // namespace

LITEBED_HANDLER(Directory, "directory",
                "Sends the requests of its router's client to the caches that the job lists for their "
                "objects. `litebed optimize` writes such lists.")

}  // namespace litebed::handlers
