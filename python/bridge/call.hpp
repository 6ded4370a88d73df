#pragma once

#include <litebed/cache.hpp>
#include <litebed/queue.hpp>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace litebed::python {

namespace py = pybind11;

/// What a call from the engine puts at a part's disposal. Each is null where it does not apply.
struct CallContext {
  Router* router = nullptr;
  /// The cache of a replacement or admission policy.
  ContentStore* cache = nullptr;
  Queue* queue = nullptr;
  Report* report = nullptr;
  /// The running handler, as a guide.
  CacheGuide* guide = nullptr;
};

/// One call from C++ into Python. It holds the interpreter's lock while it lives, and calls nest.
///
/// The SDK's objects in Python, such as the router, hold no address. They act on the context of this thread's
/// innermost call, so one that a part keeps can neither dangle nor reach another router.
class Call {
 public:
  explicit Call(const CallContext& context = {});
  Call(const Call&) = delete;
  ~Call();

  /// Releases the lock that a new interpreter holds. From now on each outermost call takes it. Without this
  /// Python is the main program, and holds the lock whenever it calls us.
  static void take_over_interpreter();
  [[nodiscard]] static bool is_under_way();

  /// That member of the innermost call's context. Throws if there is none.
  template <class Wanted>
  static Wanted& current(Wanted* CallContext::*member, const char* what) {
    Wanted* found = innermost_context().*member;
    if (found == nullptr) refuse_use(what);
    return *found;
  }
  static const CallContext& innermost_context();

  /// Has `action` run when the innermost call ends, or at once if there is none.
  static void at_end(std::function<void()> action);

 private:
  [[noreturn]] static void refuse_use(const char* what);

  CallContext context_;
  Call* outer_;
  std::vector<std::function<void()>> at_end_;
};

/// Throws Python's pending exception as a std::runtime_error, with its traceback.
[[noreturn]] void throw_traceback();

/// Returns what `body` returns, and throws its Python exception as throw_traceback() does. It needs a Call.
template <class Body>
auto with_traceback(Body body) {
  try {
    return body();
  } catch (py::error_already_set& error) {
    error.restore();
    throw_traceback();
  }
}

/// A name from one of the package's modules, such as "litebed.values".
inline py::object imported(const char* module, const char* name) {
  return py::module_::import(module).attr(name);
}

}  // namespace litebed::python
