// What the program asks of the library that runs plugins written in Python. Not part of the SDK's promise:
// the two are always built together.
#pragma once

#include <functional>
#include <map>

#include <litebed/params.hpp>

namespace litebed::detail {

/// A part that a job can name, in whatever language it is written.
struct PartClass {
  std::string kind;
  std::string name;
  std::string summary;
  std::string paper;
  /// The plugin's path in its folder; empty for a built-in part.
  std::string plugin;
  std::function<Part*(const Params&)> make;
};

/// What the Python files of one folder have turned out to be.
struct PythonPlugins {
  std::vector<PartClass> parts;
  /// On code that can keep a run from repeating, or that is never called.
  std::vector<std::string> warnings;
  /// The modules that they import from outside the folder and the standard library, sorted.
  std::vector<std::string> imports;
  /// By name, the file of each loaded module that is neither in the folder nor installed.
  std::map<std::string, std::string> outside_files;
};

/// The one interpreter of a process. It is never shut down. Any thread may use it, and forks inherit it. All
/// methods throw Python's traceback as a std::runtime_error.
class PythonBridge {
 public:
  /// The name of the function that returns it.
  static constexpr const char* kEntry = "litebed_python_bridge";

  /// `interpreter` decides which installed packages there are. `package` is the folder of `import litebed`.
  virtual void start(const std::string& interpreter, const std::string& package) = 0;
  /// The paths in `files` count from `folder`.
  virtual PythonPlugins load(const std::string& folder, const std::vector<std::string>& files) = 0;
  /// Warnings on what the plugins have done since they were loaded, such as changing a global. Each comes
  /// once.
  virtual std::vector<std::string> findings() = 0;
  virtual void import(const std::string& module) = 0;
  /// Keeps the interpreter's lock during `body`, which saves taking it for each call. No other thread may use
  /// a part meanwhile.
  virtual void run_alone(const std::function<void()>& body) = 0;

 protected:
  ~PythonBridge() = default;
};

}  // namespace litebed::detail
