#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// First in, first out: a new object joins a queue, a use changes nothing, and the oldest object is the
/// victim.
class Fifo final : public ListPolicy {};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Fifo, "fifo",
                           "First in, first out: evicts the object that was stored longest ago.")

}  // namespace litebed::handlers
