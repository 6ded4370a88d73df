#include "runner/thread_exchange.hpp"

#include <thread>

#include "io/system/machine.hpp"
#include "io/system/wake_event.hpp"

namespace litebed::runner {

using srouter::PartitionId;
using srouter::PartitionMessage;

/// One thread's end of the exchange: its queue of incoming messages, and an eventfd that wakes it. The sender
/// raises `count_` before it reads `asleep_`, and the receiver sets `asleep_` before it reads `count_`, so no
/// wake-up is lost. The alignment keeps two mailboxes out of one cache line.
class alignas(64) ThreadExchange::Mailbox final : public srouter::Exchange {
 public:
  Mailbox(ThreadExchange& owner, PartitionId self) : owner_(owner), self_(self) {}

  [[nodiscard]] PartitionId self() const override { return self_; }
  [[nodiscard]] PartitionId partitions() const override {
    return static_cast<PartitionId>(owner_.mailboxes_.size());
  }

  void send(PartitionId to, std::string bytes) override {
    Mailbox& mailbox = *owner_.mailboxes_[to];
    {
      const std::lock_guard lock(mailbox.mutex_);
      mailbox.messages_.push_back({self_, std::move(bytes)});
    }
    ++mailbox.count_;
    if (mailbox.asleep_) mailbox.wake();
  }

  std::optional<PartitionMessage> receive() override {
    if (owner_.aborted_) throw Aborted();
    if (count_ == 0) return std::nullopt;
    --count_;
    const std::lock_guard lock(mutex_);
    PartitionMessage message = std::move(messages_.front());
    messages_.pop_front();
    return message;
  }

  std::vector<int> wait(Time longest, std::span<const int> descriptors) override {
    if (longest == kNever && owner_.spin_) {
      const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
      // If another program, such as a browser, takes a core, the awaited thread may need this one.
      while (count_ == 0 && std::chrono::steady_clock::now() < give_up) std::this_thread::yield();
      if (count_ > 0) return {};
    }
    watched_.assign(descriptors.begin(), descriptors.end());
    watched_.push_back(wake_event_.descriptor());
    asleep_ = true;
    std::vector<int> ready = io::await_input(watched_, count_ > 0 ? Time::zero() : longest);
    asleep_ = false;
    if (std::erase(ready, wake_event_.descriptor()) > 0) wake_event_.reset();
    return ready;
  }

  bool pause_wanted() override { return owner_.pause_wanted_(); }

  void wake() const { wake_event_.wake(); }

 private:
  ThreadExchange& owner_;
  PartitionId self_;
  io::WakeEvent wake_event_;
  std::mutex mutex_;
  std::deque<PartitionMessage> messages_;
  std::atomic<std::size_t> count_ = 0;
  std::atomic<bool> asleep_ = false;
  std::vector<int> watched_;
};

ThreadExchange::ThreadExchange(PartitionId threads, bool spin) : spin_(spin) {
  for (PartitionId thread = 0; thread < threads; ++thread)
    mailboxes_.push_back(std::make_unique<Mailbox>(*this, thread));
}

ThreadExchange::~ThreadExchange() = default;

srouter::Exchange& ThreadExchange::exchange(PartitionId thread) { return *mailboxes_[thread]; }

void ThreadExchange::abort() {
  aborted_ = true;
  for (const auto& mailbox : mailboxes_) mailbox->wake();
}

}  // namespace litebed::runner
