#pragma once

#include <map>

#include <litebed/python_bridge.hpp>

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

  using PartClass = detail::PartClass;
  /// Returns null if there is no such part.
  [[nodiscard]] const PartClass* find(std::string_view kind, const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names(std::string_view kind) const;
  /// By kind and name.
  [[nodiscard]] const std::map<std::pair<std::string, std::string>, PartClass>& entries() const {
    return entries_;
  }
  /// Empty unless there are plugins in Python.
  [[nodiscard]] const std::optional<detail::PythonPlugins>& python_plugins() const { return python_plugins_; }
  /// The libraries of the plugins that were given as source, by that source.
  [[nodiscard]] const std::map<std::string, Path>& compiled() const { return compiled_; }

 private:
  void load(const Path& library, const std::string& source, const Notify& notify);
  void load_python(const Path& folder, const std::vector<std::string>& files, const Notify& notify);
  void add(const detail::Registration* parts, const std::string& source, const Notify& notify);
  void add(const PartClass& part, const Notify& notify);

  std::map<std::pair<std::string, std::string>, PartClass> entries_;
  std::optional<detail::PythonPlugins> python_plugins_;
  std::optional<PluginCompiler> compiler_;
  std::map<std::string, Path> compiled_;
};

}  // namespace litebed::jobs
