#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

class PythonQueuePolicy final : public PythonPart<QueuePolicy> {
 public:
  using PythonPart::PythonPart;

  bool admit(const Packet& packet, Queue& queue) override {
    return ask(true, {.queue = &queue}, Hook::admit, packet, queue);
  }
  std::optional<std::size_t> make_room(const Packet& packet, Queue& queue) override {
    if (!has(Hook::make_room)) return std::nullopt;
    const Call call({.queue = &queue});
    const py::object position = invoke(Hook::make_room, packet, queue);
    if (position.is_none()) return std::nullopt;
    return number_from(position, Hook::make_room, queue.packets() - 1);
  }
  std::size_t pick(Queue& queue) override {
    if (!has(Hook::pick)) return 0;
    const Call call({.queue = &queue});
    return number_from(invoke(Hook::pick, queue), Hook::pick, queue.packets() - 1);
  }
  bool release(const Packet& packet, Time waited, Queue& queue) override {
    return ask(true, {.queue = &queue}, Hook::release, packet, waited, queue);
  }
};

}  // namespace

QueuePolicy* new_queue_policy(py::object object) { return new PythonQueuePolicy(std::move(object)); }

}  // namespace litebed::python
