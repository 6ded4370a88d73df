#include "jobs/plugins/manual.hpp"

#include <fmt/format.h>
#include <litebed/application.hpp>
#include <litebed/cache.hpp>
#include <litebed/queue.hpp>
#include <nlohmann/json.hpp>

#include "jobs/settings/quantities.hpp"

namespace litebed::jobs {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 5> kKindsAndHeadings{
    {{Handler::kKind, "Handlers"},
     {ReplacementPolicy::kKind, "Replacement policies"},
     {AdmissionPolicy::kKind, "Admission policies"},
     {QueuePolicy::kKind, "Queue policies"},
     {Application::kKind, "Applications"}}};

/// Visits a key's default value. Gives the name of its type and the value as a job would write it, which is
/// null if there is no default to show.
struct DescribeValue {
  using TypeAndValue = std::pair<const char*, Json>;
  TypeAndValue operator()(bool value) const { return {"true or false", value}; }
  TypeAndValue operator()(std::int64_t value) const { return {"whole number", value}; }
  TypeAndValue operator()(double value) const { return {"number", value}; }
  TypeAndValue operator()(const std::string& value) const {
    return {"text", value.empty() ? Json() : Json(value)};
  }
  TypeAndValue operator()(const std::vector<std::string>& value) const {
    return {"list of texts", value.empty() ? Json() : Json(value)};
  }
  TypeAndValue operator()(Time value) const { return {"time", to_text(value)}; }
  TypeAndValue operator()(Bytes value) const { return {"size", to_text(value)}; }
  TypeAndValue operator()(Bitrate value) const { return {"bit rate", to_text(value)}; }
  TypeAndValue operator()(Fraction value) const { return {"fraction", value.value}; }
  TypeAndValue operator()(Capacity value) const {
    return {"capacity", value.in_bytes ? Json(to_text(Bytes{value.amount})) : Json(value.amount)};
  }
  TypeAndValue operator()(const RouterName& /*value*/) const { return {"router", nullptr}; }
  TypeAndValue operator()(const RouterList& /*value*/) const { return {"selector", nullptr}; }
  TypeAndValue operator()(const ObjectList& /*value*/) const { return {"list of objects", nullptr}; }
  TypeAndValue operator()(const PerObject<double>& value) const { return {"number per object", value.usual}; }
  TypeAndValue operator()(const PerObject<Time>& value) const {
    return {"time per object", to_text(value.usual)};
  }
};

/// Visits a key's value, and sets it to a placeholder that most constructors accept.
struct SetPlaceholder {
  void operator()(double& value) const { value = 1; }
  void operator()(std::vector<std::string>& value) const { value = {"text"}; }
  void operator()(Time& value) const { value = std::chrono::seconds(1); }
  void operator()(Bytes& value) const { value = {1000}; }
  void operator()(Bitrate& value) const { value = {1e6}; }
  void operator()(Fraction& value) const { value = {0.5}; }
  void operator()(Capacity& value) const { value = {10, false}; }
  template <class T>
  void operator()(PerObject<T>& value) const {
    (*this)(value.usual);
  }
  template <class Other>
  void operator()(Other& /*value*/) const {}
};

/// A Params for a trial construction of a part. It records each key that the constructor asks for, with its
/// type, default and help text, and answers as if the job gave no keys.
class KeyRecorder final : public Params {
 public:
  explicit KeyRecorder(const Registry& registry) : registry_(registry) {}

  [[nodiscard]] const Json& keys() const { return keys_; }

  [[nodiscard]] bool has(std::string_view /*key*/) const override { return false; }
  [[nodiscard]] Time duration() const override { return std::chrono::hours(1); }
  [[nodiscard]] bool in_real_time() const override { return true; }
  [[nodiscard]] std::string job_folder() const override { return "."; }
  void each(std::string_view key, std::string_view help, const EntryReader& read_entry) const override {
    add(key, "list of entries", help);
    const KeyRecorder inner(registry_);
    read_entry(inner);
    for (Json own : inner.keys()) {
      const std::string name = fmt::format("{}[].{}", key, own["name"].get<std::string>());
      own["name"] = name;
      keys_[name] = own;
    }
  }
  [[noreturn]] void refuse(std::string_view key, std::string_view /*expected*/) const override {
    throw std::invalid_argument(std::string(key));
  }

 private:
  Json& add(std::string_view name, std::string_view type, std::string_view help) const {
    return keys_[std::string(name)] = {{"name", name}, {"type", type}, {"help", help}, {"required", false}};
  }

