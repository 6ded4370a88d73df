#include "jobs/plugins/build_inputs.hpp"

#include <nlohmann/json.hpp>

#include "io/system/digest.hpp"
#include "io/text/json.hpp"

namespace litebed::jobs {
namespace {

constexpr int kBuildInputsFormat = 1;

/// In a rule, a backslash keeps a blank or a # in a name, and a dollar sign is doubled.
std::vector<std::string> words_of_rule(std::string_view rule) {
  std::vector<std::string> words(1);
  for (std::size_t at = 0; at < rule.size(); ++at) {
    const std::string_view pair = rule.substr(at, 2);
    if (pair == "\\ " || pair == "\\#" || pair == "$$") {
      words.back() += rule[++at];
    } else if (rule[at] == ' ' || rule[at] == '\n' || pair == "\\\n") {
      words.emplace_back();
    } else {
      words.back() += rule[at];
    }
  }
  return words;
}

}  // namespace

std::optional<BuildInputs> BuildInputs::of_library(const Path& library) {
  if (!std::filesystem::exists(file_of(library))) return std::nullopt;
  try {
    const Json stored = io::parse_stored_json(io::read_file(file_of(library)));
    if (stored.at("format") != kBuildInputsFormat) return std::nullopt;
    return BuildInputs{stored.at("flags"), stored.at("headers")};
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

void BuildInputs::write_beside(const Path& library) const {
  io::write_file(file_of(library),
                 io::json_text({{"format", kBuildInputsFormat}, {"flags", flags}, {"headers", headers}}));
}

void BuildInputs::add_headers(std::string_view rule, const Path& folder, const Path& scratch) {
  for (const std::string& word : words_of_rule(rule)) {
    const Path header = (folder / word).lexically_normal();
    if (!io::stays_inside(header.lexically_relative(scratch)) && std::filesystem::is_regular_file(header))
      headers[header] = io::digest_of_file(header);
  }
}

bool BuildInputs::is_outdated() const {
  return std::ranges::any_of(headers, [](const auto& header) {
    std::error_code absent;
    return std::filesystem::is_regular_file(header.first, absent) &&
           io::digest_of_file(header.first) != header.second;
  });
}

}  // namespace litebed::jobs
