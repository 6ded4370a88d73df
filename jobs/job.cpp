#include "jobs/job.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/system/archive.hpp"
#include "io/system/digest.hpp"
#include "io/text/strings.hpp"
#include "jobs/plugins/build_inputs.hpp"
#include "jobs/program_folder.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/spec/sections.hpp"
#include "jobs/spec/substitution.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

void copy_writable(const Path& from, const Path& to) {
  fs::create_directories(to.parent_path());
  io::copy_file(from, to);
  fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
}

}  // namespace

Job::Job(const Path& path, const Overrides& overrides, const Notify& notify)
    : notify_(notify), folder_(std::make_unique<JobFolder>(path)) {
  const Notify once = [this](const std::string& text) { notice(text); };
  document_ = std::make_unique<Json>(io::read_json(folder_->job_file(), folder_->job_file_name(), once));
  const Setting root(*document_, folder_->job_file_name());
  if (const auto format = root.find("format"); format && format->count() != kFormat) {
    format->fail(fmt::format("this litebed reads format {}; a job of format {} needs another version",
                             kFormat, format->count()));
  }
  root.allow_only(keys_of("job"));
  name_ = root.find("name") ? root["name"].text() : folder_->default_name();
  if (const auto sweep = root.find("sweep"); sweep && !sweep->is_object())
    sweep->expected("an object, in braces");
  const Json written = document_->value("sweep", Json::object());
  apply(overrides);
  add_files(overrides);
  make_sweep(written);
  inputs_ = std::make_unique<InputCache>(*folder_, once);
}

Job::~Job() = default;

void Job::notice(const std::string& text) {
  if (std::find(notices_.begin(), notices_.end(), text) != notices_.end()) return;
  notices_.push_back(text);
  notify_(text);
}

std::vector<std::pair<std::string, std::string>> Job::assignments(const Overrides& overrides) {
  std::vector<std::pair<std::string, std::string>> list;
  for (const std::string& assignment : overrides.variables) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw InputError("--set expects VARIABLE=VALUE, but got " + io::in_quotes(assignment));
    const std::string name = assignment.substr(0, equals);
    const std::string text = assignment.substr(equals + 1);
    const auto earlier =
        std::find_if(list.begin(), list.end(), [&](const auto& other) { return other.first == name; });
    if (earlier == list.end()) {
      list.emplace_back(name, text);
    } else if (earlier->second != text) {
      warnings_.push_back(fmt::format(
          R"(--set is given twice for {}, and {} replaces {}; to run both, list them under "sweep")", name,
          io::in_quotes(text), io::in_quotes(std::exchange(earlier->second, text))));
    }
  }
  return list;
}

void Job::make_sweep(const Json& written) {
  sweep_ = std::make_unique<Sweep>(*document_, folder_->job_file_name());
  const std::vector<std::string> unused = sweep_->unused();
  for (const std::string& name : unused) {
    if (refers_to(written, name) && written != (*document_)["sweep"]) continue;
    const auto hint = sweep_->warnings().find(name);
    throw InputError(fmt::format(R"({0}: the variable "{1}" has values, but the job never uses "${1}"{2})",
                                 folder_->job_file_name(), name,
                                 hint == sweep_->warnings().end() ? "" : ": " + hint->second));
  }
  for (const std::string& name : unused) {
    notice(fmt::format(R"(after --set, nothing uses "${}", so that variable is left out)", name));
    (*document_)["sweep"].erase(name);
  }
  if (!unused.empty()) sweep_ = std::make_unique<Sweep>(*document_, folder_->job_file_name());
  if (const std::size_t count = sweep_->unused_steering(); count > 0)
    warnings_.push_back(
        fmt::format(R"({} of the entries of "steering" are for runs that the job no longer has)", count));
  for (const auto& [name, text] : sweep_->warnings()) warnings_.push_back(text);
}

void Job::apply(const Overrides& overrides) {
  Json& document = *document_;
  const auto set = [&](Json& place, const Json& value) {
    changed_ = changed_ || place != value;
    place = value;
  };
  // A saved copy must state these two, because their defaults depend on the release and the folder's name.
  set(document["format"], kFormat);
  set(document["name"], name_);
  if (overrides.clock) set(document["clock"], name_of(*overrides.clock));
  if (overrides.seed) set(document["seed"], *overrides.seed);
  for (auto [name, text] : assignments(overrides)) {
    Json& values = document["sweep"][name];
    if (values.is_object() && values.contains(text)) {
      set(values, Json::object({{text, values[text]}}));
      continue;
    }
    if (values.is_object()) {
      const std::vector<std::string> names = Setting(values, "").keys();
      notice(fmt::format("{} is not the name of a value of {} ({}), so it is taken as a value itself",
                         io::in_quotes(text), name, io::some_of(names)));
    }
    // A path on the command line is relative to the working directory, unless the job's folder has that file.
    std::error_code ignored;
    if (text.find_first_of("./") != std::string::npos && fs::is_regular_file(text, ignored) &&
        !fs::exists(folder_->root() / text, ignored)) {
      text = fs::absolute(text);
    }
    // The user means the file as it is now, and not a saved job's copy of it.
    if (document.value("copies", Json()).contains(text) && fs::exists(folder_->root() / text, ignored)) {
      document["copies"].erase(text);
      changed_ = true;
    }
    set(values, Json::array({io::json_or_text(text)}));
  }
}

