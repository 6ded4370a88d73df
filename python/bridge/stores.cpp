// The caches and other handlers that a part can reach. Python names objects by their ids, and has no slots.
#include "python/bridge/handles.hpp"
#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

/// The contents of a handler in this router's chain, or for an oracle, those of another router's cache.
struct StoreHandle {
  std::size_t index;
  bool is_remote;

  const ObjectStore* operator->() const {
    const RouterHandle router;
    const ObjectStore* store = is_remote ? router->store_at(static_cast<RouterId>(index))
                                         : dynamic_cast<const ObjectStore*>(&router->handler(index));
    if (store == nullptr) throw std::logic_error("that store is not there, or its router is down");
    return store;
  }
};

/// The cache at a position of this router's chain, or without one, that of the running policy.
struct CacheHandle {
  std::optional<std::size_t> position{};

  ContentStore* operator->() const {
    return position ? &dynamic_cast<ContentStore&>(RouterHandle()->handler(*position))
                    : &Call::current(&CallContext::cache, "a policy's cache");
  }
};

void follow(const CacheHandle& self, py::handle guide) {
  CacheGuide* running = Call::innermost_context().guide;
  if (running == nullptr || !dynamic_cast<const Instance&>(*running).object().is(guide))
    throw py::value_error(
        "a cache follows only a handler that is a litebed.CacheGuide and passes itself, in on_start");
  self->follow(*running);
}

template <class Handle>
void def_contents(py::class_<Handle>& bound) {
  bound
      .def(
          "holds", [](const Handle& self, ObjectId item) { return self->holds(item); }, py::arg("item"))
      .def(
          "can_serve",
          [](const Handle& self, ObjectId item, double now) { return self->can_serve(item, time_of(now)); },
          py::arg("item"), py::arg("now"))
      .def("contents", [](const Handle& self) { return self->contents(); });
}

py::object find_handler(const RouterHandle& router, py::handle wanted) {
  for (std::size_t position = 0; position < router->chain_length(); ++position) {
    if (py::object handler = handler_at(router, position); py::isinstance(handler, wanted)) return handler;
  }
  return py::none();
}

}  // namespace

py::object handler_at(const RouterHandle& router, std::size_t position) {
  Handler* handler = &router->handler(position);
  if (const auto* instance = dynamic_cast<const Instance*>(handler))
    return py::reinterpret_borrow<py::object>(instance->object());
  if (dynamic_cast<const ContentStore*>(handler) != nullptr) return py::cast(CacheHandle{position});
  return dynamic_cast<const ObjectStore*>(handler) != nullptr ? py::cast(StoreHandle{position, false})
                                                              : py::none();
}

void bind_stores(py::module_& module, py::class_<RouterHandle>& router) {
  using namespace py::literals;
  using Cache = const CacheHandle&;
  using SavedStore = std::pair<std::size_t, bool>;
  using SavedCache = std::tuple<std::optional<std::size_t>>;
  py::class_<StoreHandle> store(module, "StoreView");
  def_contents(store);
  store.def(py::pickle([](const StoreHandle& self) { return SavedStore(self.index, self.is_remote); },
                       [](SavedStore saved) {
                         return StoreHandle{saved.first, saved.second};
                       }));

  py::class_<CacheHandle> cache(module, "ContentStore");
  def_contents(cache);
  cache.def("capacity", [](Cache self) { return capacity_to_python(self->capacity()); })
      .def("used", [](Cache self) { return self->used(); })
      .def(
          "room_for",
          [](Cache self, ObjectId item, const RouterHandle& at) {
            return self->room_for(checked(item, at->catalog()), *at);
          },
          "item"_a, "router"_a)
      .def(
          "insert",
          [](Cache self, ObjectId item, const RouterHandle& at) {
            self->insert(checked(item, at->catalog()), *at);
          },
          "item"_a, "router"_a)
      .def(
          "erase", [](Cache self, ObjectId item, const RouterHandle& at) { self->erase(item, *at); },
          "item"_a, "router"_a)
      .def("follow", follow, "guide"_a)
      .def(py::pickle([](Cache self) { return SavedCache(self.position); },
                      [](SavedCache saved) { return CacheHandle{std::get<0>(saved)}; }));
  module.attr("own_cache") = CacheHandle{};

  router.def("find", find_handler, "wanted"_a)
      .def("caches",
           [](const RouterHandle& self) {
             std::vector<CacheHandle> caches;
             for (std::size_t position = 0; position < self->chain_length(); ++position) {
               if (dynamic_cast<const ContentStore*>(&self->handler(position)) != nullptr)
                 caches.push_back({position});
             }
             return caches;
           })
      .def(
          "store_at",
          [](const RouterHandle& self, RouterId other) {
            return self->store_at(other) == nullptr ? std::nullopt : std::optional(StoreHandle{other, true});
          },
          "router"_a);
}

}  // namespace litebed::python
