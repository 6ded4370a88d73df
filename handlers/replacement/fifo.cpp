#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

class Fifo final : public ListPolicy {};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Fifo, "fifo", "Evicts the object that was stored longest ago.")

}  // namespace litebed::handlers
