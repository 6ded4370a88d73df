#pragma once

#include <litebed/hash.hpp>
#include <litebed/router.hpp>
#include <tsl/robin_map.h>

#include "srouter/engine/active_part.hpp"
#include "srouter/engine/observer.hpp"
#include "srouter/events/event_scheduler.hpp"

namespace litebed::srouter {

/// The timers that a partition's handlers and applications have set. Each is an event, and its id is that
/// event's order. An application's timer counts as work, so it keeps the run going; a handler's does not.
class Timers {
 public:
  Timers(EventScheduler& scheduler, Observer& observer) : scheduler_(scheduler), observer_(observer) {}

  /// `part` is the handler's position in the chain, or the application's entry in the scenario.
  TimerId set(EventType type, Time due, RouterId router, std::uint16_t part, std::uint64_t tag) {
    if (type == EventType::application_timer) {
      scheduler_.open_work();
    } else if (const Time delay = due - scheduler_.now(); delay > Time::zero() && delay < kShortTimer) {
      count_short_timer();
    }
    Event* event = scheduler_.schedule_new(type, due, router, tag);
    event->position = part;
    pending_.emplace(event->order, event);
    return event->order;
  }

  void cancel(TimerId timer, RouterId router) {
    const auto found = pending_.find(timer);
    if (found == pending_.end()) return;
    Event* event = found->second;
    if (event->router != router) throw std::logic_error("it cancelled a timer of another router");
    if (event->type == EventType::application_timer) scheduler_.close_work();
    event->type = EventType::cancelled;
    pending_.erase(found);
  }

  void on_fired(const Event& event) { pending_.erase(event.order); }

  /// Finds the timers again among events that have been loaded.
  void reindex(const std::vector<Event*>& events) {
    pending_.clear();
    for (Event* event : events) {
      if (event->type == EventType::handler_timer || event->type == EventType::application_timer)
        pending_.emplace(event->order, event);
    }
  }

 private:
  static constexpr Time kShortTimer = std::chrono::microseconds(1);

  void count_short_timer() {
    if (++short_timers_ != 5'000'000) return;
    observer_.warn(active_part.description() +
                   " keeps setting timers of less than 1 us, so the run may never end; is the unit of its "
                   "period right?");
  }

  EventScheduler& scheduler_;
  Observer& observer_;
  tsl::robin_map<TimerId, Event*, IdHash> pending_;
  std::uint64_t short_timers_ = 0;
};

}  // namespace litebed::srouter
