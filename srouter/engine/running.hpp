#pragma once

#include <stdexcept>
#include <string>

#include <litebed/plugin.hpp>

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

/// A part cannot be saved, so its router has to stay where it is. The message names it.
class Pinned : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws Pinned for the running part.
[[noreturn]] void refuse_to_move(const char* reason);
/// Saves or loads `part`, which has been entered, and leaves it.
void transfer_part(State& state, Part& part);

}  // namespace litebed::srouter
