#include "jobs/spec/schema.hpp"

#include <litebed/application.hpp>
#include <litebed/handler.hpp>
#include <litebed/queue.hpp>
#include <nlohmann/json.hpp>

#include "jobs/plugins/manual.hpp"
#include "jobs/settings/keys.hpp"

namespace litebed::jobs {
namespace {

/// The schemas of the basic types that KeyDeclaration::type can name.
constexpr const char* kPlainTypes = R"({
  "variable": {"type": "string", "pattern": "^\\$[A-Za-z_]\\w*(\\..+)?$|\\{\\{[A-Za-z_]\\w*(\\.[^}]+)?\\}\\}"},
  "any": {}, "map": {"type": "object"}, "text": {"type": "string"}, "boolean": {"type": "boolean"},
  "number": {"type": "number"}, "whole": {"type": "integer"}, "name": {"type": ["string", "number"]},
  "time": {"anyOf": [{"const": 0}, {"type": "string", "pattern": "\\d.*[A-Za-z]\\s*$"}], "examples": ["5ms"]},
  "rate": {"anyOf": [{"const": 0}, {"type": "string"}], "examples": ["10Mbps", "unlimited"]},
  "size": {"type": ["integer", "string"], "examples": ["1kB"]},
  "fraction": {"type": ["number", "string"], "minimum": 0, "maximum": 1, "pattern": "%\\s*$"},
  "sweep": {"type": "object", "additionalProperties": {"type": ["array", "object"]}}})";

/// Types that are defined by other types. They include the type names that describe_parts uses.
constexpr std::array<std::pair<const char*, const char*>, 15> kTypeAliases{
    {{"list_of_entries", "map[]"},
     {"selector", "=all|=leaves|name|name[]|selector_rule"},
     {"share", "whole|fraction"},
     {"weights", "=degree|number[]|weights_file|map"},
     {"true_or_false", "boolean"},
     {"whole_number", "whole"},
     {"list_of_texts", "name[]"},
     {"bit_rate", "rate"},
     {"capacity", "size|budget|budget_for_some|budget_by_layers"},
     {"router", "selector"},
     {"list_of_objects", "name[]"},
     {"number_per_object", "number|per_object"},
     {"time_per_object", "time|per_object"},
     {"part_text", "name"},
     {"choice", "text"}}};

std::string identifier(std::string words) {
  std::replace(words.begin(), words.end(), ' ', '_');
  return words;
}

Json reference(std::string_view name) { return {{"$ref", "#/definitions/" + std::string(name)}}; }

/// The schema for a KeyDeclaration::type. A sweep variable is allowed in place of any value, and several list
/// types merge into one list of any of their items.
Json schema_of(std::string_view type) {
  Json choices = Json::array({reference("variable")});
  std::string items;
  for (std::size_t end = 0; end != std::string_view::npos; type.remove_prefix(end + 1)) {
    end = type.find('|');
    const std::string_view one = type.substr(0, end);
    if (one.ends_with("[]")) {
      items.append(items.empty() ? "" : "|").append(one.substr(0, one.size() - 2));
    } else {
      choices.push_back(one.starts_with('=') ? Json{{"const", one.substr(1)}} : reference(one));
    }
  }
  if (!items.empty()) choices.push_back({{"type", "array"}, {"items", schema_of(items)}});
  return {{"anyOf", choices}};
}

Json closed_object(const Json& properties) {
  return {{"type", "object"}, {"properties", properties}, {"additionalProperties", false}};
}

/// Builds the schemas of entries that name a part, from the keys that the registry's parts declare.
class PartSchemas {
 public:
  explicit PartSchemas(const Registry& registry) : parts_(describe_parts(registry)) {}

  /// The schema of an object whose `key` names a part of this kind. It may have that part's keys and those of
  /// `common`.
  [[nodiscard]] Json entry(const std::string& kind, const char* key, Json common) const {
    common[key] = name_of(kind);
    Json schema = {{"type", "object"}, {"properties", common}, {"allOf", Json::array()}};
    for (const PartDescription& part : parts_) {
      if (part.kind != kind) continue;
      Json properties = common;
      bool open = !part.complete;
      for (const KeyDescription& own : part.keys) {
        if (own.name.find("[]") != std::string::npos) continue;
        properties[own.name] = key_schema(own);
        if (!own.kind) continue;
        // An inner part's keys may stand in this entry too. It may come from a plugin, so allow any key.
        open = true;
        for (const PartDescription& inner : parts_) {
          if (inner.kind != own.kind) continue;
          for (const KeyDescription& more : inner.keys) properties.emplace(more.name, key_schema(more));
        }
      }
      Json then = closed_object(properties);
      then["additionalProperties"] = open;
      const Json named = {{"required", Json::array({key})}, {"properties", {{key, {{"const", part.name}}}}}};
      schema["allOf"].push_back({{"if", named}, {"then", then}});
    }
    return schema;
  }

 private:
  [[nodiscard]] Json name_of(const std::string& kind) const {
    Json choices = Json::array({reference("text")});
    for (const PartDescription& part : parts_) {
      if (part.kind == kind) choices.push_back({{"const", part.name}, {"description", part.summary}});
    }
    return {{"anyOf", choices}};
  }

  [[nodiscard]] Json key_schema(const KeyDescription& key) const {
    std::string type = key.type;
    std::string brackets;
    for (; type.starts_with(kListOf); type.erase(0, kListOf.size())) brackets += "[]";
    type = (type == "text" ? "part_text" : identifier(type)) + brackets;
    if (!key.choices.empty()) {
      type.clear();
      for (const std::string& word : key.choices) type += (type.empty() ? "=" : "|=") + word;
    }
    Json schema = key.kind ? name_of(*key.kind) : schema_of(type);
    if (key.kind) schema["anyOf"].push_back(reference("map"));
    schema["description"] = key.help;
    if (key.fallback) schema["default"] = *key.fallback;
    return schema;
  }

  std::vector<PartDescription> parts_;
};

}  // namespace

Json job_schema(const Registry& registry) {
  Json definitions = Json::parse(kPlainTypes);
  for (const auto& [alias, type] : kTypeAliases) definitions[alias] = schema_of(type);
  std::string topologies;
  for (const auto& [section, keys] : job_sections()) {
    Json properties = Json::object();
    for (const KeyDeclaration& key : keys) {
      properties[key.name] = schema_of(key.type);
      properties[key.name]["description"] = key.help;
    }
    definitions[section] = closed_object(properties);
    if (section.starts_with("topology.")) topologies += (topologies.empty() ? "" : "|") + section;
  }
  definitions["topology"] = schema_of(topologies);
  const PartSchemas parts(registry);
  const Json queue = parts.entry(QueuePolicy::kKind, "policy", definitions["any_queue"]["properties"]);
  const Json application =
      parts.entry(Application::kKind, "use", definitions["any_application"]["properties"]);
  definitions["queue"] = queue;
  definitions["application"] = application;
  definitions["handler"] = parts.entry(Handler::kKind, "use", Json::object());
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                 {"title", "A litebed job"},
                 {"allowComments", true},
                 {"allowTrailingCommas", true},
                 {"required", Json::array({"topology"})}};
  schema.update(definitions["job"]);
  definitions.erase("job");
  schema["definitions"] = definitions;
  return schema;
}

}  // namespace litebed::jobs
