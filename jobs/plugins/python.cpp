#include "jobs/plugins/python.hpp"

#include <regex>
#include <sstream>

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/command/command.hpp"
#include "io/input_error.hpp"
#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

namespace fs = std::filesystem;

/// The build writes the path of its interpreter into this file of the package.
constexpr const char* kInterpreterFile = "interpreter";

/// Prints its own path, the ending of its extension modules, and where its shared library may be.
constexpr const char* kSelfDescription = R"py(
import sys, sysconfig
known = sysconfig.get_config_var
print(sys.executable)
print(known("EXT_SUFFIX"))
for folder in [known("LIBDIR"), sys.base_prefix + "/lib"]:
    print("%s/libpython%s.so.1.0" % (folder, known("LDVERSION")))
)py";

/// Such as "3.11", from the name of an extension module; else that name.
std::string version_in(const std::string& name) {
  std::smatch found;
  return std::regex_search(name, found, std::regex(R"(cpython-(\d)(\w+))")) ? found.format("$1.$2") : name;
}

Path bridge_in(const Path& package) {
  Path newest;
  for (const fs::directory_entry& entry : fs::directory_iterator(package)) {
    // A build folder may still have the one for an earlier interpreter.
    if (entry.path().filename().string().starts_with("_sdk.") && entry.path().extension() == ".so" &&
        (newest.empty() || entry.last_write_time() > fs::last_write_time(newest)))
      newest = entry;
  }
  return newest;
}

/// In the order in which they are tried. An active environment has the packages that the user expects.
std::vector<std::string> candidate_interpreters(const Path& package, const std::string& version) {
  if (const std::string chosen = io::environment("LITEBED_PYTHON"); !chosen.empty()) return {chosen};
  std::vector<std::string> candidates;
  for (const char* variable : {"VIRTUAL_ENV", "CONDA_PREFIX"}) {
    if (const Path prefix = io::environment(variable); !prefix.empty())
      candidates.push_back(prefix / "bin/python3");
  }
  candidates.insert(candidates.end(),
                    {io::read_file(package / kInterpreterFile), "python" + version, "python3"});
  return candidates;
}

/// Loads the interpreter's library, and returns its own path. Throws why it does not fit.
std::string load_interpreter(const std::string& command, const Path& bridge) {
  std::istringstream answer(io::run_command({command, "-I", "-c", kSelfDescription}).require());
  std::string path;
  std::string suffix;
  std::getline(std::getline(answer, path), suffix);
  if (bridge.filename() != "_sdk" + suffix) throw std::runtime_error("it is Python " + version_in(suffix));
  for (std::string library; std::getline(answer, library);) {
    if (!fs::exists(library)) continue;
    // Extension modules, such as NumPy's and the bridge, expect its symbols to be global.
    if (::dlopen(library.c_str(), RTLD_NOW | RTLD_GLOBAL) == nullptr) throw std::runtime_error(::dlerror());
    return path;
  }
  throw std::runtime_error(
      fmt::format("it lacks its shared library; on Debian, install libpython{}", version_in(suffix)));
}

std::string load_fitting_interpreter(const Path& package, const Path& bridge) {
  const std::string version = version_in(bridge.filename());
  std::vector<std::string> faults;
  for (const std::string& command : candidate_interpreters(package, version)) {
    try {
      return load_interpreter(command, bridge);
    } catch (const std::system_error& error) {
      faults.push_back(command + ": " + error.code().message());
    } catch (const std::runtime_error& error) {
      faults.push_back(command + ": " + error.what());
    }
  }
  throw InputError(
      fmt::format("plugins in Python need Python {}; name its interpreter in $LITEBED_PYTHON ({})", version,
                  fmt::join(faults, "; ")));
}

detail::PythonBridge& start_python() {
  const Path package = python_package();
  const Path bridge = package.empty() ? Path() : bridge_in(package);
  if (bridge.empty())
    throw InputError(
        "this litebed cannot run plugins in Python, since it was built without Python's headers or "
        "pybind11, or has been moved away from its Python package");
  const std::string interpreter = load_fitting_interpreter(package, bridge);
  void* library = ::dlopen(bridge.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = library == nullptr ? nullptr : ::dlsym(library, detail::PythonBridge::kEntry);
  if (entry == nullptr) throw InputError(std::string("cannot load litebed's Python package: ") + ::dlerror());
  detail::PythonBridge& started = *reinterpret_cast<detail::PythonBridge* (*)()>(entry)();
  try {
    started.start(interpreter, package);
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{} does not start: {}", interpreter, error.what()));
  }
  return started;
}

}  // namespace

Path python_package() {
  const Path programs = fs::read_symlink("/proc/self/exe").parent_path();
  // In a build folder or a cluster's bundle, in an installation, and in a package that pip has installed.
  for (const char* place : {"python/litebed", "../lib/litebed/python/litebed", ".."}) {
    if (fs::exists(programs / place / kInterpreterFile) && fs::exists(programs / place / "__init__.py"))
      return fs::canonical(programs / place);
  }
  return {};
}

detail::PythonBridge& python() {
  // An interpreter that has failed to start cannot be started again.
  static const auto outcome = []() -> std::variant<detail::PythonBridge*, std::string> {
    try {
      return &start_python();
    } catch (const InputError& error) {
      return error.what();
    }
  }();
  if (const auto* fault = std::get_if<std::string>(&outcome)) throw InputError(*fault);
  return *std::get<0>(outcome);
}

bool is_python_test(const Path& file) {
  const std::string name = file.filename();
  return name == "conftest.py" || name.ends_with("_test.py") ||
         (name.starts_with("test_") && name.ends_with(".py"));
}

bool is_python_plugin(const Path& file) {
  if (file.extension() != ".py" || is_python_test(file)) return false;
  static const std::regex import(R"((^\xEF\xBB\xBF|^|[;:])\s*(import\s+([\w.\s]+,\s*)*|from\s+)litebed\b)");
  std::string text = io::read_file(file);
  std::ranges::replace(text, '\r', '\n');
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    constexpr std::size_t kLongestImport = 300;
    line.resize(std::min({line.size(), line.find('#'), kLongestImport}));
    if (line.find("litebed") != std::string::npos && std::regex_search(line, import)) return true;
  }
  return false;
}

}  // namespace litebed::jobs
