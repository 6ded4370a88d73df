#include "runner/live/steerer.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::runner {
namespace {

std::string text_of_instant(Time time) { return fmt::format("{:.6f}s", to_seconds(time)); }

/// A whole microsecond, as it reads back from a job's text.
Time instant_after(Time time) {
  using std::chrono::microseconds;
  return jobs::parse_time(text_of_instant(std::chrono::ceil<microseconds>(time) + microseconds(1)))
      .value_or(kNever);
}

}  // namespace

void Standstill::merge(const Standstill& other) {
  latest = std::max(latest, other.latest);
  reached = std::min(reached, other.reached);
  for (const auto& [link, time] : other.arrivals) arrivals[link] = std::max(arrivals[link], time);
  takes_links_down |= other.takes_links_down;
  is_draining |= other.is_draining;
  refusal = std::max(refusal, other.refusal);
}

jobs::Steering Steerer::steering_with(const SteeringOrder& order, Time at) const {
  jobs::Steering steering = experiment_.steering;
  if (order.event.empty()) {
    steering.duration = text_of_instant(at);
    return steering;
  }
  const Json given = io::parse_json(order.event, "the event");
  if (!given.is_object()) throw InputError("an event is a JSON object");
  Json event{{"at", nullptr}};
  event.update(given);
  event["at"] = text_of_instant(at);
  event["steered"] = true;
  steering.events.push_back(io::json_text(event));
  return steering;
}

std::optional<jobs::Script> Steerer::script_with(const SteeringOrder& order, Time at) {
  if (order.event.empty()) return std::nullopt;
  if (at >= experiment_.scenario.duration) throw InputError("the run ends before that could take effect");
  return job_.steered_script(run_, experiment_, steering_with(order, at), at);
}

Standstill Steerer::survey(const SteeringOrder& order, std::span<const LivePartition> partitions) {
  Standstill own;
  for (const LivePartition& live : partitions) {
    const Time reached = experiment_.clock == jobs::Clock::real
                             ? from_seconds(to_seconds(live.clock.mark) / experiment_.time_scale)
                             : Time();
    own.merge({.latest = live.partition.now(),
               .reached = std::min(reached, live.partition.next_due()),
               .is_draining = live.clock.draining});
  }
  // A trial at some instant shows what is wrong with the event, and which links it changes.
  const Time trial = instant_after(own.latest);
  try {
    const std::optional<jobs::Script> script = script_with(order, trial);
    if (!script) return own;
    for (const srouter::LinkChange& change : script->link_changes) {
      if (change.time == trial) own.arrivals[change.link];
    }
    for (const srouter::RouterChange& change : script->router_changes) {
      if (change.time != trial || !change.restarts) continue;
      for (const LivePartition& live : partitions) live.partition.check_restart(change.router);
    }
    own.takes_links_down = std::ranges::any_of(script->events, [&](const jobs::ScriptedEvent& event) {
      return event.at == trial && event.what.ends_with("down");
    });
  } catch (const std::exception& error) {
    own.refusal = error.what();
  }
  for (const LivePartition& live : partitions) live.partition.find_latest_arrivals(own.arrivals);
  return own;
}

Time Steerer::choose_instant(const SteeringOrder& order, const Standstill& all) const {
  Time after = std::max(all.latest, all.reached);
  if (order.event.empty()) return instant_after(after);
  for (const PastOrder& earlier : past_) after = std::max(after, earlier.at);
  if (all.takes_links_down) {
    for (const auto& [link, arrival] : all.arrivals) after = std::max(after, arrival);
  }
  return instant_after(after);
}

void Steerer::check_cut_links(const jobs::Script& script, const srouter::Placement& placement) const {
  const srouter::Graph& graph = *experiment_.scenario.graph;
  for (const srouter::LinkChange& change : script.link_changes) {
    const RouterId from = graph.from(change.link);
    const RouterId to = graph.to(change.link);
    if (placement[from] == placement[to] || script.links.kinds[change.kind].least_delay() > Time::zero())
      continue;
    throw InputError(
        fmt::format("routers {} and {} are on different threads or hosts, so under the virtual clock their "
                    "link needs a delay above its jitter",
                    io::in_quotes(graph.vid(from)), io::in_quotes(graph.vid(to))));
  }
}

LiveReply Steerer::carry_out(const SteeringOrder& order, const Standstill& all,
                             std::span<const LivePartition> partitions, const srouter::Placement& placement) {
  for (const PastOrder& earlier : past_) {
    if (earlier.order.id == order.id) return Steered{earlier.at};
  }
  const Time at = choose_instant(order, all);
  if (order.event.empty()) {
    if (!all.is_draining && at < experiment_.scenario.duration) commit(order, at, std::nullopt);
    return Steered{at};
  }
  if (all.is_draining) return Refusal{"the run's work is done, and it is about to end"};
  if (!all.refusal.empty()) return Refusal{all.refusal};
  std::optional<jobs::Script> script;
  try {
    script = script_with(order, at);
    if (experiment_.clock == jobs::Clock::virtual_time) check_cut_links(script.value(), placement);
  } catch (const InputError& error) {
    return Refusal{error.what()};
  }
  commit(order, at, std::move(script));
  for (const LivePartition& live : partitions) live.partition.reschedule_changes(at, all.arrivals);
  // Only now, or a partition could take over a table that another has yet to discard.
  for (const LivePartition& live : partitions) live.partition.prepare_routes();
  return Steered{at};
}

void Steerer::commit(const SteeringOrder& order, Time at, std::optional<jobs::Script> script) {
  const std::lock_guard lock(mutex_);
  job_.steer(run_, experiment_, steering_with(order, at), std::move(script));
  past_.push_back({order, at});
  if (!order.event.empty()) return;
  experiment_.scenario.duration = at;
  experiment_.forecast.length = at;
}

std::string Steerer::save() const { return past_.empty() ? "" : srouter::pack(past_); }

void Steerer::restore(std::string_view saved) {
  std::vector<PastOrder> orders;
  if (!saved.empty()) srouter::unpack(saved, orders);
  for (const auto& [order, at] : orders) commit(order, at, script_with(order, at));
}

RunFacts Steerer::facts() const {
  const std::lock_guard lock(mutex_);
  const srouter::Scenario& scenario = experiment_.scenario;
  return {experiment_.clock,
          experiment_.tolerance,
          experiment_.time_scale,
          experiment_.forecast.length,
          scenario.objects.segments() != nullptr,
          experiment_.provenance.vars,
          scenario.graph->routers(),
          scenario.graph->links() / 2};
}

std::vector<std::pair<Time, std::string>> Steerer::events_until(Time time) const {
  constexpr std::size_t kMostEvents = 100;
  const std::lock_guard lock(mutex_);
  std::vector<std::pair<Time, std::string>> events;
  for (auto event = experiment_.events.rbegin();
       event != experiment_.events.rend() && events.size() < kMostEvents; ++event) {
    if (event->at <= time) events.emplace_back(event->at, event->what);
  }
  return events;
}

}  // namespace litebed::runner
