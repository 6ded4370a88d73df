#pragma once

#include "jobs/input_digests.hpp"
#include "jobs/spec/script.hpp"
#include "jobs/spec/sweep.hpp"

namespace litebed::jobs {

class InputCache;
class JobFolder;
class Registry;

/// What the options --clock, --seed, --set, --file and --plugins change in a job.
struct Overrides {
  std::optional<Clock> clock{};
  std::optional<std::uint64_t> seed{};
  /// Each is VARIABLE=VALUE, where VALUE is the name of one of the variable's values, JSON, or plain text.
  std::vector<std::string> variables{};
  /// Each is NAME=PATH: the file to read where the job names NAME.
  std::vector<std::string> files{};
  /// A folder whose files are added to the job's plugin folder.
  std::optional<std::string> plugins{};
};

/// An opened job, and the entry point of this folder: it turns the job's files into an Experiment for each
/// run of its Sweep. The user's files are never modified, and every mistake in them is thrown as an
/// InputError.
class Job {
 public:
  static constexpr int kFormat = 1;

  /// Reads the job file, but not yet the plugins or the input files. `notify` receives each distinct notice
  /// once.
  Job(const Path& path, const Overrides& overrides, const Notify& notify);
  ~Job();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Sweep& sweep() const { return *sweep_; }
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }
  void notice(const std::string& text);
  /// The warnings about the job as a whole. Those about one run are in its Experiment.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// The built-in parts and those of the job's plugins. The first call compiles and loads the plugins.
  const Registry& registry();

  [[nodiscard]] bool has_plugins() const;

  /// Loads the plugins, reads the run's inputs and resolves every name.
  std::shared_ptr<Experiment> prepare(std::size_t run);
  /// Prepares the first of all runs that differ only in their seeds, so that mistakes are found before any
  /// run starts.
  void check(const std::function<void(std::size_t run, const Experiment&)>& inspect = {});
  /// For an experiment of prepare(run): its script with this steering, which differs from the one that it has
  /// only from the time `from` on. Throws an InputError for what is wrong with an event.
  Script steered_script(std::size_t run, Experiment& experiment, const Steering& steering, Time from);
  /// Gives the experiment that steering, and the script for it unless it only stops the run.
  void steer(std::size_t run, Experiment& experiment, Steering steering, std::optional<Script> script);
  /// That of prepare(run). It prepares nothing if a run alike has been prepared.
  Provenance provenance(std::size_t run);
  /// The digest of each file that the runs prepared so far use, by its path in a copy of the job. From
  /// then on, a steered event can use only those, and only unchanged.
  std::map<Path, std::string> file_digests();
  /// Whether those runs may read files that a copy of the job would lack.
  [[nodiscard]] bool names_unlisted_files() const;
  /// The folder that the job's paths count from.
  [[nodiscard]] const Path& root() const;

  /// Writes a self-contained copy of the job, with the overrides applied. Call check() first, which finds the
  /// files that the job uses.
  void save_to(const Path& folder) const;
  /// Like save_to, but writes an archive, and adds the compiled plugins for hosts that have no compiler.
  void pack(const Path& archive) const;

 private:
  void apply(const Overrides& overrides);
  void add_files(const Overrides& overrides);
  /// The value that --set gives each variable.
  std::vector<std::pair<std::string, std::string>> assignments(const Overrides& overrides);
  /// `written` is the job's "sweep" before --set. An unused variable is an error, unless --set has replaced
  /// the values that used it: then it is dropped with a notice.
  void make_sweep(const Json& written);
  /// The key `plugins`, or in a saved job, where `copies` leads it.
  [[nodiscard]] Setting plugins_setting() const;
  Path plugin_folder();
  void load_plugins();
  /// `settings` are the run's, whose point has been prepared.
  Provenance provenance_of(std::size_t run, const Setting& settings);
  /// Sets the experiment's provenance, and what else follows from the parts and the steering that it has.
  void describe_origin(std::size_t run, const Setting& settings, Experiment& experiment);
  void expect_in_copy(const Setting& file) const;
  void create_program_folder(Experiment& experiment, Scope& scope) const;

  Notify notify_;
  std::vector<std::string> notices_;
  std::vector<std::string> warnings_;
  std::unique_ptr<JobFolder> folder_;
  std::unique_ptr<Json> document_;
  /// Whether `document_` differs from the job file.
  bool changed_ = false;
  std::string name_;
  std::unique_ptr<Sweep> sweep_;
  std::unique_ptr<InputCache> inputs_;
  std::unique_ptr<InputDigests> digests_;
  /// By Sweep::first_alike.
  std::map<std::size_t, InputDigests::PartsInUse> parts_in_use_;
  /// What file_digests() has returned.
  std::optional<std::map<Path, std::string>> copied_;
  std::shared_ptr<Registry> registry_;
  /// check() keeps run 0 here, so that the next prepare(0) need not repeat the work.
  std::shared_ptr<Experiment> first_run_;
};

}  // namespace litebed::jobs
