#include "handlers/admission/stateless_admission.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers {
namespace {

class Requester final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& router) override { return response.destination == router.id(); }
};

}  // namespace

LITEBED_ADMISSION_POLICY(Requester, "requester",
                         "Limited placement: a cache keeps only what its own router's client asked for.",
                         LITEBED_ROSENSWEIG ", 5.6.2")

}  // namespace litebed::handlers
