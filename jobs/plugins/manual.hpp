// What the parts say of themselves.
#pragma once

#include "io/text/json.hpp"
#include "jobs/plugins/registry.hpp"

namespace litebed::jobs {

/// The type of a list is this, and then the type of its items.
inline constexpr std::string_view kListOf = "list, each a ";

/// A list of `{"kind", "name", "summary", "paper", "plugin", "keys", "complete"}`, handlers first. A key has
/// `name`, `type`, `help` and `required`, and may have `default`, `choices`, and `kind` if it names a part.
///
/// The keys are those that a constructor asks for when the job gives none. `complete` is false if it refused
/// the stand-ins for the required ones, and so may have more.
Json describe_parts(const Registry& registry);

/// The same as a page in Markdown.
std::string parts_page(const Json& parts);

}  // namespace litebed::jobs
