#pragma once

#include <map>

#include <litebed/plugin.hpp>

#include "jobs/plugins/compiler.hpp"
#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// The parts that a job can name: the built-in ones, and those of its plugins.
class Registry {
 public:
  /// In a job that is shipped to agents, the folder that holds its compiled plugins.
  static constexpr const char* kShippedFolder = ".compiled";

  Registry();

  /// Compiles and loads every plugin in the folder. A library is never unloaded.
  void load_folder(const Path& folder, const Path& job_root, const Notify& notify);

  /// Null if there is none.
  [[nodiscard]] detail::Registration::Factory find(std::string_view kind, const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names(std::string_view kind) const;
  struct Entry {
    const detail::Registration* part;
    /// Empty for a built-in part.
    std::string plugin;
  };
  /// By kind and name.
  [[nodiscard]] const std::map<std::pair<std::string, std::string>, Entry>& entries() const {
    return entries_;
  }
  /// What was compiled from source.
  [[nodiscard]] const std::vector<Path>& compiled() const { return compiled_; }

 private:
  void load(const Path& library, const std::string& source, const Notify& notify);
  void add(const detail::Registration* parts, const std::string& source, const Notify& notify);

  std::map<std::pair<std::string, std::string>, Entry> entries_;
  std::optional<PluginCompiler> compiler_;
  std::vector<Path> compiled_;
};

}  // namespace litebed::jobs
