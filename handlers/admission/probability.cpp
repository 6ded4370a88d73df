#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// Admits each response with a fixed probability, independently of the other caches.
class Probability final : public StatelessAdmission {
 public:
  explicit Probability(const Params& params)
      : probability_(
            params
                .require<Fraction>("probability",
                                   "the probability of storing an object; write it as {\"probability\": p}")
                .value) {}
  bool admit(Packet& /*response*/, Router& router) override { return router.random().chance(probability_); }

 private:
  double probability_;
};

}  // namespace

LITEBED_ADMISSION_POLICY(Probability, "probability", "Each cache stores the object with a fixed probability.")

}  // namespace litebed::handlers
