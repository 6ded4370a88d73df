// Reads a part's keys for litebed/keys.py, which knows their types from the constructor's annotations.
#include "python/bridge/params.hpp"

namespace litebed::python {
namespace {

using detail::Key;

// Each type of Key::Value, to Python and back.

template <class Plain>
py::object key_to_python(const Plain& value) {
  return py::cast(value);
}
py::object key_to_python(Time value) { return py::cast(seconds_of(value)); }
py::object key_to_python(Bytes value) { return py::cast(value.count); }
py::object key_to_python(Bitrate value) { return py::cast(value.bits_per_second); }
py::object key_to_python(Fraction value) { return py::cast(value.value); }
py::object key_to_python(Capacity value) { return capacity_to_python(value); }
py::object key_to_python(RouterName value) { return py::cast(value.id); }
py::object key_to_python(const RouterList& value) { return py::cast(value.ids); }
py::object key_to_python(const ObjectList& value) { return py::cast(value.ids); }
template <class Each>
py::object key_to_python(const PerObject<Each>& value) {
  py::dict exceptions;
  for (const auto& [object, own] : value.exceptions) exceptions[py::int_(object)] = key_to_python(own);
  return imported("litebed.values", "PerObject")(key_to_python(value.usual), exceptions);
}

template <class Plain>
void key_from_python(py::handle given, Plain& value) {
  value = given.cast<Plain>();
}
void key_from_python(py::handle given, Time& value) { value = time_of(given.cast<double>()); }
void key_from_python(py::handle given, Bytes& value) { key_from_python(given, value.count); }
void key_from_python(py::handle given, Bitrate& value) { key_from_python(given, value.bits_per_second); }
void key_from_python(py::handle given, Fraction& value) { key_from_python(given, value.value); }
void key_from_python(py::handle given, Capacity& value) { value = capacity_from_python(given); }
void key_from_python(py::handle given, RouterName& value) { key_from_python(given, value.id); }
void key_from_python(py::handle given, RouterList& value) { key_from_python(given, value.ids); }
void key_from_python(py::handle given, ObjectList& value) { key_from_python(given, value.ids); }
template <class Each>
void key_from_python(py::handle given, PerObject<Each>& value) {
  key_from_python(given.attr("usual"), value.usual);
}

Key::Value blank_of_type(const std::string& type) {
  static const std::map<std::string, Key::Value> blanks{{"bool", false},
                                                        {"int", std::int64_t{}},
                                                        {"float", 0.0},
                                                        {"str", std::string()},
                                                        {"Time", Time{}},
                                                        {"Bytes", Bytes{}},
                                                        {"Bitrate", Bitrate{}},
                                                        {"Fraction", Fraction{}},
                                                        {"Capacity", Capacity{}},
                                                        {"RouterName", RouterName{}},
                                                        {"RouterList", RouterList{}},
                                                        {"ObjectList", ObjectList{}},
                                                        {"PerObject[float]", PerObject<double>{}},
                                                        {"PerObject[Time]", PerObject<Time>{}}};
  return blanks.at(type);
}

py::object read_value(const Params& params, const std::string& name, Key::Value value, std::size_t depth) {
  if (depth == 0) {
    Params::Untyped::read(params, name, value);
    return std::visit([](const auto& typed) { return key_to_python(typed); }, value);
  }
  std::vector<py::object> items;
  Params::Untyped::read_items(
      params, name, [&](const Params& item) { items.push_back(read_value(item, name, value, depth - 1)); });
  return py::cast(items);
}

/// Python's `Params`: the keys of one entry of the job, for as long as its part is being constructed.
class ParamsHandle {
 public:
  /// Calls `use` with the keys, and then throws what they have thrown meanwhile, even if Python has caught
  /// it.
  template <class Use>
  static py::object lend(const Params& params, Use use) {
    const py::object lent = py::cast(ParamsHandle(params));
    auto& handle = lent.cast<ParamsHandle&>();
    py::object result;
    std::exception_ptr failure;
    try {
      result = use(lent);
    } catch (...) {
      failure = std::current_exception();
    }
    handle.params_ = nullptr;
    if (handle.refusal_ || failure) std::rethrow_exception(handle.refusal_ ? handle.refusal_ : failure);
    return result;
  }

  const Params* operator->() const {
    if (params_ == nullptr) throw std::logic_error("params can be used only in the constructor");
    return params_;
  }

  void declare(py::handle key) const {
    const auto name = key.attr("name").cast<std::string>();
    const auto help = key.attr("help").cast<std::string>();
    const py::object usual = key.attr("default");
    Key described{.name = name,
                  .help = help,
                  .need = key.attr("is_required").cast<bool>() ? Key::Need::required
                          : usual.is_none()                    ? Key::Need::optional
                                                               : Key::Need::defaulted,
                  .value = blank_of_type(key.attr("type").cast<std::string>()),
                  .depth = key.attr("depth").cast<std::size_t>(),
                  .words = key.attr("words").cast<std::vector<std::string>>()};
    const auto fill = [](py::handle given, Key::Value& value) {
      std::visit([&](auto& typed) { key_from_python(given, typed); }, value);
    };
    if (!usual.is_none() && described.depth == 0) fill(usual, described.value);
    if (!usual.is_none() && described.depth == 1) {
      for (const py::handle item : usual) fill(item, described.items.emplace_back(described.value));
    }
    Params::Untyped::declare(*operator->(), described);
  }

  py::object read(const std::string& name, const std::string& type, std::size_t depth) {
    return noting_refusal(
        [&](const Params& params) { return read_value(params, name, blank_of_type(type), depth); });
  }

  py::object each(const std::string& name, const std::string& help, const py::function& read_entry) {
    return noting_refusal([&](const Params& params) {
      py::list entries;
      params.each(name, help, [&](const Params& entry) { entries.append(lend(entry, read_entry)); });
      return entries;
    });
  }

  void refuse(const std::string& name, const std::string& expected) {
    noting_refusal([&](const Params& params) { params.refuse(name, expected); });
  }

 private:
  explicit ParamsHandle(const Params& params) : params_(&params) {}

  template <class Read>
  std::invoke_result_t<Read, const Params&> noting_refusal(Read read_keys) {
    const Params& params = *operator->();
    try {
      return read_keys(params);
    } catch (const py::error_already_set&) {
      throw;
    } catch (const std::exception&) {
      refusal_ = std::current_exception();
      throw;
    }
  }

  const Params* params_;
  std::exception_ptr refusal_;
};

}  // namespace

py::object construct_part(py::handle type, const Params& params) {
  return with_traceback([&] {
    return ParamsHandle::lend(
        params, [&](py::handle keys) { return imported("litebed.keys", "construct")(type, keys); });
  });
}

void bind_params(py::module_& module) {
  using namespace py::literals;
  using Keys = const ParamsHandle&;
  py::class_<ParamsHandle>(module, "Params")
      .def(
          "has", [](Keys self, std::string_view key) { return self->has(key); }, "key"_a)
      .def("refuse", &ParamsHandle::refuse, "key"_a, "expected"_a)
      .def("duration", [](Keys self) { return seconds_of(self->duration()); })
      .def("in_real_time", [](Keys self) { return self->in_real_time(); })
      .def("job_folder", [](Keys self) { return self->job_folder(); })
      .def("program_folder", [](Keys self) { return self->program_folder(); })
      .def("_declare", &ParamsHandle::declare)
      .def("_read", &ParamsHandle::read)
      .def("_each", &ParamsHandle::each);
}

}  // namespace litebed::python
