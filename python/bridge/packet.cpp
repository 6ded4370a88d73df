#include "python/bridge/packet.hpp"

namespace litebed::python {
namespace {

PyTypeObject* packet_type = nullptr;
/// The object of an earlier loan that nobody has kept, so that the next loan allocates nothing.
PacketObject* spare_object = nullptr;

PacketObject* new_object() {
  PyObject* object = PyType_GenericAlloc(packet_type, 0);
  if (object == nullptr) throw std::bad_alloc();
  return reinterpret_cast<PacketObject*>(object);
}

void destroy_object(PyObject* self) {
  const auto* object = reinterpret_cast<PacketObject*>(self);
  if (object->tenure == Tenure::owned) delete object->packet;
  PyObject_Free(self);
  Py_DECREF(packet_type);
}

/// For the functions that Python calls without pybind11. Gives `failure` if `body` throws.
template <class Result, class Body>
Result raising(Result failure, Body body) {
  try {
    return body();
  } catch (py::error_already_set& error) {
    error.restore();
  } catch (const py::builtin_exception& error) {
    error.set_error();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return failure;
}

// Each field has a `get` and a `set`.

template <auto kMember>
struct NumberField {
  using Number = std::remove_reference_t<decltype(Packet().*kMember)>;
  static py::object get(const Packet& packet) { return py::int_(packet.*kMember); }
  static void set(Packet& packet, py::handle value, const char* name) {
    packet.*kMember = static_cast<Number>(whole_number(value, name, std::numeric_limits<Number>::max()));
  }
};

struct ObjectField : NumberField<&Packet::object> {
  static void set(Packet& packet, py::handle value, const char* name) {
    const auto object = static_cast<ObjectId>(whole_number(value, name, UINT32_MAX));
    const Router* router = Call::innermost_context().router;
    packet.object = router == nullptr ? object : checked(object, router->catalog());
  }
};

template <auto kMember>
struct FlagField {
  static py::object get(const Packet& packet) { return py::bool_(packet.*kMember); }
  static void set(Packet& packet, py::handle value, const char* /*name*/) {
    packet.*kMember = py::bool_(py::reinterpret_borrow<py::object>(value));
  }
};

template <auto kMember>
struct RouterField {
  static py::object get(const Packet& packet) { return py::cast(or_none(packet.*kMember)); }
  static void set(Packet& packet, py::handle value, const char* name) {
    const Router* router = Call::innermost_context().router;
    const std::size_t routers = router == nullptr ? kNoRouter : router->network().routers();
    packet.*kMember =
        value.is_none() ? kNoRouter : static_cast<RouterId>(whole_number(value, name, routers - 1));
  }
};

template <auto kMember, auto kMembers>
struct EnumField {
  static py::object get(const Packet& packet) {
    return py::reinterpret_borrow<py::object>(kMembers().of(packet.*kMember));
  }
  static void set(Packet& packet, py::handle value, const char* name) {
    const auto found = kMembers().find(value);
    if (!found)
      throw py::type_error(std::string(name) + " has to be a litebed." + kMembers().name() + ", and is " +
                           describe(value));
    packet.*kMember = *found;
  }
};

struct SizeField {
  static py::object get(const Packet& packet) { return py::int_(packet.size.count); }
  static void set(Packet& packet, py::handle value, const char* name) {
    packet.size = {whole_number(value, name, INT64_MAX)};
  }
};

struct ProducedField {
  static py::object get(const Packet& packet) {
    return packet.produced == kNever ? py::object(py::none()) : py::float_(seconds_of(packet.produced));
  }
  static void set(Packet& packet, py::handle value, const char* /*name*/) {
    packet.produced =
        value.is_none() ? kNever : time_of(py::float_(py::reinterpret_borrow<py::object>(value)));
  }
};

struct PayloadField {
  static py::object get(const Packet& packet) {
    return py::bytes(reinterpret_cast<const char*>(packet.payload.data()), packet.payload.size());
  }
  static void set(Packet& packet, py::handle value, const char* /*name*/) {
    if (PyObject_CheckBuffer(value.ptr()) == 0)
      throw py::type_error("payload has to be bytes, and is " + describe(value));
    const std::string text = py::bytes(imported("builtins", "bytes")(value));
    const auto bytes = std::as_bytes(std::span(text));
    packet.payload.assign(bytes.begin(), bytes.end());
  }
};

/// A tuple, so that an attempt to change it in place raises an error and is not lost.
struct PathField {
  static py::object get(const Packet& packet) {
    static py::handle hop;
    if (!hop) hop = imported("litebed.values", "Hop").release();
    py::list path;
    for (const Hop& passed : packet.path) path.append(hop(passed.router, passed.link));
    return py::tuple(path);
  }
  static void set(Packet& packet, py::handle value, const char* /*name*/) {
    std::vector<Hop> path;
    for (const py::handle hop : value) {
      Packet checked_router;
      RouterField<&Packet::source>::set(checked_router, py::int_(hop.attr("router")), "a hop's router");
      path.push_back({checked_router.source, hop.attr("link").cast<std::uint32_t>()});
    }
    packet.path = std::move(path);
  }
};

template <class Field>
PyGetSetDef field_named(const char* name) noexcept {
  const auto get = [](PyObject* self, void* /*name*/) {
    return raising<PyObject*>(
        nullptr, [&] { return Field::get(reinterpret_cast<PacketObject*>(self)->read()).release().ptr(); });
  };
  const auto set = [](PyObject* self, PyObject* value, void* own_name) {
    return raising(-1, [&] {
      if (value == nullptr) throw py::type_error("a packet's field cannot be deleted");
      Field::set(reinterpret_cast<PacketObject*>(self)->write(), value, static_cast<const char*>(own_name));
      return 0;
    });
  };
  return {name, get, set, nullptr, const_cast<char*>(name)};
}

PyObject* construct(PyTypeObject* /*type*/, PyObject* positional, PyObject* fields) {
  return raising<PyObject*>(nullptr, [&] {
    if (PyTuple_Size(positional) > 0) throw py::type_error("Packet() takes its fields by name");
    py::object packet = PacketObject::owning({});
    if (fields != nullptr) {
      for (const auto& [name, value] : py::reinterpret_borrow<py::dict>(fields))
        py::setattr(packet, name, value);
    }
    return packet.release().ptr();
  });
}

/// A packet that has expired comes back as one, so that a part which keeps one and never reads it can move.
py::object reduce_packet(py::handle self) {
  const PacketObject& object = PacketObject::of(self);
  py::object saved = py::none();
  if (object.tenure == Tenure::owned) {
    std::string bytes;
    State::saving_to(bytes)(*object.packet);
    saved = py::bytes(bytes);
  } else if (object.tenure != Tenure::expired) {
    throw py::type_error("only a copy of this packet can be pickled");
  }
  return py::make_tuple(py::type::of(self), py::tuple(), py::make_tuple(saved));
}

void restore_packet(py::handle self, const py::tuple& saved) {
  PacketObject& object = PacketObject::of(self);
  if (object.tenure != Tenure::owned) throw py::type_error("only a new packet can be restored");
  if (!saved[0].is_none()) return State::loading_from(saved[0].cast<std::string>())(*object.packet);
  delete object.packet;
  object.expire();
}

std::string text_of_packet(py::handle self) {
  if (PacketObject::of(self).packet == nullptr) return "<Packet, expired>";
  return py::str(
             "Packet(kind={0.kind}, object={0.object}, source={0.source}, destination={0.destination}, "
             "hops={0.hops}, size={0.size})")
      .format(self);
}

}  // namespace

PacketObject& PacketObject::of(py::handle object) {
  if (Py_TYPE(object.ptr()) != packet_type)
    throw py::type_error("expected a packet, but got " + describe(object));
  return *reinterpret_cast<PacketObject*>(object.ptr());
}

py::object PacketObject::owning(Packet packet) {
  PacketObject* object = new_object();
  object->packet = new Packet(std::move(packet));
  object->tenure = Tenure::owned;
  return py::reinterpret_steal<py::object>(&object->head);
}

const Packet& PacketObject::read() const {
  if (packet == nullptr)
    throw std::logic_error(
        "this packet was kept past the call that it came with, past an `await`, or past its resume(). Keep "
        "packet.copy(); or in a handler, hold the packet by returning Verdict.HOLD");
  return *packet;
}

Packet& PacketObject::write() const {
  if (tenure == Tenure::read_only)
    throw std::logic_error("this call may only read its packet; change packet.copy()");
  return const_cast<Packet&>(read());
}

void PacketObject::expire() {
  packet = nullptr;
  tenure = Tenure::expired;
}

PacketLoan::PacketLoan(Packet& packet, Tenure tenure)
    : object_(spare_object != nullptr ? std::exchange(spare_object, nullptr) : new_object()) {
  object_->packet = &packet;
  object_->tenure = tenure;
}

PacketLoan::~PacketLoan() {
  if (object_->tenure != Tenure::held) object_->expire();
  if (spare_object == nullptr && handle().ref_count() == 1) {
    spare_object = object_;
  } else {
    handle().dec_ref();
  }
}

void HeldPackets::add(const PacketLoan& loan) {
  PacketObject& object = loan.object();
  object.tenure = Tenure::held;
  object.holder = this;
  object.number = taken_++;
  packets_[object.number] = py::reinterpret_borrow<py::object>(loan.handle());
}

void HeldPackets::clear() {
  for (const auto& [number, packet] : packets_) PacketObject::of(packet).expire();
  packets_.clear();
}

void HeldPackets::release(PacketObject& packet) {
  const auto kept = py::reinterpret_borrow<py::object>(&packet.head);
  if (packet.tenure == Tenure::held) packet.holder->packets_.erase(packet.number);
  packet.tenure = Tenure::resumed;
  Call::at_end([kept] { PacketObject::of(kept).expire(); });
}

void HeldPackets::transfer(State& state) {
  std::vector<Packet*> addresses;
  for (const auto& [number, packet] : packets_) addresses.push_back(PacketObject::of(packet).packet);
  state(addresses);
  if (!state.loading()) return;
  clear();
  for (Packet* packet : addresses) add(PacketLoan(*packet));
}

py::list HeldPackets::list() const {
  py::list all;
  for (const auto& [number, packet] : packets_) all.append(packet);
  return all;
}

void bind_packet(py::module_& module) {
  static std::array fields{field_named<EnumField<&Packet::kind, packet_kinds>>("kind"),
                           field_named<EnumField<&Packet::reason, reasons>>("reason"),
                           field_named<FlagField<&Packet::aggregated>>("aggregated"),
                           field_named<NumberField<&Packet::offers>>("offers"),
                           field_named<ObjectField>("object"),
                           field_named<RouterField<&Packet::source>>("source"),
                           field_named<RouterField<&Packet::destination>>("destination"),
                           field_named<RouterField<&Packet::previous_hop>>("previous_hop"),
                           field_named<RouterField<&Packet::next_hop>>("next_hop"),
                           field_named<NumberField<&Packet::hops>>("hops"),
                           field_named<FlagField<&Packet::searching>>("searching"),
                           field_named<FlagField<&Packet::ipv4>>("ipv4"),
                           field_named<ProducedField>("produced"),
                           field_named<SizeField>("size"),
                           field_named<PathField>("path"),
                           field_named<PayloadField>("payload"),
                           PyGetSetDef{}};
  std::array slots{PyType_Slot{Py_tp_new, reinterpret_cast<void*>(construct)},
                   PyType_Slot{Py_tp_dealloc, reinterpret_cast<void*>(destroy_object)},
                   PyType_Slot{Py_tp_getset, fields.data()}, PyType_Slot{}};
  PyType_Spec spec{"litebed._sdk.Packet", sizeof(PacketObject), 0, Py_TPFLAGS_DEFAULT, slots.data()};
  const py::handle type = PyType_FromSpec(&spec);
  if (!type) throw py::error_already_set();
  packet_type = reinterpret_cast<PyTypeObject*>(type.ptr());
  module.attr("Packet") = type;

  const auto def = [&](const char* name, auto function, auto... arguments) {
    type.attr(name) = py::cpp_function(function, py::name(name), py::is_method(type), arguments...);
  };
  const auto copy = [](py::handle self) { return PacketObject::owning(PacketObject::of(self).read()); };
  def("is_answer", [](py::handle self) { return PacketObject::of(self).read().is_answer(); });
  def("reopen", [](py::handle self) { PacketObject::of(self).write().reopen(); });
  def("measured", [](py::handle self) { return PacketObject::of(self).read().measured(); });
  def("request_id", [](py::handle self) { return PacketObject::of(self).read().request_id(); });
  def(
      "field",
      [](py::handle self, std::string_view name, std::int64_t fallback) {
        return PacketObject::of(self).read().field(Name::of(name), fallback);
      },
      py::arg("name"), py::arg("fallback") = 0);
  def(
      "set_field",
      [](py::handle self, std::string_view name, py::handle value) {
        const auto whole = py::reinterpret_steal<py::object>(PyNumber_Index(value.ptr()));
        const std::int64_t number = whole ? PyLong_AsLongLong(whole.ptr()) : -1;
        if (number == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
        PacketObject::of(self).write().set_field(Name::of(name), number);
      },
      py::arg("name"), py::arg("value"));
  def(
      "resize", [](py::handle self, py::handle to) { py::setattr(self, "size", to); }, py::arg("to"));
  def("copy", copy);
  def("__copy__", copy);
  def("__deepcopy__", [copy](py::handle self, py::handle /*memo*/) { return copy(self); });
  def("__reduce__", reduce_packet);
  // By that name, pybind11 would take it for a constructor.
  type.attr("__setstate__") = py::cpp_function(restore_packet, py::is_method(type));
  def("__repr__", text_of_packet);
  // One that is taken for an item, as a key of a dict, then raises an error.
  type.attr("__hash__") = py::none();
}

}  // namespace litebed::python
