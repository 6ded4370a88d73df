#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// Admits an object only at the last cache before the client: the one with no other cache on the rest of the
/// response's path.
class Edge final : public StatelessAdmission {
 public:
  bool admit(Packet& response, Router& router) override { return caches_ahead(response, router) == 0; }
};

}  // namespace

LITEBED_ADMISSION_POLICY(Edge, "edge", "Only the last cache before the client stores the object.")

}  // namespace litebed::handlers