void Job::add_files(const Overrides& overrides) {
  for (const std::string& assignment : overrides.files) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw InputError("--file expects NAME=PATH, but got " + io::in_quotes(assignment));
    folder_->substitute(assignment.substr(0, equals), assignment.substr(equals + 1));
  }
  if (!overrides.plugins) return;
  const Path own = has_plugins() ? plugin_folder() : Path();
  if (!has_plugins()) {
    (*document_)["plugins"] = "plugins";
    changed_ = true;
  }
  folder_->merge_folders(plugins_setting().text(), own, *overrides.plugins,
                         [this](const std::string& text) { notice(text); });
}

Setting Job::plugins_setting() const {
  const Setting root(*document_, folder_->job_file_name());
  const auto copies = root.find("copies");
  return (copies ? copies->find(root["plugins"].text()) : std::nullopt).value_or(root["plugins"]);
}

Path Job::plugin_folder() {
  Path folder = folder_->use(plugins_setting());
  if (!fs::is_directory(folder)) plugins_setting().expected("a folder");
  return folder;
}

bool Job::has_plugins() const { return document_->contains("plugins"); }

void Job::load_plugins() {
  auto registry = std::make_shared<Registry>();
  if (has_plugins()) registry->load_folder(plugin_folder(), folder_->root(), notify_);
  registry_ = std::move(registry);
  digests_ =
      std::make_unique<InputDigests>(*folder_, *registry_, [this](const std::string& text) { notice(text); });
}

const Registry& Job::registry() {
  if (!registry_) load_plugins();
  return *registry_;
}

void Job::create_program_folder(Experiment& experiment, Scope& scope) const {
  const auto collects = [](const ProgramEntry& entry) { return !entry.collects.empty(); };
  // An unpacked job needs a copy even for one run, because a cluster may retry the run in the same folder.
  const bool wants_copy = sweep_->runs() > 1 || folder_->is_unpacked() ||
                          std::any_of(experiment.programs.begin(), experiment.programs.end(), collects);
  experiment.program_folder = std::make_shared<ProgramFolder>(*folder_, wants_copy);
  if (experiment.program_folder->is_copy()) {
    scope.program_folder = experiment.program_folder->path();
  } else if (wants_copy) {
    experiment.warnings.push_back(experiment.program_folder->why_no_copy());
  }
}

std::shared_ptr<Experiment> Job::prepare(std::size_t run) {
  if (run == 0 && first_run_) return std::move(first_run_);
  if (!registry_) load_plugins();
  const auto started = std::chrono::steady_clock::now();
  auto scope = std::make_shared<Scope>();
  scope->registry = registry_;
  scope->seed = sweep_->seed(run);
  scope->job_folder = scope->program_folder = folder_->root();
  scope->notify = [this](const std::string& text) { notice(text); };
  const auto parts = std::make_shared<InputDigests::PartsInUse>();
  scope->on_plugin_used = [parts](const std::string& part, const std::string& plugin) {
    parts->plugins[part] = plugin;
  };
  try {
    const Setting settings = sweep_->settings(run);
    if (const auto files = settings.find("files")) {
      for (const Setting& file : files->items()) {
        if (!io::stays_inside(file.text())) file.expected("a path inside the job's folder");
        folder_->use(file);
      }
    }
    auto experiment = std::make_shared<Experiment>(read_experiment(settings, *inputs_, scope));
    if (!experiment->programs.empty()) create_program_folder(*experiment, *scope);
    scope->on_plugin_used = nullptr;
    parts->has_programs = !experiment->programs.empty();
    parts_in_use_[sweep_->first_alike(run)] = *parts;
    describe_origin(run, settings, *experiment);
    experiment->preparation = std::chrono::steady_clock::now() - started;
    return experiment;
  } catch (const InputError& error) {
    if (sweep_->variables(run).empty()) throw;
    throw InputError(fmt::format("{} (with {})", error.what(), io::json_text(sweep_->variables(run))));
  }
}

