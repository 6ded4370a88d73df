#include "python/bridge/handles.hpp"
#include "python/bridge/packet.hpp"

namespace litebed::python {
namespace {

using namespace py::literals;
using Self = const RouterHandle&;

/// These take `(destination)` from this router, or `(start, destination)`.
template <class Function>
void def_from_any_router(py::class_<RouterHandle>& router, const char* name, const char* last,
                         Function function) {
  router.def(
      name, [function](Self self, std::uint32_t to) { return function(*self, self->id(), to); },
      py::arg(last));
  router.def(
      name, [function](Self self, RouterId start, std::uint32_t to) { return function(*self, start, to); },
      "start"_a, py::arg(last));
}

void bind_routes(py::class_<RouterHandle>& router) {
  def_from_any_router(router, "next_hops", "destination", [](Router& self, RouterId start, RouterId to) {
    return list_of(self.next_hops(start, to));
  });
  def_from_any_router(router, "next_hop", "destination", [](Router& self, RouterId start, RouterId to) {
    return or_none(self.next_hop(start, to));
  });
  def_from_any_router(router, "distance", "destination",
                      [](Router& self, RouterId start, RouterId to) { return self.distance(start, to); });
  def_from_any_router(router, "nearest_origin", "item", [](Router& self, RouterId start, ObjectId item) {
    return self.nearest_origin(start, item);
  });
  router.def("neighbors", [](Self self) { return list_of(self->neighbors()); })
      .def(
          "flood_hops",
          [](Self self, RouterId start, RouterId source, std::uint32_t radius) {
            return list_of(self->flood_hops(start, source, radius));
          },
          "start"_a, "source"_a, "radius"_a)
      .def(
          "link_use",
          [](Self self, RouterId neighbor) {
            static py::handle type;
            if (!type) type = imported("litebed.values", "LinkUse").release();
            const LinkUse use = self->link_use(neighbor);
            return type(use.up, seconds_of(use.delay), use.bandwidth.bits_per_second, use.packets_carried,
                        use.bytes_carried.count, use.packets_dropped, use.packets_queued, use.cost);
          },
          "neighbor"_a)
      .def(
          "set_route",
          [](Self self, RouterId destination, std::optional<RouterId> neighbor) {
            self->set_route(destination, neighbor.value_or(kNoRouter));
          },
          "destination"_a, "neighbor"_a)
      .def(
          "take_shortest_path",
          [](Self self, py::handle response) {
            self->take_shortest_path(PacketObject::of(response).write());
          },
          "response"_a);
}

void resume(Self self, py::handle held, py::handle given, double delay) {
  PacketObject& packet = PacketObject::of(held);
  const auto verdict = verdicts().find(given);
  if (!verdict) throw py::type_error("expected a litebed.Verdict, but got " + describe(given));
  // The engine trusts that the packet is one of its own.
  if (!self.own && packet.tenure == Tenure::owned)
    throw py::value_error(
        "only a packet that a handler holds can be resumed, and no copy; send() takes that");
  self->resume(packet.write(), *verdict, time_of(delay));
  if (packet.tenure != Tenure::owned) HeldPackets::release(packet);
}

py::object shared_table(Self self, std::string_view name, std::uint64_t variant, const py::function& make) {
  const auto table = [&] {
    return std::shared_ptr<py::object>(new py::object(make()), [](const py::object* made) {
      const Call call;
      delete made;
    });
  };
  // A table of a part in C++ may have the same name, and has another type.
  return *self->shared(Name::of("python " + std::string(name)), variant, table);
}

}  // namespace

void bind_router(py::class_<RouterHandle>& router) {
  bind_routes(router);
  router.def("id", [](Self self) { return self->id(); })
      .def("vid", [](Self self) { return self->vid(); })
      .def("now", [](Self self) { return seconds_of(self->now()); })
      .def("now_ns", [](Self self) { return self->now().count(); })
      .def("wall_clock", [](Self self) { return seconds_of(self->wall_clock()); })
      .def(
          "send", [](Self self, py::handle packet) { self->send(PacketObject::of(packet).read()); },
          "packet"_a)
      .def(
          "request", [](Self self, ObjectId item) { self->request(item); }, "item"_a)
      .def("resume", resume, "held"_a, "verdict"_a = verdicts().of(Verdict::pass), "delay"_a = 0.0)
      .def(
          "set_timer",
          [](Self self, double delay, std::uint64_t tag) { return self->set_timer(time_of(delay), tag); },
          "delay"_a, "tag"_a = 0)
      .def(
          "cancel_timer", [](Self self, TimerId timer) { self->cancel_timer(timer); }, "timer"_a)
      .def(
          "watch", [](Self self, int descriptor, bool hold_run) { self->watch(descriptor, hold_run); },
          "descriptor"_a, "hold_run"_a)
      .def(
          "unwatch", [](Self self, int descriptor) { self->unwatch(descriptor); }, "descriptor"_a)
      .def("request_timeout", [](Self self) { return seconds_of(self->request_timeout()); })
      .def("future_requests",
           [](Self self) {
             const py::object type = imported("litebed.values", "FutureRequest");
             py::list requests;
             for (const FutureRequest& request : self->future_requests())
               requests.append(type(request.id, request.object));
             return requests;
           })
      .def("shared", shared_table, "name"_a, "variant"_a, "make"_a)
      .def("random", random_at)
      .def(
          "count",
          [](Self self, std::string_view counter, std::int64_t amount) {
            self->count(Name::of(counter), amount);
          },
          "counter"_a, "amount"_a.noconvert() = 1)
      .def(
          "log", [](Self self, const py::object& text) { self->log(std::string(py::str(text))); }, "text"_a)
      .def(
          "count_lookup",
          [](Self self, py::handle request) { self->count_lookup(PacketObject::of(request).read()); },
          "request"_a)
      .def(
          "answered",
          [](Self self, py::handle response) { return self->answered(PacketObject::of(response).read()); },
          "response"_a)
      .def("chain_length", [](Self self) { return self->chain_length(); })
      .def("handler", handler_at, "position"_a);
}

}  // namespace litebed::python
