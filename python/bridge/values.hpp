// The SDK's plain values as Python has them: times are seconds, sizes are bytes, and kNoRouter is None.
#pragma once

#include <cmath>

#include "python/bridge/call.hpp"

namespace litebed::python {

inline double seconds_of(Time time) { return time == kNever ? HUGE_VAL : to_seconds(time); }

inline Time time_of(double seconds) {
  if (seconds == HUGE_VAL) return kNever;
  if (!(std::abs(seconds) < 9e9)) throw py::value_error("a time is not a number, or is out of range");
  return from_seconds(seconds);
}

inline std::optional<RouterId> or_none(RouterId router) {
  return router == kNoRouter ? std::nullopt : std::optional(router);
}

inline std::vector<RouterId> list_of(std::span<const RouterId> routers) {
  return {routers.begin(), routers.end()};
}

/// Throws unless the catalog has the object.
inline ObjectId checked(ObjectId object, const Catalog& catalog) {
  if (object >= catalog.objects())
    throw py::index_error("there is no object with id " + std::to_string(object));
  return object;
}

/// Such as `None` or `'text'`, and short enough for a message.
std::string describe(py::handle value);

/// A whole number from 0 to `most`, which is what `name` has to be. Throws a TypeError or a ValueError.
std::uint64_t whole_number(py::handle value, const char* name, std::uint64_t most);

/// The members of one of the package's enumerations, whose values are those of `Enum`.
template <class Enum>
class Members {
 public:
  explicit Members(const char* name) : name_(name) {
    for (const py::handle member : imported("litebed.values", name)) members_.push_back(member.inc_ref());
  }

  [[nodiscard]] const char* name() const { return name_; }
  [[nodiscard]] py::handle of(Enum value) const { return members_[static_cast<std::size_t>(value)]; }
  [[nodiscard]] std::optional<Enum> find(py::handle member) const {
    for (std::size_t value = 0; value < members_.size(); ++value) {
      if (members_[value].is(member)) return static_cast<Enum>(value);
    }
    return std::nullopt;
  }

 private:
  const char* name_;
  /// They are never released, so that nothing runs Python when the process ends.
  std::vector<py::handle> members_;
};

const Members<PacketKind>& packet_kinds();
const Members<Reason>& reasons();
const Members<Verdict>& verdicts();

py::object capacity_to_python(Capacity capacity);
Capacity capacity_from_python(py::handle capacity);
Traits traits_from_python(py::handle traits);

}  // namespace litebed::python
