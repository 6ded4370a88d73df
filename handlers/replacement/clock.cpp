#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// CLOCK, or second chance: FIFO with a reference bit. The clock's hand is the queue's old end.
///
/// 1. A new object joins the queue with its bit clear. A use sets the bit.
/// 2. To evict, look at the oldest object. If its bit is set, clear it, move the object to the new end, and
///    look again.
/// 3. The first object with a clear bit is the victim.
///
/// Source: F. Corbató, "A Paging Experiment with the Multics System".
class ClockReplacement final : public ReferenceBitPolicy {
 public:
  Slot evict(Router& /*router*/) override {
    while (test_and_clear(order_.oldest())) order_.push_newest(order_.pop_oldest());
    return order_.pop_oldest();
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(ClockReplacement, "clock",
                           "Like fifo, but with a second chance: an object that was used since it last "
                           "joined the queue rejoins it instead of being evicted.",
                           "F. Corbató, \"A Paging Experiment with the Multics System\"")

}  // namespace litebed::handlers
