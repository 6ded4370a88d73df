// Every key of a job file but those of parts, declared once. The readers refuse what is not here, and the
// JSON Schema is made of it.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace litebed::jobs {

struct KeyDeclaration {
  const char* name;
  /// Alternatives parted by `|`: a section, a type that schema.cpp knows, `=word`, or any of them followed
  /// by `[]` for a list.
  const char* type;
  const char* help;
};

/// The kinds of JSON object that a job is made of. The file itself is "job".
const std::map<std::string, std::vector<KeyDeclaration>, std::less<>>& job_sections();

/// For Setting::allow_only.
std::vector<std::string> keys_of(std::string_view section);

}  // namespace litebed::jobs
