#pragma once

#include "jobs/format/scope.hpp"

namespace litebed::jobs {

using PartMaker = std::function<std::unique_ptr<Part>()>;

/// Makes the part that `name` names once, with the keys of `entry`, and so finds the mistakes in them.
/// `other_keys` are those that belong to the entry itself.
PartMaker check_part(const char* kind, const Setting& name, const Setting& entry,
                     std::vector<std::string> other_keys, const std::shared_ptr<const Scope>& scope);

template <class Base>
srouter::Recipe<Base> read_recipe(const Setting& name, const Setting& entry,
                                  std::vector<std::string> other_keys,
                                  const std::shared_ptr<const Scope>& scope) {
  return {name.text(), [make = check_part(Base::kKind, name, entry, std::move(other_keys), scope)] {
            return std::unique_ptr<Base>(static_cast<Base*>(make().release()));
          }};
}

}  // namespace litebed::jobs
