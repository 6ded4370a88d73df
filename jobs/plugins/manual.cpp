#include "jobs/plugins/manual.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <litebed/application.hpp>
#include <litebed/cache.hpp>
#include <litebed/queue.hpp>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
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

  [[nodiscard]] const std::vector<KeyDescription>& keys() const { return keys_; }

  [[nodiscard]] bool has(std::string_view /*key*/) const override { return false; }
  [[nodiscard]] Time duration() const override { return std::chrono::hours(1); }
  [[nodiscard]] bool in_real_time() const override { return true; }
  [[nodiscard]] std::string job_folder() const override { return "."; }
  void each(std::string_view key, std::string_view help, const EntryReader& read_entry) const override {
    add(key, "list of entries", help);
    const KeyRecorder inner(registry_);
    read_entry(inner);
    for (KeyDescription own : inner.keys()) {
      own.name = fmt::format("{}[].{}", key, own.name);
      add(own.name, "", "") = own;
    }
  }
  [[noreturn]] void refuse(std::string_view key, std::string_view /*expected*/) const override {
    throw std::invalid_argument(std::string(key));
  }

 private:
  /// A key that is asked for again keeps its place in the list.
  KeyDescription& add(std::string_view name, std::string_view type, std::string_view help) const {
    const auto known = std::ranges::find(keys_, name, &KeyDescription::name);
    return (known == keys_.end() ? keys_.emplace_back() : *known) =
               KeyDescription{std::string(name), std::string(type), std::string(help)};
  }

  void declare(const detail::Key& key) const override {
    const auto [item_type, value] = std::visit(DescribeValue(), key.value);
    std::string type = item_type;
    for (std::size_t level = 0; level < key.depth; ++level) type.insert(0, kListOf);
    Json fallback = key.depth == 0 ? value : Json();
    for (const detail::Key::Value& item : key.items)
      fallback.push_back(std::visit(DescribeValue(), item).second);
    KeyDescription& entry = add(key.name, key.words.empty() ? type : "choice", key.help);
    entry.choices = key.words;
    entry.required = key.need == detail::Key::Need::required;
    if (key.need == detail::Key::Need::defaulted && !fallback.is_null()) entry.fallback = fallback;
  }

  [[nodiscard]] std::int64_t read_integer(std::string_view /*key*/, std::int64_t /*least*/,
                                          std::int64_t /*most*/) const override {
    return 1;
  }
  void read_items(std::string_view /*key*/, const EntryReader& read_item) const override { read_item(*this); }
  void read(std::string_view key, detail::Key::Value& value) const override {
    std::visit(SetPlaceholder(), value);
    const auto known = std::ranges::find(keys_, key, &KeyDescription::name);
    if (known != keys_.end() && !known->choices.empty()) value = known->choices.front();
  }

  [[nodiscard]] std::size_t read_choice(std::string_view key, std::initializer_list<std::string_view> words,
                                        std::string_view help) const override {
    KeyDescription& entry = add(key, "choice", help);
    entry.fallback = Json(*words.begin());
    entry.choices.assign(words.begin(), words.end());
    return 0;
  }

  [[nodiscard]] std::unique_ptr<Part> make_part(std::string_view kind, std::string_view key,
                                                std::string_view fallback,
                                                std::string_view help) const override {
    KeyDescription& entry = add(key, "part", help);
    entry.fallback = Json(fallback);
    entry.kind = kind;
    const Registry::PartClass* inner = registry_.find(kind, std::string(fallback));
    if (inner == nullptr) refuse(key, "");
    return std::unique_ptr<Part>(inner->make(KeyRecorder(registry_)));
  }

  const Registry& registry_;
  mutable std::vector<KeyDescription> keys_;
};

PartDescription describe_part(const Registry::PartClass& part, const Registry& registry) {
  const KeyRecorder recorder(registry);
  bool complete = true;
  try {
    const std::unique_ptr<Part> trial(part.make(recorder));
  } catch (const std::exception&) {
    complete = false;
  }
  return {part.kind, part.name, part.summary, part.paper, part.plugin, recorder.keys(), complete};
}

std::string key_row(const KeyDescription& key) {
  const std::string type =
      key.choices.empty() ? key.kind.value_or(key.type) : fmt::format("`{}`", fmt::join(key.choices, "`, `"));
  const std::string fallback = key.fallback ? io::plain_text(*key.fallback) : key.required ? "required" : "";
  return fmt::format("| `{}` | {} | {} | {} |\n", key.name, type, fallback, key.help);
}

}  // namespace

std::vector<PartDescription> describe_parts(const Registry& registry) {
  std::vector<PartDescription> parts;
  for (const auto& [kind, heading] : kKindsAndHeadings) {
    for (const auto& [key, entry] : registry.entries()) {
      if (key.first == kind) parts.push_back(describe_part(entry, registry));
    }
  }
  return parts;
}

std::vector<PartDescription> parts_named(std::vector<PartDescription> parts, const std::string& name) {
  std::vector<std::string> names;
  std::erase_if(parts, [&](const PartDescription& part) { return names.emplace_back(part.name) != name; });
  if (parts.empty()) throw InputError("there is no part " + io::in_quotes(name) + io::suggest(name, names));
  return parts;
}

std::string encode(const std::vector<PartDescription>& parts) {
  Json list = Json::array();
  for (const PartDescription& part : parts) {
    Json keys = Json::array();
    for (const KeyDescription& key : part.keys) {
      keys.push_back(
          {{"name", key.name}, {"type", key.type}, {"help", key.help}, {"required", key.required}});
      if (key.fallback) keys.back()["default"] = *key.fallback;
      if (!key.choices.empty()) keys.back()["choices"] = key.choices;
      if (key.kind) keys.back()["kind"] = *key.kind;
    }
    list.push_back({{"kind", part.kind},
                    {"name", part.name},
                    {"summary", part.summary},
                    {"paper", part.paper},
                    {"plugin", part.plugin.empty() ? Json() : Json(part.plugin)},
                    {"keys", keys},
                    {"complete", part.complete}});
  }
  return io::json_text(list, 2);
}

std::string parts_page(const std::vector<PartDescription>& parts) {
  std::string page =
      "# Reference of handlers, policies and applications\n\n`litebed handlers --markdown` prints this page. "
      "[Strategies](strategies.md) explains how to combine handlers and\npolicies, which counters they "
      "report, and what litebed does where a paper is unclear.\n";
  for (const auto& [kind, heading] : kKindsAndHeadings) {
    page += fmt::format("\n## {}\n", heading);
    for (const PartDescription& part : parts) {
      if (part.kind != kind) continue;
      page += fmt::format("\n### {}\n\n{}\n", part.name, part.summary);
      if (!part.paper.empty()) page += fmt::format("Source: {}.\n", part.paper);
      if (!part.keys.empty()) page += "\n| key | value | default | meaning |\n| --- | --- | --- | --- |\n";
      for (const KeyDescription& key : part.keys) page += key_row(key);
    }
  }
  page.pop_back();
  return page;
}

}  // namespace litebed::jobs
