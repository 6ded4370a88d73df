#pragma once

#include <string>

namespace litebed::srouter {

/// Whose code this thread is in, so that an exception or a crash can be blamed.
struct Running {
  const std::string* router = nullptr;
  const char* kind = nullptr;
  /// Null in the engine's own code.
  const std::string* part = nullptr;

  void enter(const char* part_kind, const std::string& name) {
    kind = part_kind;
    part = &name;
  }
  void leave() { part = nullptr; }

  /// Passes `write` the pieces of a phrase such as `handler "cache" at router 7`. Safe in a signal handler.
  template <class Write>
  void describe(Write write) const {
    if (part == nullptr) return write("litebed");
    for (const char* piece : {kind, " \"", part->c_str(), "\""}) write(piece);
    if (router == nullptr) return;
    write(" at router ");
    write(router->c_str());
  }
};

inline constinit thread_local Running running;

/// Call it while handling an exception: throws one that names the running part, if there is one.
[[noreturn]] void rethrow_with_blame();

}  // namespace litebed::srouter
