#include "python/bridge/call.hpp"

namespace litebed::python {
namespace {

bool is_embedded = false;
thread_local Call* innermost_call = nullptr;
/// Made at a thread's first call, and kept, since making one takes longer than most calls.
thread_local PyThreadState* thread_state = nullptr;

}  // namespace

Call::Call(const CallContext& context) : context_(context), outer_(std::exchange(innermost_call, this)) {
  if (outer_ != nullptr || !is_embedded) return;
  if (thread_state == nullptr) {
    PyGILState_Ensure();
  } else {
    PyEval_RestoreThread(thread_state);
  }
}

Call::~Call() {
  for (const auto& action : at_end_) action();
  at_end_.clear();
  innermost_call = outer_;
  if (outer_ == nullptr && is_embedded) thread_state = PyEval_SaveThread();
}

void Call::take_over_interpreter() {
  is_embedded = true;
  thread_state = PyEval_SaveThread();
}

bool Call::is_under_way() { return innermost_call != nullptr; }

const CallContext& Call::innermost_context() {
  static constexpr CallContext kNone;
  return innermost_call == nullptr ? kNone : innermost_call->context_;
}

void Call::at_end(std::function<void()> action) {
  innermost_call == nullptr ? action() : innermost_call->at_end_.push_back(std::move(action));
}

void Call::refuse_use(const char* what) {
  throw std::logic_error(std::string(what) + " can be used only during a call from litebed that has one");
}

void throw_traceback() {
  const py::error_already_set error;
  if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
  std::string text;
  try {
    text = imported("litebed.errors", "describe")(error.value()).cast<std::string>();
  } catch (const py::error_already_set&) {
    text = error.what();
  }
  throw std::runtime_error(text);
}

}  // namespace litebed::python
