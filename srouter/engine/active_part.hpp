#pragma once

#include <atomic>
#include <stdexcept>
#include <string>

#include <litebed/plugin.hpp>

namespace litebed::srouter {

/// A value that one thread writes, and another may sample at any time. It is as fast as a plain variable.
template <class Value>
class Sampled {
 public:
  [[nodiscard]] Value get() const { return value_.load(std::memory_order_relaxed); }
  void set(Value value) { value_.store(value, std::memory_order_relaxed); }

 private:
  std::atomic<Value> value_{};
};

/// Records which part (handler, application or policy) this thread is executing, and at which router, so that
/// the message about an exception, a crash or a hang can name it. Other threads and signal handlers may read
/// it.
class ActivePart {
 public:
  /// What describe() says outside any part.
  static constexpr const char* kEngine = "litebed";

  /// Differs between two samples if the run has made progress between them.
  using ProgressMark = std::pair<Time, std::uint64_t>;

  void at_router(const std::string& vid) { router_.set(&vid); }
  void at_time(Time now) { clock_.set(now); }
  /// For work that takes no emulated time and is sure to end, such as building one router of many.
  void count_step() { steps_.set(steps_.get() + 1); }
  void enter(const char* kind, const std::string& name) {
    kind_.set(kind);
    part_.set(&name);
  }
  void leave() { part_.set(nullptr); }
  void reset() {
    leave();
    router_.set(nullptr);
  }

  /// Null in the engine's own code.
  [[nodiscard]] const std::string* part() const { return part_.get(); }
  [[nodiscard]] ProgressMark progress_mark() const { return {clock_.get(), steps_.get()}; }

  /// Passes `write` the pieces of a phrase such as `handler "cache" at router 7`. Safe in a signal handler.
  template <class Write>
  void describe(Write write) const {
    const std::string* part = part_.get();
    const std::string* router = router_.get();
    const char* kind = kind_.get();
    if (part == nullptr || kind == nullptr) return write(kEngine);
    for (const char* piece : {kind, " \"", part->c_str(), "\""}) write(piece);
    if (router == nullptr) return;
    write(" at router ");
    write(router->c_str());
  }

  /// That phrase as one text.
  [[nodiscard]] std::string description() const {
    std::string phrase;
    describe([&](const char* piece) { phrase += piece; });
    return phrase;
  }

 private:
  Sampled<const std::string*> router_;
  Sampled<const char*> kind_;
  Sampled<const std::string*> part_;
  Sampled<Time> clock_;
  Sampled<std::uint64_t> steps_;
};

inline constinit thread_local ActivePart active_part;

/// Call it while handling an exception: throws one that names the active part, if there is one.
[[noreturn]] void rethrow_with_blame();

/// A part cannot be saved, so its router has to stay where it is. The message names it.
class Pinned : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws Pinned for the active part.
[[noreturn]] void refuse_migration(const std::string& reason);
/// Saves or loads `part`, which has been entered, and leaves it.
void transfer_part(State& state, Part& part);

}  // namespace litebed::srouter
