#include <litebed/queue.hpp>

namespace litebed::handlers {
namespace {

/// Drop from front: a full queue drops the packets that have waited longest, until the new one fits.
class DropHead final : public QueuePolicy {
 public:
  std::optional<std::size_t> make_room(const Packet& /*packet*/, Queue& /*queue*/) override { return 0; }
  bool transfer(State& /*state*/) override { return true; }
};

LITEBED_QUEUE_POLICY(DropHead, "drophead",
                     "A full queue drops the packet that has waited longest, and takes the one that arrives.")

}  // namespace
}  // namespace litebed::handlers
