// Turns an entry that names a part (a handler, policy or application) into a checked factory of that part.
#pragma once

#include "jobs/spec/scope.hpp"

namespace litebed::jobs {

/// What the reader of an entry supplies in addition to the part's own keys.
struct EntryExtras {
  /// Keys that the entry may have although the part does not ask for them, such as "use".
  std::vector<std::string> keys;
  /// This router's capacity, if the entry's `capacity` is a budget for many routers.
  std::optional<Capacity> share{};
};

/// Constructs the part once with the keys of `entry`, and throws an InputError for a bad value or an unknown
/// key. Returns a factory of further instances.
srouter::PartFactory<Part> check_part(const char* kind, const Setting& name, const Setting& entry,
                                      EntryExtras extras, const std::shared_ptr<const Scope>& scope);

/// check_part for a known base class, such as Handler.
template <class Base>
srouter::PartFactory<Base> read_part_factory(const Setting& name, const Setting& entry, EntryExtras extras,
                                             const std::shared_ptr<const Scope>& scope) {
  srouter::PartFactory<Part> part = check_part(Base::kKind, name, entry, std::move(extras), scope);
  return {
      std::move(part.name),
      [make = std::move(part.make)] { return std::unique_ptr<Base>(static_cast<Base*>(make().release())); },
      std::move(part.traits), std::move(part.title)};
}

/// The name of a part inside another, such as a cache's policy. It is written as "name", {"use": "name", ...}
/// or {"name": value}.
std::string name_of_inner_part(const Setting& given);

/// A number counts objects, and a text such as "1MB" is a size.
Capacity read_capacity(const Setting& amount);

}  // namespace litebed::jobs
