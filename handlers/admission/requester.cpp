#include "handlers/admission/stateless_admission.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers {
namespace {

/// Limited placement: a cache admits an object only if the response is for the client at its own router.
/// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 5.6.2.
class Requester final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& router) override { return response.destination == router.id(); }
};

}  // namespace

LITEBED_ADMISSION_POLICY(
    Requester, "requester",
    "Limited placement: a cache stores only the objects that its own router's client requested.",
    LITEBED_ROSENSWEIG ", 5.6.2")

}  // namespace litebed::handlers
