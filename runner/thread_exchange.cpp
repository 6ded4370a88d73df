#include "runner/thread_exchange.hpp"

#include <sys/eventfd.h>

#include "io/system/machine.hpp"

namespace litebed::runner {

using srouter::PartitionId;
using srouter::PartitionMessage;

class alignas(64) ThreadExchange::Box final : public srouter::Exchange {
 public:
  Box(ThreadExchange& post, PartitionId self)
      : post_(post), self_(self), bell_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (bell_.get() < 0) io::throw_errno("cannot make an event descriptor");
  }

  [[nodiscard]] PartitionId self() const override { return self_; }
  [[nodiscard]] PartitionId partitions() const override {
    return static_cast<PartitionId>(post_.boxes_.size());
  }

  void send(PartitionId to, std::string bytes) override {
    Box& box = *post_.boxes_[to];
    {
      const std::lock_guard lock(box.mutex_);
      box.messages_.push_back({self_, std::move(bytes)});
    }
    ++box.count_;
    if (box.asleep_) box.ring();
  }

  std::optional<PartitionMessage> receive() override {
    if (post_.abandoned_) throw Abandoned();
    if (count_ == 0) return std::nullopt;
    --count_;
    const std::lock_guard lock(mutex_);
    PartitionMessage message = std::move(messages_.front());
    messages_.pop_front();
    return message;
  }

  std::vector<int> wait(Time longest, std::span<const int> descriptors) override {
    if (longest == kNever && post_.spin_) {
      const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
      while (count_ == 0 && std::chrono::steady_clock::now() < give_up) {
      }
      if (count_ > 0) return {};
    }
    watched_.assign(descriptors.begin(), descriptors.end());
    watched_.push_back(bell_.get());
    asleep_ = true;
    std::vector<int> ready = io::await_input(watched_, count_ > 0 ? Time::zero() : longest);
    asleep_ = false;
    if (eventfd_t rings = 0; std::erase(ready, bell_.get()) > 0) ::eventfd_read(bell_.get(), &rings);
    return ready;
  }

  void ring() const { ::eventfd_write(bell_.get(), 1); }

 private:
  ThreadExchange& post_;
  PartitionId self_;
  io::Descriptor bell_;
  std::mutex mutex_;
  std::deque<PartitionMessage> messages_;
  std::atomic<std::size_t> count_ = 0;
  std::atomic<bool> asleep_ = false;
  std::vector<int> watched_;
};

ThreadExchange::ThreadExchange(PartitionId threads, bool spin) : spin_(spin) {
  for (PartitionId thread = 0; thread < threads; ++thread)
    boxes_.push_back(std::make_unique<Box>(*this, thread));
}

ThreadExchange::~ThreadExchange() = default;

srouter::Exchange& ThreadExchange::exchange(PartitionId thread) { return *boxes_[thread]; }

void ThreadExchange::abandon() {
  abandoned_ = true;
  for (const auto& box : boxes_) box->ring();
}

}  // namespace litebed::runner
