#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// The hand is the queue's old end.
class ClockReplacement final : public ReferenceBitPolicy {
 public:
  Slot evict(Router& /*router*/) override {
    while (test_and_clear(order_.oldest())) order_.push_newest(order_.pop_oldest());
    return order_.pop_oldest();
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(ClockReplacement, "clock",
                           "As fifo, but an object that was used since its last turn goes round once more.",
                           "F. Corbató, \"A Paging Experiment with the Multics System\"")

}  // namespace litebed::handlers
