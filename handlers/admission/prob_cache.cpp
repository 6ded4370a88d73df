#include <cmath>

#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// ProbCache: admits with a probability that grows toward the client. For the x-th of c caches on a
/// response's path:
///
/// 1. Add up the capacity of this cache and of all the caches that the response has yet to pass.
/// 2. Divide that by this cache's capacity times `time_window`.
/// 3. Multiply by x / c, or by (x / c)^c with the weight `power`, and admit with that probability.
///
/// Source: I. Psaras, W. Chai and G. Pavlou, "Probabilistic In-Network Caching for Information-Centric
/// Networks".
class ProbCache final : public StatelessAdmission {
 public:
  explicit ProbCache(const Params& params)
      : window_(params.get("time_window", 10.0,
                           "the paper's target time window; the larger it is, the fewer objects are stored")),
        power_(params.choice("weight", {"linear", "power"},
                             "the probability's factor at the x-th of c caches on the path: x / c, or (x / "
                             "c)^c as in Icarus") == "power") {
    if (window_ <= 0) params.refuse("time_window", "a number above 0");
  }

  bool admit(Packet& response, Router& router) override {
    const auto own = static_cast<double>(cache().capacity().amount);
    double room = own;
    for (const Hop& hop : response.path) room += static_cast<double>(router.network().cache_room(hop.router));
    const double position = response.offers + 1;
    const double caches = position + static_cast<double>(caches_ahead(response, router));
    return router.random().chance(room / (window_ * own) * std::pow(position / caches, power_ ? caches : 1));
  }

 private:
  double window_;
  bool power_;
};

}  // namespace

LITEBED_ADMISSION_POLICY(
    ProbCache, "prob_cache",
    "A cache stores the object with a probability that rises with the cache capacity on the rest of the "
    "path, and with closeness to the client.",
    "I. Psaras, W. Chai and G. Pavlou, \"Probabilistic In-Network Caching for Information-Centric Networks\"")

}  // namespace litebed::handlers
