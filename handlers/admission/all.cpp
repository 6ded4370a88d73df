#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// Leave copy everywhere (LCE): every cache that a response passes admits its object.
class All final : public StatelessAdmission {
 public:
  bool admit(Packet& /*response*/, Router& /*router*/) override { return true; }
};

}  // namespace

LITEBED_ADMISSION_POLICY(All, "all",
                         "Leave copy everywhere: every cache on the response's path stores a copy.")

}  // namespace litebed::handlers
