// The reference of all parts (handlers, policies and applications), generated from their own declarations.
#pragma once

#include <nlohmann/json.hpp>

#include "io/text/json.hpp"
#include "jobs/plugins/registry.hpp"

namespace litebed::jobs {

/// The name of a list's type is this prefix followed by the type of its items.
inline constexpr std::string_view kListOf = "list, each a ";

/// One key that a part reads from the job.
struct KeyDescription {
  std::string name;
  std::string type;
  std::string help;
  bool required = false;
  /// As a job would write it.
  std::optional<Json> fallback{};
  /// The words that the key accepts, if it is a choice.
  std::vector<std::string> choices{};
  /// If the key names another part, the kind of that part.
  std::optional<std::string> kind{};
};

/// A handler, policy or application, as `litebed handlers` shows it.
struct PartDescription {
  std::string kind;
  std::string name;
  std::string summary;
  std::string paper;
  /// Empty for a built-in part.
  std::string plugin;
  /// The keys that the constructor asks for when the job gives none.
  std::vector<KeyDescription> keys;
  /// False if the constructor refused the placeholders for the required keys, and so may have more.
  bool complete;
};

/// All parts, handlers first. Their keys are found by constructing each once, with placeholders for its
/// required keys.
std::vector<PartDescription> describe_parts(const Registry& registry);

/// Those of `parts` that have this name. Throws an InputError if there is none.
std::vector<PartDescription> parts_named(std::vector<PartDescription> parts, const std::string& name);

/// The text that `litebed handlers --json` prints.
std::string encode(const std::vector<PartDescription>& parts);

/// The same as a page in Markdown.
std::string parts_page(const std::vector<PartDescription>& parts);

}  // namespace litebed::jobs
