// Admission by where the cache is on the response's way.
#include "handlers/admission/stateless_admission.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers {
namespace {

class All final : public StatelessAdmission {
 public:
  bool admit(Packet& /*response*/, Router& /*router*/) override { return true; }
};

class LeaveCopyDown : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& /*router*/) final { return response.offers == 0; }
};

class MoveCopyDown final : public LeaveCopyDown {
  void on_hit(const Packet& request, Router& router) override {
    if (caches_ahead(request, router) > 0) cache().erase(request.object, router);
  }
};

class Edge final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& router) override { return caches_ahead(response, router) == 0; }
};

class Requester final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& router) override { return response.destination == router.id(); }
};

}  // namespace

LITEBED_ADMISSION_POLICY(All, "all", "Every cache on the way keeps a copy.")
LITEBED_ADMISSION_POLICY(LeaveCopyDown, "leave_copy_down",
                         "Only the first cache that is offered the response keeps it.")
LITEBED_ADMISSION_POLICY(
    MoveCopyDown, "move_copy_down",
    "As leave_copy_down, and the cache that hits gives its copy up if there is a cache nearer the client.")
LITEBED_ADMISSION_POLICY(Edge, "edge", "Only the last cache before the client keeps it.")
LITEBED_ADMISSION_POLICY(Requester, "requester",
                         "Limited placement: a cache keeps only what its own router's client asked for.",
                         LITEBED_ROSENSWEIG ", 5.6.2")

}  // namespace litebed::handlers
