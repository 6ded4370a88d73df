// The interpreter inside the program.
#include <csignal>

#include <litebed/application.hpp>
#include <litebed/python_bridge.hpp>
#include <pthread.h>

#include "python/bridge/instance.hpp"
#include "python/bridge/params.hpp"

namespace litebed::python {
namespace {

void expect_ok(const PyStatus& status) {
  if (PyStatus_Exception(status) != 0)
    throw std::runtime_error(status.err_msg != nullptr ? status.err_msg : "the interpreter has exited");
}

void initialize(const std::string& interpreter) {
  PyPreConfig early;
  PyPreConfig_InitPythonConfig(&early);
  // The locale stays the program's.
  early.configure_locale = 0;
  early.utf8_mode = 1;
#ifdef __SANITIZE_ADDRESS__
  // The sanitizer does not look into Python's own arenas, and would take all that they point to for leaks.
  early.allocator = PYMEM_ALLOCATOR_MALLOC;
#endif
  expect_ok(Py_PreInitialize(&early));

  PyConfig config;
  PyConfig_InitPythonConfig(&config);
  config.use_hash_seed = 1;
  config.hash_seed = 0;
  config.install_signal_handlers = 0;
  config.configure_c_stdio = 0;
  config.write_bytecode = 0;
  // Nothing flushes at the end of a run, or before a fork.
  config.buffered_stdio = 0;
  PyStatus status = PyConfig_SetBytesString(&config, &config.program_name, interpreter.c_str());
  if (PyStatus_Exception(status) == 0) status = Py_InitializeFromConfig(&config);
  PyConfig_Clear(&config);
  expect_ok(status);
}

/// Each run is a fork. A fork by Python itself does these steps already.
void prepare_for_forks() {
  static thread_local std::optional<Call> forking;
  const auto before = [] {
    if (Call::is_under_way() || PyGILState_Check() != 0) return;
    forking.emplace();
    PyOS_BeforeFork();
  };
  const auto in_parent = [] {
    if (forking) PyOS_AfterFork_Parent();
    forking.reset();
  };
  const auto in_child = [] {
    if (forking) PyOS_AfterFork_Child();
    forking.reset();
  };
  ::pthread_atfork(before, in_parent, in_child);
}

/// Imports the package from its folder, whatever other version the interpreter may have installed.
void import_package(const std::string& folder) {
  const py::module_ importlib = py::module_::import("importlib.util");
  const py::object spec = importlib.attr("spec_from_file_location")("litebed", folder + "/__init__.py");
  const py::object package = importlib.attr("module_from_spec")(spec);
  imported("sys", "modules")["litebed"] = package;
  spec.attr("loader").attr("exec_module")(package);
}

Part* new_part(const std::string& kind, py::object object) {
  if (kind == Handler::kKind) return new_handler(std::move(object));
  if (kind == ReplacementPolicy::kKind) return new_replacement_policy(std::move(object));
  if (kind == AdmissionPolicy::kKind) return new_admission_policy(std::move(object));
  if (kind == QueuePolicy::kKind) return new_queue_policy(std::move(object));
  return new_application(std::move(object));
}

detail::PartClass part_class_of(py::handle declared) {
  const auto text = [&](const char* name) { return declared.attr(name).cast<std::string>(); };
  // Like a library, a class is never unloaded.
  const py::handle type = py::object(declared.attr("type")).release();
  return {text("kind"),
          text("name"),
          text("summary"),
          text("paper"),
          text("plugin"),
          [kind = text("kind"), type](const Params& params) {
            const Call call;
            return with_traceback([&] { return new_part(kind, construct_part(type, params)); });
          }};
}

class Interpreter final : public detail::PythonBridge {
 public:
  void start(const std::string& interpreter, const std::string& package) override {
    initialize(interpreter);
    Call::take_over_interpreter();
    prepare_for_forks();
    // Its first import would take Ctrl-C away from the program.
    struct sigaction action {};
    ::sigaction(SIGINT, nullptr, &action);
    import("signal");
    ::sigaction(SIGINT, &action, nullptr);
    const Call call;
    with_traceback([&] { import_package(package); });
  }

  detail::PythonPlugins load(const std::string& folder, const std::vector<std::string>& files) override {
    const Call call;
    return with_traceback([&] {
      const py::object loaded = imported("litebed.loader", "load_plugins")(folder, files);
      detail::PythonPlugins plugins{{},
                                    loaded.attr("warnings").cast<std::vector<std::string>>(),
                                    loaded.attr("imports").cast<std::vector<std::string>>(),
                                    loaded.attr("outside_files").cast<std::map<std::string, std::string>>()};
      for (const py::handle declared : loaded.attr("parts")) plugins.parts.push_back(part_class_of(declared));
      return plugins;
    });
  }

  std::vector<std::string> findings() override {
    const Call call;
    return with_traceback(
        [] { return imported("litebed.loader", "findings")().cast<std::vector<std::string>>(); });
  }

  void import(const std::string& module) override {
    const Call call;
    with_traceback([&] { py::module_::import(module.c_str()); });
  }

  void run_alone(const std::function<void()>& body) override {
    const Call call;
    body();
  }
};

}  // namespace
}  // namespace litebed::python

extern "C" [[gnu::visibility("default")]] litebed::detail::PythonBridge* litebed_python_bridge() {
  static litebed::python::Interpreter interpreter;
  return &interpreter;
}
