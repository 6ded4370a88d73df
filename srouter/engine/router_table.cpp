#include "srouter/engine/router_table.hpp"

#include <algorithm>

namespace litebed::srouter {
namespace {

/// Saves or loads a router's entry in a table that has none for most routers.
template <class Table>
void transfer_entry(State& state, Table& table, RouterId id) {
  bool is_there = table.contains(id);
  state(is_there);
  if (is_there) state(table[id]);
}

}  // namespace

void RouterTable::build(RouterId id) {
  const RouterSettings& settings = scenario_.routers[id];
  RouterState& router = routers_[id];
  router.next_order = first_order_of(id);
  router.plain = scheduler_.tracer() == nullptr;
  router.multipath = Random(scenario_.seed, id, "multipath");
  router.chain_start = static_cast<std::uint32_t>(chains_.size());
  router.chain_length = static_cast<std::uint16_t>(settings.chain.size());

  RouterQueues queues;
  if (settings.ingress.limited() || settings.processing > Time::zero() || settings.iqueue.policy) {
    queues.iqueue =
        std::make_unique<Transmitter>(scheduler_, Transmitter::FreeEvent{EventType::iqueue_free, id, 0},
                                      Random(scenario_.seed, id, "iqueue"));
    queues.iqueue->configure({settings.ingress, nullptr}, settings.iqueue, settings.processing);
  }
  if (settings.egress.limited() || settings.equeue.policy) {
    queues.equeue =
        std::make_unique<Transmitter>(scheduler_, Transmitter::FreeEvent{EventType::equeue_free, id, 0},
                                      Random(scenario_.seed, id, "equeue"));
    queues.equeue->configure({settings.egress, nullptr}, settings.equeue);
  }
  if (queues.iqueue || queues.equeue) router.queues = std::make_unique<RouterQueues>(std::move(queues));

  for (auto factory = settings.chain.begin(); factory != settings.chain.end(); ++factory) {
    const auto repeats = std::count_if(settings.chain.begin(), factory,
                                       [&](const auto& other) { return other.name == factory->name; });
    active_part.enter(Handler::kKind, factory->title);
    chains_.push_back({factory->make(), &factory->title,
                       random_stream_of(scenario_, id, factory->name, static_cast<std::size_t>(repeats))});
  }
  if (router.chain_length > 0) router.first_handler = chain_entry(router, 0).handler.get();
}

void RouterTable::renew_handlers(RouterId id) {
  RouterState& router = routers_[id];
  destroy_handlers(id);
  restarts_[id] = router.next_order;
  for (std::size_t position = 0; position < router.chain_length; ++position) {
    const PartFactory<Handler>& factory = scenario_.routers[id].chain[position];
    active_part.enter(Handler::kKind, factory.title);
    chain_entry(router, position).handler = factory.make();
  }
  active_part.leave();
  if (router.chain_length > 0) router.first_handler = chain_entry(router, 0).handler.get();
}

void RouterTable::set_up(RouterId id, bool up) {
  RouterState& router = routers_[id];
  router.up = up;
  router.plain = up && scheduler_.tracer() == nullptr;
  if (up || !router.queues) return;
  for (Transmitter* queue : {router.queues->iqueue.get(), router.queues->equeue.get()}) {
    if (queue != nullptr)
      drops_[id][RouterDrop::router_down] += queue->flush(name_of(RouterDrop::router_down));
  }
}

RouterDrops RouterTable::drops(RouterId id) const {
  RouterDrops all = drops_.contains(id) ? drops_.at(id) : RouterDrops();
  if (const RouterQueues* queues = routers_[id].queues.get()) {
    if (queues->iqueue)
      all[RouterDrop::iqueue] = queues->iqueue->drops().full + queues->iqueue->drops().policy;
    if (queues->equeue)
      all[RouterDrop::equeue] = queues->equeue->drops().full + queues->equeue->drops().policy;
  }
  return all;
}

void RouterTable::report_warnings(RouterId id, Report& report) const {
  if (!warnings_.contains(id)) return;
  for (const std::string& text : warnings_.at(id)) report.warn(text);
}

void RouterTable::transfer(State& state, RouterId id) {
  RouterState& router = routers_[id];
  state(router.next_order, router.lookups, router.multipath, router.held, router.up, router.lends_handlers);
  router.plain = router.up && scheduler_.tracer() == nullptr;
  transfer_entry(state, drops_, id);
  transfer_entry(state, warnings_, id);
  transfer_entry(state, restarts_, id);
  if (router.queues && router.queues->iqueue) state(*router.queues->iqueue);
  if (router.queues && router.queues->equeue) state(*router.queues->equeue);
}

}  // namespace litebed::srouter
