#include "python/bridge/values.hpp"

#include <set>

namespace litebed::python {

std::string describe(py::handle value) { return imported("reprlib", "repr")(value).cast<std::string>(); }

std::uint64_t whole_number(py::handle value, const char* name, std::uint64_t most) {
  if (PyIndex_Check(value.ptr()) == 0)
    throw py::type_error(std::string(name) + " has to be a whole number, and is " + describe(value));
  const Py_ssize_t number = PyNumber_AsSsize_t(value.ptr(), PyExc_OverflowError);
  if (number == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (number < 0 || static_cast<std::uint64_t>(number) > most)
    throw py::value_error(std::string(name) + " has to be from 0 to " + std::to_string(most) + ", and is " +
                          describe(value));
  return static_cast<std::uint64_t>(number);
}

const Members<PacketKind>& packet_kinds() {
  static const Members<PacketKind> members("PacketKind");
  return members;
}

const Members<Reason>& reasons() {
  static const Members<Reason> members("Reason");
  return members;
}

const Members<Verdict>& verdicts() {
  static const Members<Verdict> members("Verdict");
  return members;
}

py::object capacity_to_python(Capacity capacity) {
  return imported("litebed.values", "Capacity")(capacity.amount, capacity.in_bytes);
}

Capacity capacity_from_python(py::handle capacity) {
  if (!py::hasattr(capacity, "amount")) return {whole_number(capacity, "a capacity", INT64_MAX)};
  return {capacity.attr("amount").cast<std::uint64_t>(), py::bool_(capacity.attr("in_bytes"))};
}

Traits traits_from_python(py::handle traits) {
  if (!py::isinstance(traits, imported("litebed.values", "Traits")))
    throw py::type_error("traits() has to return a litebed.Traits, and returned " + describe(traits));
  const auto flag = [&](const char* name) { return static_cast<bool>(py::bool_(traits.attr(name))); };
  Traits converted{.group = py::str(traits.attr("group")),
                   .follows_cache = flag("follows_cache"),
                   .needs_caches = whole_number(traits.attr("needs_caches"), "needs_caches", UINT16_MAX),
                   .holds_requests_for = time_of(py::float_(traits.attr("holds_requests_for"))),
                   .oracle = flag("oracle"),
                   .foresees = flag("foresees"),
                   .everywhere = flag("everywhere"),
                   .relays_everywhere = flag("relays_everywhere"),
                   .collects = traits.attr("collects").cast<std::optional<std::vector<std::string>>>(),
                   .ranks_all_objects = flag("ranks_all_objects"),
                   .replaces_routing = flag("replaces_routing"),
                   .follows_searches = flag("follows_searches")};
  if (!traits.attr("capacity").is_none()) converted.capacity = capacity_from_python(traits.attr("capacity"));
  if (!traits.attr("period").is_none()) {
    // Traits only point to the key's name.
    static std::set<std::string> keys;
    const auto [key, seconds] = traits.attr("period").cast<std::pair<std::string, double>>();
    converted.period = {keys.insert(key).first->c_str(), time_of(seconds)};
  }
  return converted;
}

}  // namespace litebed::python
