// The methods of Partition that save and load it, for migrations and checkpoints.
#include "srouter/partition/partition.hpp"
#include "srouter/partition/router_serializer.hpp"

namespace litebed::srouter {

RouterId Partition::router_of(const Event& event) const {
  if (event.type == EventType::link_change)
    return scenario_.graph->from(scenario_.link_changes[event.tag].link);
  return event.type == EventType::router_change ? scenario_.router_changes[event.tag].router : event.router;
}

void Partition::transfer_routers(State& state, const std::function<bool(RouterId)>& selected) {
  std::size_t known_changes = routes_.known_changes();
  Time latest = context_.now();
  state(known_changes, latest, context_);
  context_.restore_time(latest);
  links_.transfer(state, selected);
  origins_.transfer_queues(state);
  if (clients_) clients_->transfer_requests(state);
  context_.timers().reindex(scheduler_.transfer_events(state, [&](const Event& event) {
    return router_of(event) == kNoRouter || selected(router_of(event));
  }));
  RouterSerializer serializer(scheduler_, routers_, context_, applications_);
  for (RouterId router = 0; router < scenario_.graph->routers(); ++router) {
    if (selected(router)) serializer.transfer(state, router);
  }
  if (known_changes == routes_.known_changes()) return;
  routes_.converge(known_changes);
  prepare_routes();
}

void Partition::transfer(State& state) {
  transfer_routers(state, [this](RouterId router) { return boundary_.is_local(router); });
  state(boundary_, links_.traffic(), context_.counters(), applications_.deliveries());
  scheduler_.transfer_work(state);
  origins_.transfer_totals(state);
  if (clients_) clients_->transfer_totals(state);
}

std::map<RouterId, std::string> Partition::pinned_routers() {
  std::map<RouterId, std::string> pinned;
  RouterSerializer serializer(scheduler_, routers_, context_, applications_);
  std::string discarded;
  for (RouterId router = 0; router < scenario_.graph->routers(); ++router, discarded.clear()) {
    if (!boundary_.is_local(router)) continue;
    State trial = State::saving_to(discarded);
    try {
      for (const LinkId link : scenario_.graph->links_from(router)) links_.transfer_sending_end(trial, link);
      serializer.transfer(trial, router);
    } catch (const Pinned& reason) {
      pinned[router] = reason.what();
    }
  }
  return pinned;
}

void Partition::save_split(State& state, PartitionId new_partition) {
  const auto leaves = [&](RouterId router) { return boundary_.placement()[router] == new_partition; };
  transfer_routers(state, leaves);
  std::vector<Event*> events = scheduler_.queue().take_all();
  std::erase_if(events, [this](const Event* event) {
    return router_of(*event) != kNoRouter && !boundary_.is_local(router_of(*event));
  });
  for (Event* event : events) scheduler_.queue().push(event);
  context_.timers().reindex(events);
  links_.forget_departed();
  if (clients_) clients_->forget_departed();
  for (RouterId router = 0; router < scenario_.graph->routers(); ++router) {
    if (leaves(router)) routers_.destroy_handlers(router);
  }
}

void Partition::load_split(State& state) {
  transfer_routers(state, [this](RouterId router) { return boundary_.is_local(router); });
  // The old partition has counted what these routers did as they started.
  context_.counters() = {};
  scheduler_.forget_work();
  if (!clients_) return;
  clients_->forget_departed();
  if (clients_->has_next_request()) scheduler_.open_work();
}

}  // namespace litebed::srouter
