#include "jobs/spec/parts.hpp"

#include <fmt/format.h>
#include <litebed/params.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::jobs {
namespace {

const auto& find_factory(const Scope& scope, std::string_view kind, const std::string& name,
                         const Setting& error_at) {
  const Registry::PartClass* part = scope.registry->find(kind, name);
  if (part == nullptr) {
    for (const auto& [key, other] : scope.registry->entries()) {
      if (other.name == name && !other.plugin.empty())
        error_at.fail(fmt::format("unknown {} {}; {} has that name for a part of another kind: {}", kind,
                                  io::in_quotes(name), other.plugin, other.kind));
    }
    error_at.fail(fmt::format("unknown {} {}{}", kind, io::in_quotes(name),
                              io::suggest(name, scope.registry->names(kind))));
  }
  if (scope.on_plugin_used && !part->plugin.empty())
    scope.on_plugin_used(fmt::format("{} {}", kind, name), part->plugin);
  return part->make;
}

/// Implements the SDK's Params over one entry of the job, such as {"use": "cache", "capacity": 10}. It
/// converts each value to the type that the part asks for, and refers to the entry and the scope, which have
/// to outlive it.
class EntryParams final : public Params {
 public:
  /// While an entry is checked, `known_keys` collects the keys that the part asks for, and `title` the names
  /// of its inner parts. Both are null when instances are made for the run. `share` replaces the key
  /// `capacity`.
  EntryParams(const Setting& entry, const Scope& scope, std::vector<std::string>* known_keys,
              std::optional<Capacity> share = {}, std::string* title = nullptr)
      : entry_(entry), scope_(scope), known_keys_(known_keys), share_(share), title_(title) {}

  [[nodiscard]] bool has(std::string_view key) const override {
    return entry_.find(record_key(key)).has_value();
  }
  [[nodiscard]] Time duration() const override { return scope_.duration; }
  [[nodiscard]] bool in_real_time() const override { return scope_.in_real_time; }
  [[nodiscard]] std::string job_folder() const override { return scope_.job_folder; }
  [[nodiscard]] std::string program_folder() const override { return scope_.program_folder; }

  void each(std::string_view key, std::string_view /*help*/, const EntryReader& read_entry) const override {
    if (!has(key)) return;
    for (const Setting& item : at(key).items()) {
      std::vector<std::string> known_keys;
      read_entry(EntryParams(item, scope_, &known_keys));
      item.allow_only(known_keys);
    }
  }

  [[noreturn]] void refuse(std::string_view key, std::string_view expected) const override {
    if (has(key)) at(key).expected(expected);
    entry_.fail(fmt::format("\"{}\" has to be set, to {}", key, expected));
  }

 private:
  [[nodiscard]] std::string_view record_key(std::string_view key) const {
    if (known_keys_ != nullptr &&
        std::find(known_keys_->begin(), known_keys_->end(), key) == known_keys_->end())
      known_keys_->emplace_back(key);
    return key;
  }

  [[nodiscard]] Setting at(std::string_view key) const { return item_ ? *item_ : entry_[record_key(key)]; }

  void read_items(std::string_view key, const EntryReader& read_item) const override {
    EntryParams inner(entry_, scope_, nullptr);
    for (const Setting& item : at(key).items()) {
      inner.item_ = item;
      read_item(inner);
    }
  }

  [[nodiscard]] std::int64_t read_integer(std::string_view key, std::int64_t least,
                                          std::int64_t most) const override {
    return at(key).integer(least, most);
  }
  [[nodiscard]] std::size_t read_choice(std::string_view key, std::initializer_list<std::string_view> words,
                                        std::string_view /*help*/) const override {
    return has(key) ? at(key).choice(words) : 0;
  }

  void read(std::string_view key, detail::Key::Value& value) const override {
    if (share_ && record_key(key) == "capacity" && std::holds_alternative<Capacity>(value)) {
      value = *share_;
    } else {
      std::visit([&](auto& typed) { convert(at(key), typed); }, value);
    }
  }

