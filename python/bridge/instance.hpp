#pragma once

#include <bitset>

#include "python/bridge/handles.hpp"
#include "python/bridge/packet.hpp"

namespace litebed::python {

// clang-format off
#define LITEBED_PYTHON_HOOKS(HOOK)                                                                         \
  HOOK(traits) HOOK(memory) HOOK(report) HOOK(on_start) HOOK(on_packet) HOOK(on_timer) HOOK(on_finish)     \
  HOOK(holds) HOOK(contents) HOOK(may_serve) HOOK(on_hit) HOOK(may_store) HOOK(on_change) HOOK(has_spares) \
  HOOK(is_spare) HOOK(on_request) HOOK(on_offer) HOOK(on_insert) HOOK(on_use) HOOK(evict) HOOK(on_erase)   \
  HOOK(first_to_leave) HOOK(needs_capacity) HOOK(admit) HOOK(pick) HOOK(release) HOOK(on_build)            \
  HOOK(on_receive) HOOK(on_readable) HOOK(ready_to_receive) HOOK(serves_other_entries)                     \
  HOOK(make_room) HOOK(can_serve) HOOK(on_link_change)
// clang-format on
#define LITEBED_PYTHON_ENUMERATOR(name) name,

/// The methods of a part that the engine calls.
enum class Hook : std::uint8_t { LITEBED_PYTHON_HOOKS(LITEBED_PYTHON_ENUMERATOR) count };

/// The Python object behind one part. It knows which hooks the object overrides, so that the others cost no
/// call. An exception in a hook is thrown as a std::runtime_error with the traceback.
class Instance {
 public:
  /// It needs a Call.
  explicit Instance(py::object object);
  Instance(const Instance&) = delete;
  virtual ~Instance();

  [[nodiscard]] py::handle object() const { return object_; }
  /// Whether the object's method is not that of the SDK's base class. It needs a Call.
  static bool overrides(py::handle object, Hook hook);

 protected:
  [[nodiscard]] bool has(Hook hook) const { return overridden_[static_cast<std::size_t>(hook)]; }

  /// Calls on_start or on_build, in which the object may set further hooks.
  void start(const CallContext& context, Hook hook) {
    router_ = context.router;
    tell(context, hook, *router_);
    if (has(hook)) find_hooks();
  }

  /// Calls the hook and returns its result. It needs a Call.
  template <class... Arguments>
  py::object invoke(Hook hook, Arguments&&... arguments) const {
    return invoke_with(hook, argument(std::forward<Arguments>(arguments))...);
  }

  /// Calls a hook that has no result, if it is overridden.
  template <class... Arguments>
  void tell(const CallContext& context, Hook hook, Arguments&&... arguments) const {
    if (!has(hook)) return;
    const Call call(context);
    invoke(hook, std::forward<Arguments>(arguments)...);
  }

  /// Calls a hook that says yes or no. `usual` is the answer if it is not overridden.
  template <class... Arguments>
  bool ask(bool usual, const CallContext& context, Hook hook, Arguments&&... arguments) const {
    if (!has(hook)) return usual;
    const Call call(context);
    return truth_of(invoke(hook, std::forward<Arguments>(arguments)...), hook);
  }

  /// The hook's result as a whole number from 0 to `most`.
  static std::uint64_t number_from(py::handle result, Hook hook, std::uint64_t most);
  [[noreturn]] static void refuse_result(py::handle result, Hook hook, const std::string& expected);

  [[nodiscard]] Traits own_traits() const;
  /// Pickles the object's attributes, or restores them in place. References to the packets that it holds and
  /// to the handlers of its router stay references.
  bool transfer_attributes(State& state);

  HeldPackets& held() { return held_; }

 private:
  // What a hook gets for each type of argument. A packet is lent until the hook has returned.
  static PacketLoan argument(Packet& packet) { return PacketLoan(packet); }
  static PacketLoan argument(const Packet& packet) { return PacketLoan(packet); }
  static py::handle argument(Router& /*router*/) { return current_handle<RouterHandle>(); }
  static py::handle argument(Queue& /*queue*/) { return current_handle<QueueHandle>(); }
  static py::handle argument(Report& /*report*/) { return current_handle<ReportHandle>(); }
  static py::handle argument(py::handle object) { return object; }
  static py::object argument(Time time) { return py::float_(seconds_of(time)); }
  template <class Number>
  requires std::is_arithmetic_v<Number>
  static py::object argument(Number number) { return py::cast(number); }

  static PyObject* pointer_to(const PacketLoan& loan) { return loan.handle().ptr(); }
  static PyObject* pointer_to(py::handle object) { return object.ptr(); }

  template <class... Objects>
  py::object invoke_with(Hook hook, const Objects&... objects) const {
    const std::array<PyObject*, 1 + sizeof...(Objects)> stack{object_.ptr(), pointer_to(objects)...};
    PyObject* result = PyObject_VectorcallMethod(name_of(hook).ptr(), stack.data(), stack.size(), nullptr);
    if (result == nullptr) throw_traceback();
    return py::reinterpret_steal<py::object>(result);
  }

  void find_hooks();
  static py::handle name_of(Hook hook);
  static bool truth_of(py::handle result, Hook hook);

  py::object object_;
  std::bitset<static_cast<std::size_t>(Hook::count)> overridden_;
  HeldPackets held_;
  /// Null until it has started, and for a queue policy.
  Router* router_ = nullptr;
};

/// A part of the SDK's kind `Base` that is written in Python.
template <class Base>
class PythonPart : public Base, public Instance {
 public:
  using Instance::Instance;

  [[nodiscard]] Traits traits() const override { return own_traits(); }
  bool transfer(State& state) override { return transfer_attributes(state); }
};

/// These wrap an object of the SDK's class of the same name. They need a Call.
Handler* new_handler(py::object object);
ReplacementPolicy* new_replacement_policy(py::object object);
AdmissionPolicy* new_admission_policy(py::object object);
QueuePolicy* new_queue_policy(py::object object);
Part* new_application(py::object object);

}  // namespace litebed::python
