// Admission by lot.
#include <cmath>

#include "handlers/admission/stateless_admission.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers {
namespace {

class Probability final : public StatelessAdmission {
 public:
  explicit Probability(const Params& params)
      : probability_(params.require<Fraction>("probability", "written {\"probability\": p}").value) {}
  bool admit(Packet& /*response*/, Router& router) override { return router.random().chance(probability_); }

 private:
  double probability_;
};

/// Each cache draws with one over the number that are left, until one has won. So all have the same chance.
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

class Cachedbit final : public OneOnPath {
 public:
  explicit Cachedbit(const Params& params)
      : OneOnPath(
            params.get("copy_at_edge", false, "whether the cache next to the client keeps an extra copy")) {}
};

class ProbCache final : public StatelessAdmission {
 public:
  explicit ProbCache(const Params& params)
      : window_(params.get("time_window", 10.0, "the paper's target time window; a larger one admits less")),
        power_(params.choice("weight", {"linear", "power"},
                             "for the x-th of c caches, x / c, or that to the power of c as in Icarus") ==
               "power") {
    if (window_ <= 0) params.refuse("time_window", "a number above 0");
  }

  bool admit(Packet& response, Router& router) override {
    const auto own = static_cast<double>(cache().capacity().amount);
    double room = own;
    for (const Hop& hop : response.path) room += static_cast<double>(router.network().cache_room(hop.router));
    const double place = response.offers + 1;
    const double caches = place + static_cast<double>(caches_ahead(response, router));
    return router.random().chance(room / (window_ * own) * std::pow(place / caches, power_ ? caches : 1));
  }

 private:
  double window_;
  bool power_;
};

}  // namespace

LITEBED_ADMISSION_POLICY(Probability, "probability", "Each cache keeps it with a fixed probability.")
LITEBED_ADMISSION_POLICY(OneOnPath, "one_on_path",
                         "One cache on the way keeps it, each with the same chance.")
LITEBED_ADMISSION_POLICY(
    Cachedbit, "cachedbit",
    "A cache keeps it with one over its distance from the client, and then sets a bit that stops the others.",
    LITEBED_WANG ", 4.2 and 8.5")
LITEBED_ADMISSION_POLICY(
    ProbCache, "prob_cache",
    "The chance rises with the room left on the way, and with nearness to the client.",
    "I. Psaras, W. Chai and G. Pavlou, \"Probabilistic In-Network Caching for Information-Centric Networks\"")

}  // namespace litebed::handlers
