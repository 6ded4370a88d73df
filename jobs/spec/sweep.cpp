#include "jobs/spec/sweep.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "jobs/settings/keys.hpp"
#include "jobs/spec/provenance.hpp"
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
  if (const auto steering = root.find("steering")) read_steering(*steering);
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
  for (const char* key : {"sweep", "repeat", "name", "copies", "steering"}) stripped.erase(key);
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

void Sweep::read_steering(const Setting& entries) {
  for (const Setting& entry : entries.items()) {
    entry.allow_only(keys_of("run_steering"));
    if (!entry["vars"].is_object()) entry["vars"].expected("an object, in braces");
    if (const auto events = entry.find("events")) static_cast<void>(events->items());
    if (const auto duration = entry.find("duration")) static_cast<void>(duration->positive_time());
    steering_.emplace(RunKey{entry["seed"].count(), Provenance::vars_of(entry["vars"].json())},
                      Steering::from_json(entry.json()));
  }
}

std::size_t Sweep::unused_steering() const {
  std::set<RunKey> used;
  for (std::size_t run = 0; run < runs() && !steering_.empty(); ++run) used.insert(key_of(run));
  return static_cast<std::size_t>(
      std::ranges::count_if(steering_, [&](const auto& entry) { return !used.contains(entry.first); }));
}

Sweep::RunKey Sweep::key_of(std::size_t run) const {
  return {seed(run), Provenance::vars_of(variables(run))};
}

std::size_t Sweep::first_alike(std::size_t run) const {
  if (is_steered(run)) return run;
  std::size_t first = run - run % repeats_;
  while (is_steered(first)) ++first;
  return first;
}

void Sweep::record(std::size_t run, const Steering& steering, Json& document) const {
  if (runs() == 1 && !document.contains("steering") && document.value("events", Json::array()).is_array())
    return steering.add_to(document);
  Json entry{{"seed", seed(run)}, {"vars", variables(run)}};
  entry.update(steering.json());
  document["steering"].push_back(std::move(entry));
}

std::string Sweep::id_among(std::size_t runs, std::size_t run) {
  return fmt::format("{:0{}}", run + 1, std::max<std::size_t>(3, std::to_string(runs).size()));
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

Setting Sweep::settings(std::size_t run, const Steering& more) const {
  Json document = *template_;
  substitute(document, run);
  const auto add = [&](const Steering& steering) {
    if (steering.empty()) return;
    if (const auto events = Setting(document, file_).find("events")) static_cast<void>(events->items());
    Json added = steering.json();
    substitute(added, run);
    Steering::from_json(added).add_to(document);
  };
  if (!steering_.empty()) {
    for (auto [entry, end] = steering_.equal_range(key_of(run)); entry != end; ++entry) add(entry->second);
  }
  add(more);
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
