#pragma once

#include "jobs/spec/experiment.hpp"
#include "jobs/spec/sweep.hpp"

namespace litebed::jobs {

class InputCache;
class JobFolder;
class Registry;

/// What the command line changes in a job.
struct Overrides {
  std::optional<Clock> clock{};
  std::optional<std::uint64_t> seed{};
  /// Each is VARIABLE=VALUE. VALUE is the name of one of the variable's values, or JSON, or text.
  std::vector<std::string> variables{};
};

/// A job that has been opened. Mistakes in it are thrown as InputError.
class Job {
 public:
  static constexpr int kFormat = 1;

  /// Reads only the job file. `notify` hears each notice once.
  Job(const Path& path, const Overrides& overrides, const Notify& notify);
  ~Job();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Sweep& sweep() const { return *sweep_; }
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }
  void notice(const std::string& text);
  /// Of the job as a whole. Those of one run are its Experiment's.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// The parts that it can name. Loads the plugins.
  const Registry& registry();

  /// Loads the plugins, reads the run's inputs and resolves every name.
  std::shared_ptr<const Experiment> prepare(std::size_t run);
  /// Prepares the first run of every combination, so that mistakes show before anything starts.
  void check(const std::function<void(std::size_t run, const Experiment&)>& inspect = {});

  /// After check(): writes a job folder that repeats this job, overrides included.
  void save_to(const Path& folder) const;
  /// The same as an archive, with the plugins compiled, for hosts that have no compiler.
  void pack(const Path& archive) const;

 private:
  void apply(const Overrides& overrides);
  /// The value that --set gives each variable.
  std::vector<std::pair<std::string, std::string>> assignments(const Overrides& overrides);
  /// Leaves out the variables that only the values which --set has replaced referred to.
  void make_sweep(const Json& written);
  void load_plugins();
  void create_program_folder(Experiment& experiment, Scope& scope) const;

  Notify notify_;
  std::vector<std::string> notices_;
  std::vector<std::string> warnings_;
  std::unique_ptr<JobFolder> folder_;
  std::unique_ptr<Json> document_;
  bool changed_ = false;
  std::string name_;
  std::unique_ptr<Sweep> sweep_;
  std::unique_ptr<InputCache> inputs_;
  std::shared_ptr<Registry> registry_;
  /// Kept from check() until it is asked for.
  std::shared_ptr<const Experiment> first_run_;
};

}  // namespace litebed::jobs
