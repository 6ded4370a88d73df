#pragma once

#include "jobs/spec/scope.hpp"

namespace litebed::jobs {

/// What an entry says beside the part's own keys.
struct EntryExtras {
  /// The keys that belong to the entry itself.
  std::vector<std::string> keys;
  /// This router's share, where `capacity` is a budget.
  std::optional<Capacity> share{};
};

/// Makes the part that `name` names once, with the keys of `entry`, and so finds the mistakes in them.
srouter::PartFactory<Part> check_part(const char* kind, const Setting& name, const Setting& entry,
                                      EntryExtras extras, const std::shared_ptr<const Scope>& scope);

template <class Base>
srouter::PartFactory<Base> read_part_factory(const Setting& name, const Setting& entry, EntryExtras extras,
                                             const std::shared_ptr<const Scope>& scope) {
  srouter::PartFactory<Part> part = check_part(Base::kKind, name, entry, std::move(extras), scope);
  return {
      std::move(part.name),
      [make = std::move(part.make)] { return std::unique_ptr<Base>(static_cast<Base*>(make().release())); },
      std::move(part.traits), std::move(part.title)};
}

/// A part inside another is given as "name", {"use": "name", ...} or {"name": value}.
std::string name_of_inner_part(const Setting& given);

/// A number of objects, or a size.
Capacity read_capacity(const Setting& amount);

}  // namespace litebed::jobs
