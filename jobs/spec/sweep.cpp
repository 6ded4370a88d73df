#include "jobs/spec/sweep.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "jobs/settings/keys.hpp"

namespace litebed::jobs {
namespace {

bool is_variable_name(std::string_view name) {
  const auto is_word = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name.front())) == 0 &&
         std::all_of(name.begin(), name.end(), is_word);
}

}  // namespace

Sweep::Sweep(const Json& document, std::string file)
    : file_(std::move(file)), values_(std::make_shared<Json>(document.value("sweep", Json::object()))) {
  const Setting root(document, file_);
  if (const auto repeat = root.find("repeat")) read_repeat(*repeat);
  const auto sweep = root.find("sweep");
  for (const std::string& name : sweep ? sweep->keys() : std::vector<std::string>()) {
    const Setting values = (*sweep)[name];
    if (!is_variable_name(name)) values.fail("a variable's name is letters, digits and _, and has no $ here");
    const std::size_t count = values.is_object() ? values.keys().size() : values.items().size();
    if (count == 0) values.expected("at least one value");
    points_ *= count;
    if (runs() > kMostRuns) sweep->fail(fmt::format("it has more than {} runs", kMostRuns));
  }

  Json stripped = document;
  for (const char* key : {"sweep", "repeat", "name"}) stripped.erase(key);
  template_ = std::make_shared<Json>(std::move(stripped));

  std::set<std::string> used;
  for (std::size_t run = 0; run < runs() && (run == 0 || used.size() < values_->size()); run += repeats_) {
    Json scratch = *template_;
    substitute(scratch, chosen(run, false), used, 0);
  }
  for (const auto& item : values_->items()) {
    if (!used.contains(item.key())) unused_.push_back(item.key());
  }
}

void Sweep::read_repeat(const Setting& repeat) {
  if (!repeat.is_object()) {
    repeats_ = repeat.count(1, kMostRuns);
    return;
  }
  repeat.allow_only(keys_of("repeat"));
  const std::size_t least = repeat.find("least") ? repeat["least"].count(2, kMostRuns) : 3;
  repeats_ = repeat.find("most") ? repeat["most"].count(least, kMostRuns) : std::max<std::size_t>(least, 30);
  precision_ = {repeat["metric"].text(), repeat["within"].fraction(), least};
}

std::string Sweep::id(std::size_t run) const {
  return fmt::format("{:0{}}", run + 1, std::max<std::size_t>(3, std::to_string(runs()).size()));
}

Json Sweep::variables(std::size_t run) const { return chosen(run, true); }

Json Sweep::chosen(std::size_t run, bool by_name) const {
  Json choices = Json::object();
  std::size_t stride = runs();
  for (const auto& item : values_->items()) {
    const Json& values = item.value();
    stride /= values.size();
    const auto value = std::next(values.begin(), static_cast<std::ptrdiff_t>(run / stride % values.size()));
    choices[item.key()] = by_name && values.is_object() ? Json(value.key()) : *value;
  }
  return choices;
}

Setting Sweep::settings(std::size_t run) const {
  Json document = *template_;
  std::set<std::string> used;
  substitute(document, chosen(run, false), used, 0);
  return {std::move(document), file_};
}

std::uint64_t Sweep::seed(std::size_t run) const {
  Json only_seed = {{"seed", template_->value("seed", Json(1))}};
  std::set<std::string> used;
  substitute(only_seed, chosen(run, false), used, 0);
  return Setting(std::move(only_seed), file_)["seed"].count() + run % repeats_;
}

void Sweep::substitute(Json& value, const Json& variables, std::set<std::string>& used,
                       std::size_t depth) const {
  if (value.is_structured()) {
    for (Json& inner : value) substitute(inner, variables, used, depth);
    return;
  }
  if (!value.is_string() || !value.get_ref<const std::string&>().starts_with('$')) return;
  const std::string name = value.get<std::string>().substr(1);
  if (name.starts_with('$')) value = name;
  if (!is_variable_name(name)) return;
  if (!variables.contains(name)) {
    throw InputError(fmt::format(
        R"({0}: "${1}" has no value; list values under "sweep", pass --set {1}=VALUE, or write "$${1}" for the text)",
        file_, name));
  }
  constexpr std::size_t kDeepest = 4;
  if (depth > std::min(kDeepest, variables.size())) {
    throw InputError(
        fmt::format(R"({}: "${}" refers to itself, or through too many other variables)", file_, name));
  }
  used.insert(name);
  value = variables[name];
  substitute(value, variables, used, depth + 1);
}

}  // namespace litebed::jobs
