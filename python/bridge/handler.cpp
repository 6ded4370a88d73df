#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

/// A handler in Python. It is a guide to the caches that it has asked to follow it.
class PythonHandler : public PythonPart<Handler>, public CacheGuide {
 public:
  using PythonPart::PythonPart;

  void on_start(Router& router) override {
    start({.router = &router, .guide = is_guide_ ? this : nullptr}, Hook::on_start);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    const Call call({.router = &router});
    const PacketLoan loan(packet);
    const py::object result = invoke(Hook::on_packet, loan.handle(), router);
    if (result.is_none()) return Verdict::pass;
    const auto verdict = verdicts().find(result);
    if (!verdict) refuse_result(result, Hook::on_packet, "a litebed.Verdict or nothing");
    if (verdict == Verdict::hold && loan.object().tenure == Tenure::lent) held().add(loan);
    return *verdict;
  }

  void on_timer(std::uint64_t tag, Router& router) override { tell({&router}, Hook::on_timer, tag, router); }
  void on_link_change(RouterId neighbor, bool up, Router& router) override {
    tell({&router}, Hook::on_link_change, neighbor, up, router);
  }
  void on_finish(Router& router) override { tell({&router}, Hook::on_finish, router); }
  void report(Report& report, Router& router) override {
    tell({.router = &router, .report = &report}, Hook::report, report, router);
  }

  [[nodiscard]] Bytes memory(const Catalog& catalog, double responses) const override {
    constexpr std::uint64_t kBareInstance = 500;
    if (!has(Hook::memory)) return {kBareInstance};
    const Call call;
    return {number_from(invoke(Hook::memory, catalog.objects(), responses), Hook::memory, INT64_MAX)};
  }

  bool may_serve(const Packet& request, Router& router) override {
    return ask(true, {&router}, Hook::may_serve, request, router);
  }
  void on_hit(Packet& request, Router& router) override { tell({&router}, Hook::on_hit, request, router); }
  bool may_store(const Packet& response, Router& router) override {
    return ask(true, {&router}, Hook::may_store, response, router);
  }
  void on_change(ObjectId object, bool is_held, Router& router) override {
    tell({&router}, Hook::on_change, object, is_held, router);
  }
  [[nodiscard]] bool has_spares() const override { return ask(false, {}, Hook::has_spares); }
  [[nodiscard]] bool is_spare(ObjectId object) const override {
    return ask(false, {}, Hook::is_spare, object);
  }

 private:
  bool is_guide_ = py::isinstance(object(), imported("litebed.parts", "CacheGuide"));
};

/// One that is also a litebed.ObjectStore.
class PythonStore final : public PythonHandler, public ObjectStore {
 public:
  using PythonHandler::PythonHandler;

  [[nodiscard]] bool holds(ObjectId item) const override { return ask(false, {}, Hook::holds, item); }
  [[nodiscard]] bool can_serve(ObjectId item, Time now) const override {
    return has(Hook::can_serve) ? ask(false, {}, Hook::can_serve, item, now) : holds(item);
  }
  [[nodiscard]] std::vector<ObjectId> contents() const override {
    const Call call;
    std::vector<ObjectId> items;
    with_traceback([&] {
      for (const py::handle item : invoke(Hook::contents))
        items.push_back(static_cast<ObjectId>(whole_number(item, "each item of contents()", UINT32_MAX)));
    });
    return items;
  }
};

}  // namespace

Handler* new_handler(py::object object) {
  if (py::isinstance(object, imported("litebed.parts", "ObjectStore")))
    return new PythonStore(std::move(object));
  return new PythonHandler(std::move(object));
}

}  // namespace litebed::python
