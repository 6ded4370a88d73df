#include "runner/live/partition_tasks.hpp"

namespace litebed::runner {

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
  wake_event_.reset();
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

}  // namespace litebed::runner
