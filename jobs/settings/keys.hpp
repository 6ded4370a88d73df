// Declares every key of a job file, except the keys of parts. The readers refuse a key that is not declared
// here, and the JSON Schema is generated from these declarations.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace litebed::jobs {

struct KeyDeclaration {
  const char* name;
  /// Alternatives separated by `|`. Each is a section's name, a type that spec/schema.cpp defines, or `=word`
  /// for that literal text. A trailing `[]` makes it a list.
  const char* type;
  /// The key's description in the schema.
  const char* help;
};

/// The keys of each section. A section is a kind of JSON object in a job file; the outermost is "job".
const std::map<std::string, std::vector<KeyDeclaration>, std::less<>>& job_sections();

/// The names of a section's keys, for Setting::allow_only.
std::vector<std::string> keys_of(std::string_view section);

}  // namespace litebed::jobs
