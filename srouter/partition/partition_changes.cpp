// The methods of Partition that play the job's events: changes to links, routers and routes.
#include "srouter/partition/partition.hpp"
#include "srouter/partition/router_report.hpp"

namespace litebed::srouter {

void Partition::schedule_router_changes(std::size_t first) {
  for (std::size_t index = first; index < scenario_.router_changes.size(); ++index) {
    const RouterChange& change = scenario_.router_changes[index];
    if (!boundary_.is_local(change.router)) continue;
    const std::uint64_t order = order_of(Priority::change, scenario_.link_changes.size() + index);
    scheduler_.schedule_fixed(EventType::router_change, change.time, order, index);
  }
}

// The routes follow each group of simultaneous link changes after the convergence time.
void Partition::schedule_route_changes(std::size_t first_known) {
  if (scenario_.routing.by_routers) return;
  const auto& changes = scenario_.link_changes;
  for (std::size_t known = first_known; known <= changes.size(); ++known) {
    if (known < changes.size() && changes[known].time == changes[known - 1].time) continue;
    scheduler_.schedule_fixed(EventType::route_change,
                              changes[known - 1].time + scenario_.routing.convergence,
                              order_of(Priority::router, 0) - 1, known);
  }
}

void Partition::find_latest_arrivals(LatestArrivals& arrivals) {
  for (Event* event : scheduler_.queue().take_all()) {
    scheduler_.queue().push(event);
    if (event->type != EventType::arrival) continue;
    if (const auto link = arrivals.find(static_cast<LinkId>(event->tag)); link != arrivals.end())
      link->second = std::max(link->second, event->due);
  }
}

void Partition::reschedule_changes(Time from, const LatestArrivals& arrivals) {
  const auto count_before = [from](const auto& changes) {
    return static_cast<std::uint64_t>(
        std::ranges::count_if(changes, [from](const auto& change) { return change.time < from; }));
  };
  // This partition may lag behind the others, and so have earlier changes still to make.
  const std::uint64_t link_changes = count_before(scenario_.link_changes);
  std::map<EventType, std::uint64_t> first{{EventType::link_change, link_changes},
                                           {EventType::router_change, count_before(scenario_.router_changes)},
                                           {EventType::route_change, link_changes + 1}};
  for (Event* event : scheduler_.queue().take_all()) {
    if (const auto kind = first.find(event->type); kind != first.end()) {
      kind->second = std::min(kind->second, event->tag);
      scheduler_.release(event);
    } else {
      scheduler_.queue().push(event);
    }
  }
  links_.on_kinds_moved();
  links_.schedule_changes(first[EventType::link_change], arrivals);
  schedule_router_changes(first[EventType::router_change]);
  schedule_route_changes(first[EventType::route_change]);
  routes_.review_changes();
}

void Partition::change_link(std::size_t index) {
  const LinkChange& change = scenario_.link_changes[index];
  if (change.event != kSameEvent) observer_.on_event(change.time, change.event);
  context_.enter(scenario_.graph->from(change.link));
  // The links of a router go down before it does, and come up before it does.
  if (links_.change(index) && context_.state().up) tell_of_link(change.link, change.up);
}

void Partition::change_router(const RouterChange& change) {
  if (change.event != kSameEvent) observer_.on_event(change.time, change.event);
  context_.enter(change.router);
  if (change.restarts) return restart_router();
  const bool was_up = context_.state().up;
  routers_.set_up(change.router, change.up);
  if (was_up || !change.up) return;
  for (const LinkId link : scenario_.graph->links_from(change.router)) {
    if (links_.use(link).up) tell_of_link(link, true);
  }
}

void Partition::check_restart(RouterId router) {
  if (!boundary_.is_local(router) || !routers_[router].lends_handlers) return;
  throw std::runtime_error(
      "router " + scenario_.graph->vid(router) +
      " cannot restart, since an application there uses its handlers, which would be destroyed");
}

void Partition::restart_router() {
  const RouterId router = context_.id();
  check_restart(router);
  retire_handlers(context_, routers_);
  routers_.set_up(router, false);
  routers_.set_up(router, true);
  routers_.renew_handlers(router);
  forwarder_.drop_held();
  routes_.own().clear(router);
  context_.forget_stores();
  start_handlers();
}

void Partition::tell_of_link(LinkId link, bool up) {
  for (std::size_t position = 0; position < context_.chain_length(); ++position)
    context_.enter_handler(position).on_link_change(scenario_.graph->to(link), up, context_);
  active_part.leave();
}

}  // namespace litebed::srouter
