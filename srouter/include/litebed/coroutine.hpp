// Applications written as straight-line code.
#pragma once

#include <coroutine>
#include <utility>

#include <litebed/application.hpp>

namespace litebed {

/// The return type of a coroutine. One task can `co_await` another.
class [[nodiscard]] Task {
 public:
  struct promise_type {  // NOLINT(readability-identifier-naming): the language fixes this name
    struct ReturnToCaller : std::suspend_always {
      static std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> done) noexcept {
        return done.promise().caller;
      }
    };

    Task get_return_object() { return Task(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ReturnToCaller final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { failure = std::current_exception(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
    std::exception_ptr failure;
  };

  Task() = default;
  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Task& operator=(Task&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Task() {
    if (handle_) handle_.destroy();
  }

  [[nodiscard]] bool await_ready() const noexcept { return handle_.done(); }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) noexcept {
    handle_.promise().caller = caller;
    return handle_;
  }
  void await_resume() const {
    if (handle_.promise().failure) std::rethrow_exception(handle_.promise().failure);
  }

 private:
  friend class CoroutineApplication;
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

/// Override run(), and wait in it with `co_await recv()` and `co_await sleep()`. Packets that arrive in
/// between wait in the cqueue. A recv() without a time-out does not keep the run going.
class CoroutineApplication : public Application {
 public:
  virtual Task run(Router& router) = 0;

  void on_start(Router& router) final {
    router_ = &router;
    task_ = run(router);
    waiting_ = task_.handle_;
    wake(nullptr);
  }
  void on_receive(Packet& packet, Router& router) final {
    if (timer_) router.cancel_timer(*timer_);
    wake(&packet);
  }
  void on_timer(std::uint64_t /*tag*/, Router& router) final {
    if (!timer_ || router.now() != timer_due_)
      throw std::logic_error("a coroutine uses sleep(), not set_timer()");
    wake(nullptr);
  }
  [[nodiscard]] bool ready_to_receive() const final { return receiving_; }

 protected:
  struct Wait : std::suspend_always {
    CoroutineApplication* application;
    bool receiving;
    Time longest;

    void await_suspend(std::coroutine_handle<> coroutine) const { application->suspend(coroutine, *this); }
    Packet* await_resume() const { return application->received_; }  // NOLINT(modernize-use-nodiscard)
  };

  /// Gives the next packet, valid until the next `co_await`, or null when `timeout` has passed.
  [[nodiscard]] Wait recv(Time timeout = kNever) { return {{}, this, true, timeout}; }
  [[nodiscard]] Wait sleep(Time delay) { return {{}, this, false, delay}; }

 private:
  void suspend(std::coroutine_handle<> coroutine, const Wait& wait) {
    waiting_ = coroutine;
    receiving_ = wait.receiving;
    if (wait.longest == kNever) return;
    timer_ = router_->set_timer(wait.longest);
    timer_due_ = router_->now() + wait.longest;
  }

  void wake(Packet* packet) {
    received_ = packet;
    receiving_ = false;
    timer_.reset();
    std::exchange(waiting_, {}).resume();
    if (task_.await_ready()) task_.await_resume();
  }

  Router* router_ = nullptr;
  Task task_;
  std::coroutine_handle<> waiting_;
  std::optional<TimerId> timer_;
  Time timer_due_{};
  Packet* received_ = nullptr;
  bool receiving_ = false;
};

}  // namespace litebed
