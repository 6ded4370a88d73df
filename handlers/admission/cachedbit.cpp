#include "handlers/admission/stateless_admission.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers {
namespace {

/// Stores a response in one cache on its path, chosen uniformly at random.
///
/// 1. A cache that has n more caches between it and the client admits with probability 1 / (n + 1).
/// 2. If it admits, it sets a bit in the response, and the later caches do not.
///
/// The last cache admits if no other has, so exactly one does, and all are equally likely.
class OneOnPath : public StatelessAdmission {
 public:
  OneOnPath() = default;

  bool admit(Packet& response, Router& router) final {
    constexpr Name kCached = "cachedbit";
    const bool cached = response.field(kCached) != 0;
    if (cached && !copy_at_edge_) return false;
    const std::size_t ahead = caches_ahead(response, router);
    if (ahead > 0 && (cached || router.random().below(ahead + 1) != 0)) return false;
    response.set_field(kCached, 1);
    return true;
  }

 protected:
  explicit OneOnPath(bool copy_at_edge) : copy_at_edge_(copy_at_edge) {}

 private:
  bool copy_at_edge_ = false;
};

/// Cachedbit: OneOnPath, except that with `copy_at_edge` the last cache admits even if the bit is set.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 4.2 and 8.5.
class Cachedbit final : public OneOnPath {
 public:
  explicit Cachedbit(const Params& params)
      : OneOnPath(
            params.get("copy_at_edge", false, "whether the cache next to the client also stores a copy")) {}
};

}  // namespace

LITEBED_ADMISSION_POLICY(OneOnPath, "one_on_path",
                         "One cache on the response's path stores the object; each is equally likely.")
LITEBED_ADMISSION_POLICY(
    Cachedbit, "cachedbit",
    "A cache stores the object with probability 1 / n, where n counts the caches from it to the client, "
    "itself included. It then sets a bit in the response, so that later caches do not.",
    LITEBED_WANG ", 4.2 and 8.5")

}  // namespace litebed::handlers
