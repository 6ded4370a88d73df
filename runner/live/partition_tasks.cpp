#include "runner/live/partition_tasks.hpp"

#include <sys/eventfd.h>

namespace litebed::runner {

PartitionTasks::PartitionTasks(std::size_t slots)
    : wake_event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)), slots_(slots) {
  if (wake_event_.get() < 0) io::throw_errno("cannot make an event descriptor");
}

void PartitionTasks::post(Work work, std::function<void()> then) {
  Task& task = tasks_.emplace_back();
  task.work = std::move(work);
  task.then = std::move(then);
  task.partitions_left = slots_.size();
  for (Slot& slot : slots_) {
    const std::lock_guard lock(slot.mutex);
    slot.queue.push_back(&task);
    ++slot.count;
  }
}

void PartitionTasks::finish() {
  eventfd_t wakeups = 0;
  ::eventfd_read(wake_event_.get(), &wakeups);
  for (; !tasks_.empty() && tasks_.front().partitions_left == 0; tasks_.pop_front()) tasks_.front().then();
}

bool PartitionTasks::are_served() const {
  return std::ranges::all_of(slots_, [](const Slot& slot) { return slot.is_served.load(); });
}

bool PartitionTasks::serve(std::size_t slot, const LivePartition& partition) {
  Slot& own = slots_[slot];
  own.is_served.store(true, std::memory_order_relaxed);
  if (own.count == 0) return false;
  std::unique_lock lock(own.mutex);
  Task& task = *own.queue.front();
  lock.unlock();
  if (!task.work(slot, partition)) return true;
  lock.lock();
  own.queue.pop_front();
  lock.unlock();
  if (--task.partitions_left == 0) wake();
  return --own.count > 0;
}

void PartitionTasks::wake() const { ::eventfd_write(wake_event_.get(), 1); }

}  // namespace litebed::runner
