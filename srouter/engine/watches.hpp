#pragma once

#include <algorithm>

#include "srouter/events/event_scheduler.hpp"

namespace litebed::srouter {

/// A file descriptor for whose input an application waits.
struct Watch {
  int descriptor;
  RouterId router;
  std::uint16_t application;
  /// Whether it counts as work, and so keeps the run going.
  bool keeps_run_alive;
};

/// The descriptors that a partition's applications watch under the real clock, each at most once.
class Watches {
 public:
  explicit Watches(EventScheduler& scheduler) : scheduler_(scheduler) {}

  void add(const Watch& watch) {
    remove(watch.descriptor);
    watches_.push_back(watch);
    if (watch.keeps_run_alive) scheduler_.open_work();
  }

  void remove(int descriptor) {
    const Watch* watch = find(descriptor);
    if (watch == nullptr) return;
    if (watch->keeps_run_alive) scheduler_.close_work();
    watches_.erase(watches_.begin() + (watch - watches_.data()));
  }

  /// Null if it is not watched.
  [[nodiscard]] const Watch* find(int descriptor) const {
    const auto found = std::find_if(watches_.begin(), watches_.end(),
                                    [&](const Watch& watch) { return watch.descriptor == descriptor; });
    return found == watches_.end() ? nullptr : &*found;
  }

  [[nodiscard]] const std::vector<Watch>& all() const { return watches_; }

 private:
  EventScheduler& scheduler_;
  std::vector<Watch> watches_;
};

}  // namespace litebed::srouter
