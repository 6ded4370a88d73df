#include <litebed/application.hpp>

#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

class PythonApplication final : public PythonPart<Application> {
 public:
  using PythonPart::PythonPart;

  void on_build(Router& router) override { start({&router}, Hook::on_build); }
  void on_start(Router& router) override { start({&router}, Hook::on_start); }
  void on_receive(Packet& packet, Router& router) override {
    tell({&router}, Hook::on_receive, packet, router);
  }
  void on_timer(std::uint64_t tag, Router& router) override { tell({&router}, Hook::on_timer, tag, router); }
  void on_readable(int descriptor, Router& router) override {
    tell({&router}, Hook::on_readable, descriptor, router);
  }
  void report(Report& report, Router& router) override {
    tell({.router = &router, .report = &report}, Hook::report, report, router);
  }

  [[nodiscard]] bool ready_to_receive() const override { return ask(true, {}, Hook::ready_to_receive); }
  [[nodiscard]] bool serves_other_entries() const override {
    return ask(false, {}, Hook::serves_other_entries);
  }
};

}  // namespace

Part* new_application(py::object object) { return new PythonApplication(std::move(object)); }

}  // namespace litebed::python
