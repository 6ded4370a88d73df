#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// Move copy down (MCD).
///
/// 1. On a hit, the cache erases its own copy, unless it is the last cache before the client.
/// 2. Only the first cache that the response is offered to admits the object.
///
/// So each hit moves the copy one cache nearer to the client.
class MoveCopyDown final : public StatelessAdmission {
  bool admit(Packet& response, Router& /*router*/) override { return response.offers == 0; }

  void on_hit(const Packet& request, Router& router) override {
    if (caches_ahead(request, router) > 0) cache().erase(request.object, router);
  }
};

}  // namespace

LITEBED_ADMISSION_POLICY(MoveCopyDown, "move_copy_down",
                         "Like leave_copy_down, but a cache that has a hit also erases its copy if there is "
                         "a cache nearer to the client.")

}  // namespace litebed::handlers
