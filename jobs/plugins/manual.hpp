// The reference of all parts (handlers, policies and applications), generated from their own declarations.
#pragma once

#include "io/text/json.hpp"
#include "jobs/plugins/registry.hpp"

namespace litebed::jobs {

/// The name of a list's type is this prefix followed by the type of its items.
inline constexpr std::string_view kListOf = "list, each a ";

/// A list of `{"kind", "name", "summary", "paper", "plugin", "keys", "complete"}`, handlers first. A key has
/// `name`, `type`, `help` and `required`, and may have `default`, `choices`, and `kind` if it names a part.
///
/// The keys are found by constructing each part once, with placeholders for its required keys. `complete` is
/// false if the constructor threw, in which case the part may have more keys.
Json describe_parts(const Registry& registry);

/// Formats the result of describe_parts as a Markdown page.
std::string parts_page(const Json& parts);

}  // namespace litebed::jobs