  void declare(const detail::Key& key) const override {
    const auto [item_type, value] = std::visit(DescribeValue(), key.value);
    std::string type = item_type;
    for (std::size_t level = 0; level < key.depth; ++level) type.insert(0, kListOf);
    Json fallback = key.depth == 0 ? value : Json();
    for (const detail::Key::Value& item : key.items)
      fallback.push_back(std::visit(DescribeValue(), item).second);
    Json& entry = add(key.name, type, key.help);
    entry["required"] = key.need == detail::Key::Need::required;
    if (key.need == detail::Key::Need::defaulted && !fallback.is_null()) entry["default"] = fallback;
  }

  [[nodiscard]] std::int64_t read_integer(std::string_view /*key*/, std::int64_t /*least*/,
                                          std::int64_t /*most*/) const override {
    return 1;
  }
  void read_items(std::string_view /*key*/, const EntryReader& read_item) const override { read_item(*this); }
  void read(std::string_view /*key*/, detail::Key::Value& value) const override {
    std::visit(SetPlaceholder(), value);
  }

  [[nodiscard]] std::size_t read_choice(std::string_view key, std::initializer_list<std::string_view> words,
                                        std::string_view help) const override {
    Json& entry = add(key, "choice", help);
    entry["default"] = *words.begin();
    entry["choices"] = std::vector(words);
    return 0;
  }

  [[nodiscard]] std::unique_ptr<Part> make_part(std::string_view kind, std::string_view key,
                                                std::string_view fallback,
                                                std::string_view help) const override {
    Json& entry = add(key, "part", help);
    entry["default"] = fallback;
    entry["kind"] = kind;
    const auto factory = registry_.find(kind, std::string(fallback));
    if (factory == nullptr) refuse(key, "");
    return std::unique_ptr<Part>(factory(KeyRecorder(registry_)));
  }

  const Registry& registry_;
  mutable Json keys_ = Json::object();
};

Json describe_part(const Registry::Entry& entry, const Registry& registry) {
  const KeyRecorder recorder(registry);
  bool complete = true;
  try {
    const std::unique_ptr<Part> trial(entry.part->make(recorder));
  } catch (const std::exception&) {
    complete = false;
  }
  Json keys = Json::array();
  for (const Json& key : recorder.keys()) keys.push_back(key);
  return {{"kind", entry.part->kind},
          {"name", entry.part->name},
          {"summary", entry.part->summary},
          {"paper", entry.part->source},
          {"plugin", entry.plugin.empty() ? Json() : Json(entry.plugin)},
          {"keys", keys},
          {"complete", complete}};
}

std::string key_row(const Json& key) {
  std::string type = key.value("kind", key["type"].get<std::string>());
  if (key.contains("choices"))
    type = fmt::format("`{}`", fmt::join(key["choices"].get<std::vector<std::string>>(), "`, `"));
  const Json fallback = key.value("default", Json(key["required"] == true ? "required" : ""));
  return fmt::format("| `{}` | {} | {} | {} |\n", key["name"].get<std::string>(), type,
                     fallback.is_string() ? fallback.get<std::string>() : io::json_text(fallback),
                     key["help"].get<std::string>());
}

}  // namespace

Json describe_parts(const Registry& registry) {
  Json parts = Json::array();
  for (const auto& [kind, heading] : kKindsAndHeadings) {
    for (const auto& [key, entry] : registry.entries()) {
      if (key.first == kind) parts.push_back(describe_part(entry, registry));
    }
  }
  return parts;
}

std::string parts_page(const Json& parts) {
  std::string page =
      "# Reference of handlers, policies and applications\n\n`litebed handlers --markdown` prints this page. "
      "[Strategies](strategies.md) explains how to combine handlers and\npolicies, which counters they "
      "report, and what litebed does where a paper is unclear.\n";
  for (const auto& [kind, heading] : kKindsAndHeadings) {
    page += fmt::format("\n## {}\n", heading);
    for (const Json& part : parts) {
      if (part["kind"] != kind) continue;
      page += fmt::format("\n### {}\n\n{}\n", part["name"].get<std::string>(),
                          part["summary"].get<std::string>());
      if (const std::string paper = part["paper"]; !paper.empty())
        page += fmt::format("Source: {}.\n", paper);
      if (!part["keys"].empty()) page += "\n| key | value | default | meaning |\n| --- | --- | --- | --- |\n";
      for (const Json& key : part["keys"]) page += key_row(key);
    }
  }
  page.pop_back();
  return page;
}

}  // namespace litebed::jobs
