// The read-only facts. Ids from Python are checked here, since the engine's tables do not check them.
#include <litebed/breadth_first_search.hpp>

#include "python/bridge/handles.hpp"

namespace litebed::python {
namespace {

using namespace py::literals;

struct NetworkHandle {
  RouterHandle router{};

  const Network* operator->() const { return &router->network(); }
  [[nodiscard]] RouterId at(RouterId id) const {
    if (id >= router->network().routers())
      throw py::index_error("there is no router with id " + std::to_string(id));
    return id;
  }
};

struct CatalogHandle {
  RouterHandle router{};
  bool is_whole = false;

  const Catalog* operator->() const { return is_whole ? &router->catalog().whole() : &router->catalog(); }
  [[nodiscard]] ObjectId at(ObjectId item) const { return checked(item, *operator->()); }
};

py::dict hops_from(const NetworkHandle& self, const std::vector<RouterId>& sources) {
  for (const RouterId source : sources) static_cast<void>(self.at(source));
  BreadthFirstSearch search(self.router->network(), sources);
  search.run();
  py::dict hops;
  for (const RouterId reached : search.order()) hops[py::int_(reached)] = search.hops(reached);
  return hops;
}

void bind_catalog(py::module_& module) {
  using Facts = const CatalogHandle&;
  py::class_<CatalogHandle>(module, "Catalog")
      .def(py::pickle([](Facts self) { return py::make_tuple(self.is_whole); },
                      [](const py::tuple& saved) {
                        return CatalogHandle{{}, saved[0].cast<bool>()};
                      }))
      .def("objects", [](Facts self) { return self->objects(); })
      .def(
          "name",
          [](Facts self, ObjectId item) {
            // A trace's names may be any bytes.
            return py::bytes(self->name(self.at(item))).attr("decode")("utf-8", "surrogateescape");
          },
          "item"_a)
      .def(
          "size", [](Facts self, ObjectId item) { return self->size(self.at(item)).count; }, "item"_a)
      .def("origins", [](Facts self) { return self->origins(); })
      .def(
          "origins_of", [](Facts self, ObjectId item) { return list_of(self->origins_of(self.at(item))); },
          "item"_a)
      .def(
          "origin", [](Facts self, ObjectId item) { return self->origin(self.at(item)); }, "item"_a)
      .def(
          "popularity", [](Facts self, ObjectId item) { return self->popularity(self.at(item)); }, "item"_a)
      .def("whole",
           [](Facts self) {
             return CatalogHandle{self.router, true};
           })
      .def(
          "whole_of", [](Facts self, ObjectId segment) { return self->whole_of(self.at(segment)); },
          "segment"_a)
      .def("freshness", [](Facts self) { return seconds_of(self->freshness()); })
      .def("copies_age", [](Facts self) { return self->copies_age(); })
      .def("has_tables", [](Facts self) { return self->has_tables(); })
      .def("sizes", [](Facts self) {
        const Catalog::SizeSummary sizes = self->sizes();
        return imported("litebed.values", "SizeSummary")(sizes.least.count, sizes.most.count, sizes.mean);
      });
}

}  // namespace

void bind_network(py::module_& module, py::class_<RouterHandle>& router) {
  using Facts = const NetworkHandle&;
  bind_catalog(module);
  bind_handle<NetworkHandle>(module, "Network")
      .def("seed", [](Facts self) { return self->seed(); })
      .def("routers", [](Facts self) { return self->routers(); })
      .def(
          "vid", [](Facts self, RouterId id) { return self->vid(self.at(id)); }, "router"_a)
      .def(
          "find", [](Facts self, std::string_view vid) { return or_none(self->find(vid)); }, "vid"_a)
      .def(
          "neighbors", [](Facts self, RouterId id) { return list_of(self->neighbors(self.at(id))); },
          "router"_a)
      .def(
          "runs",
          [](Facts self, RouterId id, std::string_view handler) {
            return self->runs(self.at(id), Name::of(handler));
          },
          "router"_a, "handler"_a)
      .def(
          "peers",
          [](Facts self, RouterId id, std::string_view handler) {
            return list_of(self->peers(self.at(id), Name::of(handler)));
          },
          "router"_a, "handler"_a)
      .def(
          "cache_room", [](Facts self, RouterId id) { return self->cache_room(self.at(id)); }, "router"_a)
      .def(
          "has_client", [](Facts self, RouterId id) { return self->has_client(self.at(id)); }, "router"_a)
      .def(
          "betweenness", [](Facts self, RouterId id) { return self->betweenness(self.at(id)); }, "router"_a)
      .def("hops_from", hops_from, "sources"_a);
  router.def("network", handle_at<NetworkHandle>).def("catalog", handle_at<CatalogHandle>);
}

}  // namespace litebed::python
