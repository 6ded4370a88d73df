#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// Leave copy down (LCD).
///
/// 1. A response counts the caches that it has been offered to; the cache that served it is not one of them.
/// 2. Only the first of these admits the object.
///
/// So each request puts a copy one cache nearer to its client, and only popular objects reach the edge.
class LeaveCopyDown final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& /*router*/) override { return response.offers == 0; }
};

}  // namespace

LITEBED_ADMISSION_POLICY(
    LeaveCopyDown, "leave_copy_down",
    "Only the first cache after the cache or origin that served the request stores the object.")

}  // namespace litebed::handlers
