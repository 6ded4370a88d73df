#include "jobs/spec/substitution.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

bool is_word_letter(unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; }

std::string leading_word(std::string_view text) {
  return {text.begin(), std::find_if_not(text.begin(), text.end(), is_word_letter)};
}

std::string variable_of(std::string_view reference) {
  return std::string(reference.substr(0, reference.find('.')));
}

/// Whether the text is "$name.field", for a variable that may have fields. "$day.csv" is not, if the days are
/// numbers.
bool is_field_reference(std::string_view text, const Json& values) {
  if (!text.starts_with('$') || text.find('.') == std::string_view::npos) return false;
  const auto own = values.find(variable_of(text.substr(1)));
  return own != values.end() && std::any_of(own->begin(), own->end(), [](const Json& value) {
           return value.is_structured() || (value.is_string() && value.get<std::string>().starts_with('$'));
         });
}

/// Whether the whole text is "$name" or "$name.field".
bool is_reference(std::string_view text, const Json& values) {
  return (text.starts_with('$') && is_variable_name(text.substr(1))) || is_field_reference(text, values);
}

void for_each_text(const Json& value, const std::function<void(const std::string&)>& visit) {
  if (value.is_string()) visit(value.get_ref<const std::string&>());
  if (!value.is_structured()) return;
  for (const Json& inner : value) for_each_text(inner, visit);
}

/// The words that follow "$", "${" or "{{ " in a text.
std::vector<std::string> marked_words(std::string_view text) {
  std::vector<std::string> words;
  for (const std::string_view mark : {"$", "${", "{{ "}) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string_view::npos; at += mark.size())
      words.push_back(leading_word(text.substr(at + mark.size())));
  }
  return words;
}

}  // namespace

bool is_variable_name(std::string_view name) {
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name.front())) == 0 &&
         std::all_of(name.begin(), name.end(), is_word_letter);
}

void Substitution::apply(Json& value, std::size_t depth) {
  if (value.is_structured()) {
    for (Json& inner : value) apply(inner, depth);
    return;
  }
  if (!value.is_string()) return;
  const auto& text = value.get_ref<const std::string&>();
  if (is_reference(text, values_)) {
    value = resolve(text.substr(1), depth);
  } else if (text.starts_with("$$") || text.find("{{") != std::string::npos) {
    value = interpolate(text.starts_with("$$") ? text.substr(1) : text, depth);
  }
}

Json Substitution::resolve(const std::string& reference, std::size_t depth) {
  const std::string name = variable_of(reference);
  if (!chosen_.contains(name)) {
    throw InputError(fmt::format(
        R"({0}: "${1}" has no value; list values under "sweep", pass --set {1}=VALUE, or write "$${1}" for the text)",
        file_, name));
  }
  constexpr std::size_t kDeepest = 4;
  if (depth > kDeepest) {
    throw InputError(
        fmt::format(R"({}: "${}" refers to itself, or through too many other variables)", file_, name));
  }
  used_.insert(name);
  Json value = chosen_[name];
  const std::vector<std::string_view> parts = io::split_at(reference, '.');
  // Only the field that is wanted is expanded, so one field of a value may refer to another.
  bool is_expanded = false;
  for (auto field = parts.begin() + 1; field != parts.end(); ++field) {
    if (value.is_string() && !std::exchange(is_expanded, true)) apply(value, depth + 1);
    const auto index = io::parse_count(*field);
    if (value.is_array() && index && *index < value.size()) {
      value = Json(value[*index]);
    } else if (value.is_object() && value.contains(*field)) {
      value = Json(value[std::string(*field)]);
    } else {
      throw InputError(fmt::format(R"({}: "${}" has no value, since {} has no field {})", file_, reference,
                                   io::json_text(value).substr(0, 200), io::in_quotes(*field)));
    }
  }
  if (!is_expanded) apply(value, depth + 1);
  return value;
}

std::string Substitution::interpolate(const std::string& text, std::size_t depth) {
  constexpr std::size_t kLongest = 1 << 20;
  std::string result;
  std::size_t done = 0;
  for (std::size_t open = 0; (open = text.find("{{", open)) != std::string::npos;) {
    const std::size_t close = text.find("}}", open);
    if (close == std::string::npos) break;
    const std::string reference = text.substr(open + 2, close - open - 2);
    if (!chosen_.contains(variable_of(reference))) {
      ++open;
      continue;
    }
    const Json value = resolve(reference, depth);
    if (value.is_structured() || value.is_null()) {
      throw InputError(fmt::format("{}: {} needs a text or a number for {}, but got {}", file_,
                                   io::in_quotes(text), reference, io::json_text(value).substr(0, 200)));
    }
    result += text.substr(done, open - done) + io::plain_text(value);
    if (result.size() > kLongest)
      throw InputError(fmt::format("{}: {} grows to over 1 MiB", file_, io::in_quotes(text)));
    open = done = close + 2;
  }
  return result + text.substr(done);
}

bool refers_to(const Json& value, const std::string& variable) {
  bool found = false;
  for_each_text(value, [&](const std::string& text) {
    found = found || variable_of(text) == "$" + variable ||
            io::contains_any(text, {"{{" + variable + "}}", "{{" + variable + "."});
  });
  return found;
}

std::map<std::string, std::string> misspelled_references(const Json& document, const Json& values) {
  std::map<std::string, std::string> warnings;
  const auto check = [&](const std::string& text) {
    if (is_reference(text, values)) return;
    for (const std::string& word :
         marked_words(std::string_view(text).substr(text.starts_with("$$") ? 2 : 0))) {
      if (!values.contains(word)) continue;
      const char* why = text.starts_with("$" + word + ".") ? ", since its values have no fields" : "";
      warnings.try_emplace(
          word, fmt::format("the variable {0} is not replaced in {1}{2}; inside a text, write {{{{{0}}}}}",
                            word, io::in_quotes(text), why));
    }
  };
  for_each_text(document, check);
  for_each_text(values, check);
  return warnings;
}

}  // namespace litebed::jobs
