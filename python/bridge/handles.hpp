// The objects through which a part in Python reaches the engine. See Call for why they hold no address.
#pragma once

#include "python/bridge/values.hpp"

namespace litebed::python {

/// The router of the current call, or a unit test's own.
struct RouterHandle {
  std::shared_ptr<Router> own{};

  Router& operator*() const { return own ? *own : Call::current(&CallContext::router, "the router"); }
  Router* operator->() const { return &**this; }
};

struct QueueHandle {
  Queue* operator->() const { return &Call::current(&CallContext::queue, "the queue"); }
};

struct ReportHandle {
  Report* operator->() const { return &Call::current(&CallContext::report, "the report"); }
};

/// The one Python object that stands for the current call's router, queue and so on.
template <class Handle>
py::handle current_handle() {
  // The interpreter's lock guards it. A static's own guard could deadlock with that lock.
  static py::handle object;
  if (!object) object = py::cast(Handle{}).release();
  return object;
}

/// Something of that router, such as its network. Only a unit test's needs an object of its own.
template <class Handle>
py::object handle_at(const RouterHandle& router) {
  return router.own ? py::cast(Handle{router}) : py::reinterpret_borrow<py::object>(current_handle<Handle>());
}

/// A class whose objects a part may keep, and still be saved.
template <class Handle>
py::class_<Handle> bind_handle(py::module_& module, const char* name) {
  py::class_<Handle> bound(module, name);
  bound.def(py::pickle([](const Handle& /*self*/) { return true; }, [](bool /*saved*/) { return Handle{}; }));
  return bound;
}

// Each binds one group of classes, and those that need no router first.
void bind_random(py::module_& module);
void bind_network(py::module_& module, py::class_<RouterHandle>& router);
void bind_stores(py::module_& module, py::class_<RouterHandle>& router);
void bind_router(py::class_<RouterHandle>& router);
void bind_queue(py::module_& module);
void bind_report(py::module_& module);
void bind_test_doubles(py::module_& module);

/// The stream of the part that runs at that router or queue.
py::object random_at(const RouterHandle& router);
/// What Python sees of the handler: its own object, a view of its contents, or None.
py::object handler_at(const RouterHandle& router, std::size_t position);

}  // namespace litebed::python
