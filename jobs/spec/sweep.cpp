#include "jobs/spec/sweep.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "jobs/settings/keys.hpp"
#include "jobs/spec/substitution.hpp"

namespace litebed::jobs {

namespace {

void redirect_paths(Json& value, const std::map<std::string, std::string>& copies) {
  if (value.is_structured()) {
    for (Json& inner : value) redirect_paths(inner, copies);
  } else if (value.is_string() && copies.contains(value.get<std::string>())) {
    value = copies.at(value.get<std::string>());
  }
}

}  // namespace

Sweep::Sweep(const Json& document, std::string file)
    : file_(std::move(file)), values_(std::make_shared<Json>(document.value("sweep", Json::object()))) {
  const Setting root(document, file_);
  if (const auto repeat = root.find("repeat")) read_repeat(*repeat);
  if (const auto copies = root.find("copies")) {
    for (const std::string& path : copies->keys()) copies_[path] = (*copies)[path].text();
  }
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
  for (const char* key : {"sweep", "repeat", "name", "copies"}) stripped.erase(key);
  template_ = std::make_shared<Json>(std::move(stripped));

  std::set<std::string> used;
  for (std::size_t run = 0; run < runs() && (run == 0 || used.size() < values_->size()); run += repeats_) {
    Json scratch = *template_;
    used.merge(substitute(scratch, run));
  }
  warnings_ = misspelled_references(*template_, *values_);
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
  substitute(document, run);
  if (!copies_.empty()) redirect_paths(document, copies_);
  return {std::move(document), file_};
}

std::uint64_t Sweep::seed(std::size_t run) const {
  Json only_seed = {{"seed", template_->value("seed", Json(1))}};
  substitute(only_seed, run);
  return Setting(std::move(only_seed), file_)["seed"].count() + run % repeats_;
}

std::set<std::string> Sweep::substitute(Json& value, std::size_t run) const {
  const Json values = chosen(run, false);
  Substitution substitution(*values_, values, file_);
  substitution.apply(value);
  return substitution.used();
}

}  // namespace litebed::jobs
