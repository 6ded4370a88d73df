#include "jobs/format/parts.hpp"

#include <fmt/core.h>
#include <litebed/params.hpp>

#include "jobs/text/words.hpp"
#include "srouter/engine/running.hpp"

namespace litebed::jobs {
namespace {

detail::Registration::Factory find_factory(const Scope& scope, std::string_view kind, const std::string& name,
                                           const Setting& blamed) {
  const auto factory = scope.registry->find(kind, name);
  if (factory == nullptr) {
    blamed.fail(
        fmt::format("unknown {} {}{}", kind, in_quotes(name), suggest(name, scope.registry->names(kind))));
  }
  return factory;
}

class EntryParams final : public Params {
 public:
  /// `asked` collects the keys that the part knows. It is null once the entry has been checked.
  EntryParams(const Setting& entry, const Scope& scope, std::vector<std::string>* asked)
      : entry_(entry), scope_(scope), asked_(asked) {}

  [[nodiscard]] bool has(std::string_view key) const override { return entry_.find(noted(key)).has_value(); }
  [[nodiscard]] Time duration() const override { return scope_.duration; }
  [[nodiscard]] bool in_real_time() const override { return scope_.in_real_time; }
  [[nodiscard]] std::string job_folder() const override { return scope_.job_folder; }

  [[nodiscard]] std::string choice(std::string_view key,
                                   std::initializer_list<std::string_view> words) const override {
    return std::string(words.begin()[has(key) ? at(key).choice(words) : 0]);
  }

  [[noreturn]] void refuse(std::string_view key, std::string_view expected) const override {
    if (has(key)) at(key).expected(expected);
    entry_.fail(fmt::format("\"{}\" has to be set, to {}", key, expected));
  }

 private:
  [[nodiscard]] std::string_view noted(std::string_view key) const {
    if (asked_ != nullptr && std::find(asked_->begin(), asked_->end(), key) == asked_->end())
      asked_->emplace_back(key);
    return key;
  }

  [[nodiscard]] Setting at(std::string_view key) const { return entry_[noted(key)]; }

  [[nodiscard]] std::int64_t read_integer(std::string_view key, std::int64_t least,
                                          std::int64_t most) const override {
    return at(key).integer(least, most);
  }
  void read(std::string_view key, bool& value) const override { value = at(key).boolean(); }
  void read(std::string_view key, double& value) const override { value = at(key).number(); }
  void read(std::string_view key, std::string& value) const override { value = at(key).text(); }
  void read(std::string_view key, Time& value) const override { value = at(key).time(); }
  void read(std::string_view key, Bytes& value) const override { value = at(key).size(); }
  void read(std::string_view key, Bitrate& value) const override { value = at(key).bitrate(); }
  void read(std::string_view key, Fraction& value) const override { value = {at(key).fraction()}; }

  void read(std::string_view key, std::vector<std::string>& value) const override {
    for (const Setting& item : at(key).items()) value.push_back(item.is_number() ? item.name() : item.text());
  }

  void read(std::string_view key, Capacity& value) const override {
    const Setting amount = at(key);
    if (!amount.is_number() && !amount.is_text())
      amount.expected(R"(a number of objects, or a size such as "1MB")");
    value = {amount.size().count, amount.is_text()};
  }

  void read(std::string_view key, RouterName& value) const override {
    const std::vector<RouterId> routers = scope_.select(at(key));
    if (routers.size() > 1) at(key).expected("one router");
    value = {routers.front()};
  }

  void read(std::string_view key, RouterList& value) const override { value = {scope_.select(at(key))}; }

  void read(std::string_view key, ObjectList& value) const override {
    std::set<ObjectId> seen;
    for (const Setting& name : at(key).items()) {
      value.ids.push_back(scope_.object(name));
      if (!seen.insert(value.ids.back()).second)
        name.fail("the object " + in_quotes(name.name()) + " is listed twice");
    }
  }

  [[nodiscard]] std::unique_ptr<Part> make_part(std::string_view kind, std::string_view key,
                                                std::string_view fallback) const override {
    if (!has(key))
      return std::unique_ptr<Part>(find_factory(scope_, kind, std::string(fallback), entry_)(*this));
    const Setting given = at(key);
    if (!given.is_object())
      return std::unique_ptr<Part>(find_factory(scope_, kind, given.text(), given)(*this));

    const std::string name =
        given.keys().size() == 1 && !given.find("use") ? given.keys().front() : given["use"].text();
    std::vector<std::string> asked{"use"};
    std::unique_ptr<Part> part(find_factory(scope_, kind, name, given)(EntryParams(given, scope_, &asked)));
    given.allow_only(asked);
    return part;
  }

  const Setting& entry_;
  const Scope& scope_;
  std::vector<std::string>* asked_;
};

}  // namespace

PartMaker check_part(const char* kind, const Setting& name, const Setting& entry,
                     std::vector<std::string> other_keys, const std::shared_ptr<const Scope>& scope) {
  const std::string part_name = name.text();
  const auto factory = find_factory(*scope, kind, part_name, name);
  srouter::running.enter(kind, part_name);
  try {
    const std::unique_ptr<Part> trial(factory(EntryParams(entry, *scope, &other_keys)));
  } catch (const InputError&) {
    srouter::running.leave();
    throw;
  } catch (...) {
    try {
      srouter::rethrow_with_blame();
    } catch (const std::exception& error) {
      entry.fail(error.what());
    }
  }
  srouter::running.leave();
  entry.allow_only(other_keys);
  return
      [factory, entry, scope] { return std::unique_ptr<Part>(factory(EntryParams(entry, *scope, nullptr))); };
}

}  // namespace litebed::jobs
