#include "io/text/json.hpp"

#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

constexpr std::size_t kDeepest = 64;
/// Finding a key in an ordered object takes linear time, so its size is limited.
constexpr std::size_t kMostKeys = 20'000;

/// A first pass over JSON text that builds nothing. It throws an InputError for a syntax error, for a
/// duplicate key, which the real parser would accept, and for too deep or too large a document.
class JsonValidator final : public nlohmann::json_sax<Json> {
 public:
  explicit JsonValidator(const std::string& name) : name_(name) {}

  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
  bool string(string_t& /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t size) override { return start_array(size); }
  bool end_object() override { return end_array(); }

  bool start_array(std::size_t /*size*/) override {
    keys_.emplace_back();
    if (keys_.size() > kDeepest)
      throw InputError(fmt::format("{}: it nests more than {} deep", name_, kDeepest));
    return true;
  }

  bool end_array() override {
    keys_.pop_back();
    return true;
  }

  bool key(string_t& key) override {
    if (keys_.back().size() == kMostKeys)
      throw InputError(fmt::format("{}: an object has more than {} keys", name_, kMostKeys));
    if (!keys_.back().insert(key).second) {
      throw InputError(fmt::format("{}: the key {} is given twice in one object", name_, in_quotes(key)));
    }
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{}: {}", name_, message.substr(message.find("] ") + 2, 300)));
  }

 private:
  const std::string& name_;
  std::vector<std::set<std::string>> keys_;
};

/// Builds a document like the library's parser, but does not search an object for each new key.
class JsonBuilder final : public nlohmann::json_sax<Json> {
 public:
  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t size) override { return start_array(size); }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    return false;
  }

  bool key(string_t& key) override {
    keys_.push_back(key);
    return true;
  }

  bool start_array(std::size_t /*size*/) override {
    starts_.push_back(std::ssize(values_));
    return true;
  }

  bool end_array() override {
    return close(Json::array_t(std::make_move_iterator(values_.begin() + starts_.back()),
                               std::make_move_iterator(values_.end())));
  }

  bool end_object() override {
    const std::ptrdiff_t count = std::ssize(values_) - starts_.back();
    Json::object_t object;
    object.reserve(static_cast<std::size_t>(count));
    for (std::ptrdiff_t left = count; left > 0; --left)
      object.emplace_back(std::move(*(keys_.end() - left)), std::move(*(values_.end() - left)));
    keys_.erase(keys_.end() - count, keys_.end());
    return close(std::move(object));
  }

  /// After a parse that succeeded.
  Json document() && { return std::move(values_.front()); }

 private:
  bool add(Json value) {
    values_.push_back(std::move(value));
    return true;
  }

  bool close(Json container) {
    values_.erase(values_.begin() + starts_.back(), values_.end());
    starts_.pop_back();
    return add(std::move(container));
  }

  /// The members of all arrays and objects that are open, and where each of those starts in `values_`.
  std::vector<Json> values_;
  std::vector<std::string> keys_;
  std::vector<std::ptrdiff_t> starts_;
};

/// Replaces each trailing comma with a space. The length stays the same, so positions in messages stay right.
void blank_trailing_commas(std::string& text) {
  std::size_t comma = std::string::npos;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = std::string_view(text).substr(at);
    if (rest.starts_with("//") || rest.starts_with("/*")) {
      const std::string_view closer = rest[1] == '/' ? "\n" : "*/";
      at = std::min(text.find(closer, at + 2), text.size()) + closer.size() - 1;
    } else if (std::isspace(static_cast<unsigned char>(text[at])) == 0) {
      if ((text[at] == '}' || text[at] == ']') && comma != std::string::npos) text[comma] = ' ';
      comma = text[at] == ',' ? at : std::string::npos;
      if (text[at] != '"') continue;
      for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1U : 0U;
    }
  }
}

}  // namespace

Json read_json(const Path& path, const std::string& name, const Notify& notify) {
  return parse_json(LineReader(path, name, notify).rest(), name);
}

Json parse_json(std::string text, const std::string& name) {
  blank_trailing_commas(text);
  JsonValidator validator(name);
  Json::sax_parse(text, &validator, Json::input_format_t::json, true, true);
  return parse_stored_json(text);
}

Json parse_stored_json(const std::string& text) {
  JsonBuilder builder;
  return Json::sax_parse(text, &builder, Json::input_format_t::json, true, true)
             ? std::move(builder).document()
             : Json();
}

std::string plain_text(const Json& json) {
  return json.is_string() ? json.get<std::string>() : json_text(json);
}

Json json_or_text(const std::string& text) { return Json::accept(text) ? Json::parse(text) : Json(text); }

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json or_null(std::optional<double> number) { return number ? Json(*number) : Json(); }

}  // namespace litebed::io
