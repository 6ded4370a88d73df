#include "srouter/events/event_queue.hpp"

#include <deque>
#include <set>

#include <litebed/random.hpp>

#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(EventQueue, GivesEventsInOrderWhateverTheirSpread) {
  check_property(20, [] {
    Random random(static_cast<std::uint64_t>(pick(0, 1000)), 0, "test");
    const auto backlog = static_cast<std::size_t>(pick(1, 2000));
    srouter::EventQueue queue;
    std::deque<srouter::Event> events;
    std::set<std::pair<Time, std::uint64_t>> model;
    Time now{};
    // Long enough for the wheel to be tuned a few times.
    while (events.size() < 30'000) {
      while (model.size() <= backlog) {
        srouter::Event& event = events.emplace_back();
        event.due = now + Time(random.below(std::uint64_t{1} << random.below(34)));
        event.order = random();
        queue.push(&event);
        model.emplace(event.due, event.order);
      }
      srouter::Event* first = queue.first();
      RC_ASSERT(first->order == model.begin()->second);
      now = first->due;
      std::array<const srouter::Event*, 4> coming{};
      for (const srouter::Event* event : std::span(coming).first(queue.peek(coming)))
        RC_ASSERT(model.contains({event->due, event->order}));
      queue.pop(first);
      model.erase(model.begin());
    }
  });
}

}  // namespace
}  // namespace litebed::test
