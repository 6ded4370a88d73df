// The doubles of <litebed/testing.hpp>, for unit tests in Python.
#include <litebed/testing.hpp>

#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

struct TestRouterHandle : RouterHandle {
  [[nodiscard]] TestRouter& test() const { return static_cast<TestRouter&>(*own); }
};

/// Owns the policy's wrapper, and keeps the router alive.
class TestCacheHandle {
 public:
  TestCacheHandle(std::uint64_t objects, py::object policy, TestRouterHandle router)
      : router_(std::move(router)),
        policy_(new_replacement_policy(std::move(policy))),
        cache_(objects, *policy_, router_.test()) {}

  TestCache* operator->() { return &cache_; }
  void advance(double span) { router_.test().advance(time_of(span), *policy_); }

 private:
  TestRouterHandle router_;
  std::unique_ptr<ReplacementPolicy> policy_;
  TestCache cache_;
};

void advance(const py::object& self, double span, const py::object& part) {
  struct Timed {
    void on_timer(std::uint64_t tag, Router& /*router*/) const { part.attr("on_timer")(tag, router); }
    py::object part;
    py::object router;
  } timed{part, self};
  self.cast<const TestRouterHandle&>().test().advance(time_of(span), timed);
}

}  // namespace

void bind_test_doubles(py::module_& module) {
  using namespace py::literals;
  using Double = const TestRouterHandle&;
  py::class_<TestRouterHandle, RouterHandle>(module, "TestRouter")
      .def(py::init([](RouterId id, RouterId routers, std::size_t objects) {
             if (id >= routers) throw py::value_error("id has to be less than routers");
             return TestRouterHandle{{std::make_shared<TestRouter>(id, routers, objects)}};
           }),
           "id"_a = 1, "routers"_a = 3, "objects"_a = 100)
      .def(
          "request_for",
          [](Double self, ObjectId item) { return PacketObject::owning(self.test().request_for(item)); },
          "item"_a)
      .def("advance", advance, "span"_a, "part"_a)
      .def_property_readonly("sent",
                             [](Double self) {
                               py::list sent;
                               for (const Packet& packet : self.test().sent)
                                 sent.append(PacketObject::owning(packet));
                               return sent;
                             })
      .def_property_readonly(
          "resumed",
          [](Double self) {
            py::list resumed;
            for (const TestRouter::Resumed& one : self.test().resumed)
              resumed.append(py::make_tuple(verdicts().of(one.verdict), seconds_of(one.at)));
            return resumed;
          })
      .def_property_readonly("requested", [](Double self) { return self.test().requested; })
      .def_property_readonly("routes", [](Double self) { return self.test().routes; })
      .def_property_readonly("counters", [](Double self) { return self.test().counters; })
      .def_property_readonly("lines", [](Double self) { return self.test().lines; })
      .def_property_readonly("lookups", [](Double self) { return self.test().lookups; });

  py::class_<TestCacheHandle>(module, "TestCache")
      .def(py::init<std::uint64_t, py::object, TestRouterHandle>(), "objects"_a, "policy"_a, "router"_a)
      .def(
          "request", [](TestCacheHandle& self, ObjectId item) { return self->request(item); }, "item"_a)
      .def(
          "holds", [](TestCacheHandle& self, ObjectId item) { return self->holds(item); }, "item"_a)
      .def("contents", [](TestCacheHandle& self) { return self->contents(); })
      .def("advance", &TestCacheHandle::advance, "span"_a);
  // Or pytest would take them for tests.
  for (const char* name : {"TestRouter", "TestCache"}) module.attr(name).attr("__test__") = false;
}

}  // namespace litebed::python