  static void convert(const Setting& given, bool& value) { value = given.boolean(); }
  static void convert(const Setting& given, std::int64_t& value) {
    value = given.integer(INT64_MIN, INT64_MAX);
  }
  static void convert(const Setting& given, double& value) { value = given.number(); }
  static void convert(const Setting& given, std::string& value) {
    value = given.is_number() ? given.name() : given.text();
  }
  static void convert(const Setting& given, Time& value) { value = given.time(); }
  static void convert(const Setting& given, Bytes& value) { value = given.size(); }
  static void convert(const Setting& given, Bitrate& value) { value = given.bitrate(); }
  static void convert(const Setting& given, Fraction& value) { value = {given.fraction()}; }
  static void convert(const Setting& given, Capacity& value) { value = read_capacity(given); }

  static void convert(const Setting& given, std::vector<std::string>& value) {
    for (const Setting& item : given.items()) convert(item, value.emplace_back());
  }

  void convert(const Setting& given, RouterName& value) const {
    const std::vector<RouterId> routers = scope_.select(given);
    if (routers.size() > 1) given.expected("one router");
    value = {routers.front()};
  }

  void convert(const Setting& given, RouterList& value) const { value = {scope_.select(given)}; }

  void convert(const Setting& given, ObjectList& value) const {
    std::set<ObjectId> seen;
    for (const Setting& name : given.items()) {
      value.ids.push_back(scope_.object(name));
      if (!seen.insert(value.ids.back()).second)
        name.fail("the object " + io::in_quotes(name.name()) + " is listed twice");
    }
  }

  template <class T>
  void convert(const Setting& given, PerObject<T>& value) const {
    if (!given.is_object()) return convert(given, value.usual);
    given.allow_only(keys_of("per_object"));
    convert(given["default"], value.usual);
    const Setting objects = given["objects"];
    for (const std::string& name : objects.keys()) {
      convert(objects[name], value.exceptions.emplace_back(scope_.object(name, objects), T{}).second);
    }
    std::sort(value.exceptions.begin(), value.exceptions.end());
  }

  [[nodiscard]] std::unique_ptr<Part> make_part(std::string_view kind, std::string_view key,
                                                std::string_view fallback,
                                                std::string_view /*help*/) const override {
    if (!has(key))
      return std::unique_ptr<Part>(find_factory(scope_, kind, std::string(fallback), entry_)(*this));
    const Setting given = at(key);
    const std::string name = name_of_inner_part(given);
    if (title_ != nullptr) *title_ += "/" + name;
    if (!given.is_object()) return std::unique_ptr<Part>(find_factory(scope_, kind, name, given)(*this));

    std::vector<std::string> known_keys{"use"};
    std::unique_ptr<Part> part(
        find_factory(scope_, kind, name, given)(EntryParams(given, scope_, &known_keys)));
    given.allow_only(known_keys);
    return part;
  }

  const Setting& entry_;
  const Scope& scope_;
  std::vector<std::string>* known_keys_;
  std::optional<Capacity> share_;
  std::string* title_;
  /// While a list is read, its current item. at() then returns this for any key.
  std::optional<Setting> item_;
};

}  // namespace

Capacity read_capacity(const Setting& amount) {
  if (!amount.is_number() && !amount.is_text())
    amount.expected(R"(a number of objects, or a size such as "1MB")");
  return {amount.size().count, amount.is_text()};
}

srouter::PartFactory<Part> check_part(const char* kind, const Setting& name, const Setting& entry,
                                      EntryExtras extras, const std::shared_ptr<const Scope>& scope) {
  const std::string part_name = name.text();
  const auto& factory = find_factory(*scope, kind, part_name, name);
  std::string title = part_name;
  srouter::active_part.enter(kind, title);
  Traits traits;
  try {
    const std::unique_ptr<Part> trial(
        factory(EntryParams(entry, *scope, &extras.keys, extras.share, &title)));
    traits = trial->traits();
  } catch (const InputError&) {
    srouter::active_part.leave();
    throw;
  } catch (...) {
    try {
      srouter::rethrow_with_blame();
    } catch (const std::exception& error) {
      entry.fail(error.what());
    }
  }
  srouter::active_part.leave();
  entry.allow_only(extras.keys);
  return {part_name,
          [factory, entry, scope, share = extras.share] {
            return std::unique_ptr<Part>(factory(EntryParams(entry, *scope, nullptr, share)));
          },
          std::move(traits), std::move(title)};
}

std::string name_of_inner_part(const Setting& given) {
  if (!given.is_object()) return given.text();
  return given.keys().size() == 1 && !given.find("use") ? given.keys().front() : given["use"].text();
}

}  // namespace litebed::jobs
