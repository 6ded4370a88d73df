#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

class LeaveCopyDown final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& /*router*/) override { return response.offers == 0; }
};

}  // namespace

LITEBED_ADMISSION_POLICY(LeaveCopyDown, "leave_copy_down",
                         "Only the first cache that is offered the response keeps it.")

}  // namespace litebed::handlers
