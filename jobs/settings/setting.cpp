#include "jobs/settings/setting.hpp"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "io/system/machine.hpp"
#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::jobs {

/// The parsed file, shared by all Settings that point into it.
struct Setting::Document {
  Json root;
  std::string file;
};

Setting::Setting(Json document, std::string file)
    : document_(std::make_shared<Document>(Document{std::move(document), std::move(file)})),
      value_(&document_->root) {}

Setting::Setting(const Setting& parent, const Json& value, std::string place)
    : document_(parent.document_), value_(&value), place_(std::move(place)) {}

bool Setting::is_object() const { return value_->is_object(); }
bool Setting::is_list() const { return value_->is_array(); }
bool Setting::is_text() const { return value_->is_string(); }
bool Setting::is_number() const { return value_->is_number(); }

std::optional<Setting> Setting::find(std::string_view key) const {
  if (!is_object()) expected("an object, in braces");
  for (const auto& [name, value] : value_->get_ref<const Json::object_t&>()) {
    if (name == key) return Setting(*this, value, place_.empty() ? name : place_ + "." + name);
  }
  return std::nullopt;
}

Setting Setting::operator[](std::string_view key) const {
  if (auto found = find(key)) return std::move(*found);
  for (const std::string& other : keys()) {
    if (key.size() > 3 && other.size() < 100 && io::edit_distance(io::lowercase(other), key) <= 2) {
      fail(fmt::format("the key \"{}\" is missing; is {} meant to be it?", key, io::in_quotes(other)));
    }
  }
  fail(fmt::format("the key \"{}\" is missing", key));
}

std::vector<std::string> Setting::keys() const {
  if (!is_object()) expected("an object, in braces");
  std::vector<std::string> names;
  for (const auto& [name, value] : value_->get_ref<const Json::object_t&>()) names.push_back(name);
  return names;
}

void Setting::allow_only(std::span<const std::string> known) const {
  for (const std::string& key : keys()) {
    if (std::find(known.begin(), known.end(), key) == known.end()) {
      fail("unknown key " + io::in_quotes(key) + io::suggest(key, known));
    }
  }
}

std::vector<Setting> Setting::items() const {
  if (!is_list()) expected("a list, in square brackets");
  std::vector<Setting> list;
  for (const Json& item : *value_) list.push_back({*this, item, fmt::format("{}[{}]", place_, list.size())});
  return list;
}

bool Setting::boolean() const {
  if (!value_->is_boolean()) expected("true or false");
  return value_->get<bool>();
}

std::string Setting::text() const {
  if (!is_text()) expected("text, in quotes");
  return value_->get<std::string>();
}

std::size_t Setting::choice(std::initializer_list<std::string_view> words) const {
  const auto* found = is_text() ? std::find(words.begin(), words.end(), text()) : words.end();
  if (found == words.end()) expected(fmt::format("one of \"{}\"", fmt::join(words, "\", \"")));
  return static_cast<std::size_t>(found - words.begin());
}

std::string Setting::name() const {
  if (is_number()) return dump();
  if (!is_text() || text().empty()) expected("a name or a number");
  return text();
}

std::int64_t Setting::integer(std::int64_t least, std::int64_t most) const {
  // 1e6 is a whole number too.
  const bool whole = is_number() && std::abs(number()) < 0x1p63 && number() == std::floor(number());
  if (whole && value_->get<std::int64_t>() >= least && value_->get<std::int64_t>() <= most) {
    return value_->get<std::int64_t>();
  }
  if (most != INT64_MAX) expected(fmt::format("a whole number from {} to {}", least, most));
  expected(least == INT64_MIN ? "a whole number" : fmt::format("a whole number from {} up", least));
}

std::uint64_t Setting::count(std::uint64_t least, std::uint64_t most) const {
  return static_cast<std::uint64_t>(
      integer(static_cast<std::int64_t>(least), static_cast<std::int64_t>(most)));
}

double Setting::number() const {
  if (!is_number()) expected("a number");
  return value_->get<double>();
}

double Setting::positive_number() const {
  if (!is_number() || number() <= 0) expected("a number above 0");
  return number();
}

Time Setting::time() const {
  if (is_number() && number() == 0) return {};
  if (const auto time = is_text() ? parse_time(text()) : std::nullopt) return *time;
  expected(R"(a time with a unit (ns, us, ms, s, min, h or d), such as "5ms")");
}

Time Setting::positive_time() const {
  if (time() == Time::zero()) expected("a time above 0");
  return time();
}

Bytes Setting::size() const {
  if (is_number()) return {count()};
  if (const auto size = is_text() ? parse_size(text()) : std::nullopt) return *size;
  expected(R"(a size, such as "64B", "1kB" or "1KiB")");
}

Bitrate Setting::bitrate() const {
  if ((is_number() && number() == 0) || (is_text() && text() == "unlimited")) return {};
  const auto rate = is_text() ? parse_bitrate(text()) : std::nullopt;
  if (rate && rate->bits_per_second >= 1e-3 && rate->bits_per_second <= 1e18) return *rate;
  expected(R"(a rate above 0 with a unit, such as "1.5Mbps", or "unlimited")");
}

double Setting::fraction() const {
  const double share = is_number() ? number() : is_text() ? parse_percentage(text()).value_or(-1) : -1;
  if (share < 0 || share > 1) expected(R"(a share from 0 to 1, or from "0%" to "100%")");
  return share;
}

std::string Setting::dump() const { return io::json_text(*value_); }

void Setting::fail(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}{}{}", document_->file, place_, place_.empty() ? "" : ": ", problem));
}

void Setting::expected(std::string_view what) const {
  constexpr std::size_t kLongest = 80;
  const std::string got = dump();
  fail(fmt::format("expected {}, but got {}{}", what, got.substr(0, kLongest),
                   got.size() > kLongest ? "..." : ""));
}

void refuse_unless_fits(Bytes needed, const Setting& error_at, std::string_view advice) {
  static const Bytes available{io::usable_memory()};
  if (needed <= available) return;
  error_at.fail(fmt::format("this needs about {} of memory, and the machine has {}{}{}", to_text(needed),
                            to_text(available), advice.empty() ? "" : "; ", advice));
}

}  // namespace litebed::jobs
