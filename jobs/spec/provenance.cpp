#include "jobs/spec/provenance.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/system/digest.hpp"
#include "jobs/spec/substitution.hpp"

namespace litebed::jobs {
namespace {

using Inputs = std::map<std::string, std::string>;

// No JSON text starts like one of these.
constexpr std::string_view kFileMark = "the file ";
constexpr std::string_view kDigestMark = "the digest ";
// No key path starts like this.
constexpr std::string_view kPluginMark = "the plugins' ";

std::string file_input(const Path& path, const std::string& digest) {
  return fmt::format("{}{} {}", kFileMark, io::json_text(path.filename().string()), digest);
}

std::string place_within(const std::string& outer, const Json& container, const std::string& key) {
  if (container.is_array()) return fmt::format("{}[{}]", outer, key);
  if (!is_variable_name(key)) return fmt::format("{}[{}]", outer, io::json_text(key));
  return outer.empty() ? key : outer + "." + key;
}

std::string leaf_input(const Json& value, const Provenance::DigestOfFile& digest_of_file) {
  const auto digest = value.is_string() ? digest_of_file(value.get_ref<const std::string&>()) : std::nullopt;
  return digest ? file_input(value.get<std::string>(), *digest) : io::json_text(value);
}

/// Appends a text that differs for any two values, unless they differ only in the order of their keys.
void append_canonical(const Json& value, const Provenance::DigestOfFile& digest_of_file, std::string& text) {
  text += value.is_array() ? '[' : '{';
  std::vector<std::pair<std::string_view, const Json*>> members;
  for (auto member = value.begin(); member != value.end(); ++member)
    members.emplace_back(value.is_object() ? std::string_view(member.key()) : "", &*member);
  if (value.is_object()) std::ranges::sort(members);
  for (const auto& [key, member] : members) {
    text.append(std::to_string(key.size())).append(" ").append(key);
    member->is_structured() ? append_canonical(*member, digest_of_file, text)
                            : void(text += leaf_input(*member, digest_of_file));
    text += '\n';
  }
  text += ']';
}

Inputs flattened(const Json& value, const std::string& place,
                 const Provenance::DigestOfFile& digest_of_file) {
  constexpr std::size_t kMostListed = 100;
  if (!value.is_structured() || value.empty()) return {{place, leaf_input(value, digest_of_file)}};
  Inputs all;
  if (value.size() <= kMostListed) {
    for (const auto& item : value.items())
      all.merge(flattened(item.value(), place_within(place, value, item.key()), digest_of_file));
    if (all.size() <= kMostListed || place.empty()) return all;
  }
  std::string text;
  append_canonical(value, digest_of_file, text);
  return {{place, std::string(kDigestMark) + io::Digest().add(text).hex()}};
}

/// Without the digest that a file or a long list ends in.
std::string shown_input(const std::string& text) {
  if (text.starts_with(kDigestMark)) return "a long list";
  return text.starts_with(kFileMark) ? text.substr(0, text.rfind(' ')) : text.substr(0, 100);
}

}  // namespace

Provenance::Vars Provenance::vars_of(const Json& variables) {
  Vars texts;
  for (const auto& variable : variables.items()) texts[variable.key()] = io::json_text(variable.value());
  return texts;
}

void Provenance::add_settings(Json settings, const DigestOfFile& digest_of_file) {
  for (const char* key : {"$schema", "format", "name", "sweep", "repeat", "seed", "plugins", "copies",
                          "checkpoint", "handler_timeout"})
    settings.erase(key);
  settings.emplace("clock", "real");
  if (settings["clock"] == "virtual") {
    for (const char* key : {"resources", "placement", "time_scale", "tolerance"}) settings.erase(key);
  }
  inputs.merge(flattened(settings, "", digest_of_file));
}

void Provenance::add_plugin_file(const std::string& role, const Path& file, const std::string& digest) {
  inputs[std::string(kPluginMark) + io::json_text(role)] = file_input(file, digest);
}

void Provenance::add_plugin_flags(const std::string& flags) {
  if (!flags.empty()) inputs[kPluginFlags] = io::json_text(flags);
}

std::map<std::string, std::string> Provenance::files(bool of_plugins) const {
  std::map<std::string, std::string> digests;
  for (const auto& [place, text] : inputs) {
    if (!text.starts_with(kFileMark) || place.starts_with(kPluginMark) != of_plugins) continue;
    digests[of_plugins ? place : fmt::format("{} of {}", shown_input(text), place)] =
        text.substr(text.rfind(' ') + 1);
  }
  return digests;
}

std::string Provenance::digest() const {
  io::Digest of_inputs;
  for (const auto& [place, text] : inputs) of_inputs.add(place).add("\n").add(text).add("\n");
  return fmt::format("{}-{}-{}", edition, seed, of_inputs.hex());
}

std::vector<std::string> Provenance::changes_since(const Provenance& earlier) const {
  std::vector<std::string> changes;
  for (const auto& [place, text] : inputs) {
    const auto before = earlier.inputs.find(place);
    if (before == earlier.inputs.end()) {
      changes.push_back(fmt::format("{} is new", place));
    } else if (const std::string was = shown_input(before->second); was == std::string(kFileMark) + text) {
      changes.push_back(was + " is missing");
    } else if (was != shown_input(text)) {
      changes.push_back(fmt::format("{} was {} and is {}", place, was, shown_input(text)));
    } else if (before->second != text) {
      // One file may have several places.
      const std::string change = fmt::format("{} has changed", text.starts_with(kFileMark) ? was : place);
      if (std::ranges::count(changes, change) == 0) changes.push_back(change);
    }
  }
  for (const auto& [place, text] : earlier.inputs) {
    if (!inputs.contains(place)) changes.push_back(fmt::format("{} is gone", place));
  }
  return changes;
}

}  // namespace litebed::jobs
