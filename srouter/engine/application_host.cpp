#include "srouter/engine/application_host.hpp"

#include "srouter/statistics/figure_collector.hpp"

namespace litebed::srouter {

void ApplicationHost::build(const PartitionBoundary& boundary) {
  if (!scenario_.applications.empty()) end_systems_.resize(scenario_.graph->routers());
  for (std::size_t index = 0; index < scenario_.applications.size(); ++index) {
    const ApplicationEntry& entry = scenario_.applications[index];
    for (const RouterId router : entry.routers) {
      if (!boundary.is_local(router)) continue;
      context_.enter(router);
      active_part.count_step();
      active_part.enter(Application::kKind, entry.name);
      Instance& instance = *end_systems_[router].instances.emplace_back(
          std::make_unique<Instance>(Instance{static_cast<std::uint16_t>(index), entry.factory.make(),
                                              random_stream_of(scenario_, router, "app " + entry.name, 0)}));
      enter(instance).on_build(context_);
      context_.leave_application();
      // An event for each router would make a large run late from its first moment.
      instance.started = entry.is_gateway;
      if (instance.started) continue;
      scheduler_.schedule_new(EventType::application_start, entry.start, router, index);
      scheduler_.open_work();
    }
  }
}

ApplicationHost::Instance* ApplicationHost::receiver_of(const Packet& packet) {
  const std::size_t entry = packet.transit.application;
  if (Instance* own = find_instance(entry)) return own;
  const auto& entries = scenario_.applications;
  for (const auto& other : instances()) {
    if (entry < entries.size() && other->application->serves_other_entries() &&
        entries[other->entry].factory.name == entries[entry].factory.name && other->started) {
      return other.get();
    }
  }
  return nullptr;
}

bool ApplicationHost::deliver(Instance& instance, PacketEvent* packet) {
  if (instance.started && enter(instance).ready_to_receive()) {
    count_delivery(*packet);
    instance.application->on_receive(*packet, context_);
    scheduler_.destroy(packet);
    drain_and_leave(instance);
    return true;
  }
  context_.leave_application();
  std::size_t& cqueue_length = end_systems_[context_.id()].cqueue_length;
  if (cqueue_length >= scenario_.routers[context_.id()].cqueue_packets) return false;
  // The packet has left the network, and an application that never reads it must not keep the run going.
  if (std::exchange(packet->keeps_run_alive, false)) scheduler_.close_work();
  count_delivery(*packet);
  ++cqueue_length;
  instance.waiting.push_back(packet);
  return true;
}

// The RequestMeter has counted the responses.
void ApplicationHost::count_delivery(const Packet& packet) {
  if (packet.kind == PacketKind::data) deliveries_.at(context_.now()) += {1, packet.size.count};
}

void ApplicationHost::on_start(const Event& event) {
  Instance& instance = *find_instance(event.tag);
  instance.started = true;
  active_part.count_step();
  enter(instance).on_start(context_);
  drain_and_leave(instance);
  scheduler_.close_work();
}

void ApplicationHost::on_timer(const Event& event) {
  context_.timers().on_fired(event);
  Instance& instance = *find_instance(event.position);
  enter(instance).on_timer(event.tag, context_);
  drain_and_leave(instance);
  scheduler_.close_work();
}

void ApplicationHost::on_readable(const Watch& watch) {
  Instance& instance = *find_instance(watch.application);
  enter(instance).on_readable(watch.descriptor, context_);
  drain_and_leave(instance);
}

void ApplicationHost::call(std::size_t entry, const Call& call) {
  Instance& instance = *find_instance(entry);
  call(enter(instance), context_);
  drain_and_leave(instance);
}

void ApplicationHost::report(std::vector<Figure>& figures) {
  for (const auto& instance : instances()) {
    FigureCollector collector(figures, instance->entry, context_.id());
    enter(*instance).report(collector, context_);
    context_.leave_application();
  }
}

void ApplicationHost::transfer(State& state) {
  for (const auto& instance : instances()) {
    state(instance->random, instance->started);
    scheduler_.transfer_packets(state, instance->waiting);
    if (state.loading()) end_systems_[context_.id()].cqueue_length += instance->waiting.size();
    active_part.enter(Application::kKind, scenario_.applications[instance->entry].name);
    for (const Watch& watch : context_.watches().all()) {
      if (watch.router == context_.id() && watch.application == instance->entry)
        refuse_migration("talks to the outside world");
    }
    transfer_part(state, *instance->application);
  }
}

std::span<const std::unique_ptr<ApplicationHost::Instance>> ApplicationHost::instances() {
  if (end_systems_.empty()) return {};
  return end_systems_[context_.id()].instances;
}

ApplicationHost::Instance* ApplicationHost::find_instance(std::size_t entry) {
  for (const auto& instance : instances()) {
    if (instance->entry == entry) return instance.get();
  }
  return nullptr;
}

Application& ApplicationHost::enter(Instance& instance) {
  context_.enter_application(instance.entry, instance.random);
  return *instance.application;
}

void ApplicationHost::drain_and_leave(Instance& instance) {
  while (!instance.waiting.empty() && instance.application->ready_to_receive()) {
    PacketEvent* packet = instance.waiting.front();
    instance.waiting.pop_front();
    --end_systems_[context_.id()].cqueue_length;
    instance.application->on_receive(*packet, context_);
    scheduler_.destroy(packet);
  }
  context_.leave_application();
}

}  // namespace litebed::srouter
