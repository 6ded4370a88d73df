#include "python/bridge/handles.hpp"
#include "python/bridge/packet.hpp"

namespace litebed::python {

void bind_queue(py::module_& module) {
  using Waiting = const QueueHandle&;
  bind_handle<QueueHandle>(module, "Queue")
      .def("now", [](Waiting self) { return seconds_of(self->now()); })
      .def("now_ns", [](Waiting self) { return self->now().count(); })
      .def("packets", [](Waiting self) { return self->packets(); })
      .def("bytes", [](Waiting self) { return self->bytes().count; })
      .def("limit", [](Waiting self) { return self->limit(); })
      .def("byte_limit", [](Waiting self) { return self->byte_limit().count; })
      .def(
          "at",
          [](Waiting self, std::size_t position) {
            if (position >= self->packets())
              throw py::index_error("the queue has no packet at " + std::to_string(position));
            const auto loan = std::make_shared<PacketLoan>(self->at(position));
            Call::at_end([loan] {});
            return loan->handle();
          },
          py::arg("position"))
      .def("idle_time", [](Waiting self) { return seconds_of(self->idle_time()); })
      .def("service_time", [](Waiting self) { return seconds_of(self->service_time()); })
      .def("random", [](Waiting /*self*/) { return random_at({}); });
}

}  // namespace litebed::python