void Job::describe_origin(std::size_t run, const Setting& settings, Experiment& experiment) {
  experiment.provenance = provenance_of(run, settings);
  experiment.runs_python = parts_in_use_.at(sweep_->first_alike(run)).has_python();
  if (experiment.runs_python) {
    for (const std::string& text : registry_->python_plugins()->warnings) experiment.warn_once(text);
  }
  if (sweep_->runs() > 1 && (sweep_->is_steered(run) || !experiment.steering.empty())) {
    experiment.warn_once(
        "it was steered or stopped at times of its own, so means and comparisons with the other runs mix "
        "different experiments");
  }
}

void Job::check(const std::function<void(std::size_t, const Experiment&)>& inspect) {
  for (std::size_t run = 0; run < sweep_->runs(); ++run) {
    if (sweep_->first_alike(run) != run) continue;
    auto experiment = prepare(run);
    if (inspect) inspect(run, *experiment);
    if (run == 0) first_run_ = std::move(experiment);
  }
  for (const std::string& name : folder_->unused_substitutes())
    notice(
        fmt::format("no run reads {}, so the file that was given for it is not used", io::in_quotes(name)));
}

Provenance Job::provenance_of(std::size_t run, const Setting& settings) {
  Provenance provenance = digests_->provenance(settings.json(), parts_in_use_.at(sweep_->first_alike(run)));
  provenance.seed = sweep_->seed(run);
  provenance.vars = Provenance::vars_of(sweep_->variables(run));
  return provenance;
}

Provenance Job::provenance(std::size_t run) {
  return parts_in_use_.contains(sweep_->first_alike(run)) ? provenance_of(run, sweep_->settings(run))
                                                          : prepare(run)->provenance;
}

void Job::expect_in_copy(const Setting& file) const {
  const Path name = Path(file.text()).lexically_normal();
  if (!folder_->is_copied(name) || (copied_ && !copied_->contains(name)))
    file.fail(R"(the job in the results would lack this file; list it in "files" before the run starts)");
  if (copied_ && copied_->at(name) != io::digest_of_file(folder_->use_file(file)))
    file.fail("this file has changed since it was copied to the job in the results");
}

void Job::steer(std::size_t run, Experiment& experiment, Steering steering, std::optional<Script> script) {
  experiment.steering = std::move(steering);
  if (script) {
    parts_in_use_.at(sweep_->first_alike(run)).plugins.merge(script->plugins);
    std::move(*script).move_into(experiment);
  }
  describe_origin(run, sweep_->settings(run, experiment.steering), experiment);
}

Script Job::steered_script(std::size_t run, Experiment& experiment, const Steering& steering, Time from) {
  const Setting settings = sweep_->settings(run, steering);
  const Setting event = settings["events"].items().back();
  try {
    if (const auto bandwidth = event.find("bandwidth"); bandwidth && bandwidth->is_object())
      expect_in_copy((*bandwidth)["trace"]);
    return reread_script(settings, *inputs_, experiment, from);
  } catch (const InputError& error) {
    // The event is in no file yet, so its key is all that the user needs.
    std::string text = error.what();
    if (const std::size_t place = text.find(event.place()); place != std::string::npos)
      text = io::trimmed(text.substr(place + event.place().size() + 1));
    throw InputError(text);
  }
}

bool Job::names_unlisted_files() const { return digests_ && digests_->has_found_unlisted_files(); }

const Path& Job::root() const { return folder_->root(); }

std::map<Path, std::string> Job::file_digests() {
  std::map<Path, std::string> digests;
  if (!digests_) return digests;
  for (const auto& [in_copy, source] : folder_->files_to_copy())
    digests[in_copy] = digests_->digest_of(source);
  return copied_.emplace(std::move(digests));
}

void Job::save_to(const Path& folder) const {
  fs::create_directories(folder);
  for (const auto& [in_copy, source] : folder_->files_to_copy()) copy_writable(source, folder / in_copy);
  const auto copies = folder_->copies_of_outside_files();
  // Copy the original file where possible, since it has the user's comments and layout.
  if (!changed_ && copies.empty()) return copy_writable(folder_->job_file(), folder / "job.json");
  Json document = *document_;
  for (const auto& [as_written, in_copy] : copies) document["copies"][as_written] = in_copy;
  io::write_file(folder / "job.json", io::json_text(document, 2) + "\n");
}

void Job::pack(const Path& archive) const {
  const io::TemporaryFolder staging;
  save_to(staging.path());
  for (const auto& [source, library] : registry_->compiled()) {
    for (const Path& file : {library, BuildInputs::file_of(library)}) {
      if (fs::exists(file)) copy_writable(file, staging.path() / Registry::kShippedFolder / file.filename());
    }
  }
  io::pack_archive(staging.path(), archive);
}

}  // namespace litebed::jobs
