#pragma once

#include <map>

#include <litebed/plugin.hpp>

#include "jobs/plugins/compiler.hpp"
#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// The parts (handlers, policies and applications) that a job can name: the built-in ones and those of its
/// plugins. A kind and a name identify at most one part. Libraries are never unloaded, so factories stay
/// valid.
class Registry {
 public:
  /// In a job that is packed for agents, the subfolder that holds its compiled plugins.
  static constexpr const char* kShippedFolder = ".compiled";

  Registry();

  /// Compiles and loads every plugin in the folder.
  void load_folder(const Path& folder, const Path& job_root, const Notify& notify);

  /// Returns null if there is no such part.
  [[nodiscard]] detail::Registration::Factory find(std::string_view kind, const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names(std::string_view kind) const;
  struct Entry {
    const detail::Registration* part;
    /// The plugin's file name; empty for a built-in part.
    std::string plugin;
  };
  /// By kind and name.
  [[nodiscard]] const std::map<std::pair<std::string, std::string>, Entry>& entries() const {
    return entries_;
  }
  /// The libraries of the plugins that were given as source, by that source.
  [[nodiscard]] const std::map<std::string, Path>& compiled() const { return compiled_; }

 private:
  void load(const Path& library, const std::string& source, const Notify& notify);
  void add(const detail::Registration* parts, const std::string& source, const Notify& notify);

  std::map<std::pair<std::string, std::string>, Entry> entries_;
  std::optional<PluginCompiler> compiler_;
  std::map<std::string, Path> compiled_;
};

}  // namespace litebed::jobs
