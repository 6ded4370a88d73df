#include "srouter/partition/prefetcher.hpp"

#include <litebed/prefetch.hpp>

namespace litebed::srouter {
namespace {

constexpr unsigned kMostSteps = 4;

/// Whether the routers, or the objects that they can hold, outgrow the processor's cache.
bool outgrows_cache(const Scenario& scenario) {
  constexpr RouterId kMostRouters = 4000;
  constexpr std::uint64_t kMostObjects = 500'000;
  if (scenario.graph->routers() > kMostRouters) return true;
  const std::uint64_t catalog = scenario.objects.objects();
  const std::uint64_t size = catalog > 0 ? std::max<std::uint64_t>(1, scenario.objects.size(0).count) : 1;
  std::uint64_t objects = 0;
  for (RouterId router = 0; router < scenario.graph->routers(); ++router) {
    for (const auto& factory : scenario.routers[router].chain) {
      const Capacity capacity = factory.traits.capacity.value_or(Capacity{});
      objects += std::min(catalog, capacity.amount / (capacity.in_bytes ? size : 1));
    }
  }
  return objects > kMostObjects;
}

}  // namespace

Prefetcher::Prefetcher(const Scenario& scenario, const PartitionBoundary& boundary,
                       const RouterTable& routers, const Links& links, const Routes& routes)
    : objects_(scenario.objects),
      boundary_(boundary),
      routers_(routers),
      links_(links),
      routes_(routes),
      is_network_large_(outgrows_cache(scenario)) {}

void Prefetcher::for_events(const EventQueue& queue) const {
  std::array<const Event*, kBatch> buffer{};
  std::span<const Event*> events = std::span(buffer).first(queue.peek(buffer));
  for (const Event* event : events)
    prefetch_bytes(event, sizeof(Event) + sizeof(PacketHeader) + sizeof(decltype(Packet::path)));

  std::array<Visit, kBatch> visits{};
  std::size_t count = 0;
  for (const Event* event : events) {
    if (event->type != EventType::arrival) continue;
    const auto* packet = static_cast<const PacketEvent*>(event);
    routers_.prefetch_state(event->router);
    links_.prefetch_memory(static_cast<LinkId>(event->tag));
    if (!packet->path.empty()) prefetch_bytes(&packet->path.back());
    visits[count] = {event->router, packet->object,
                     packet->kind == PacketKind::response ? kNoRouter : packet->destination};
    events[count++] = event;
  }
  for_visits(std::span(visits).first(count));
  for (const Event* event : events.first(count)) {
    const auto* packet = static_cast<const PacketEvent*>(event);
    if (packet->kind == PacketKind::response && !packet->path.empty())
      links_.prefetch_memory(reverse(packet->path.back().link));
  }
}

void Prefetcher::for_requests(std::span<const Request> requests) const {
  std::array<Visit, kBatch> visits{};
  std::size_t count = 0;
  for (const Request& request : requests.first(std::min(kBatch, requests.size()))) {
    if (!boundary_.is_local(request.client)) continue;
    routers_.prefetch_state(request.client);
    objects_.prefetch_memory(request.object);
    visits[count++] = {request.client, request.object,
                       is_network_large_ ? objects_.origin(request.object) : kNoRouter};
  }
  for_visits(std::span(visits).first(count));
}

void Prefetcher::for_visits(std::span<const Visit> visits) const {
  for (const Visit& visit : is_network_large_ ? visits : visits.first(0)) {
    routers_.prefetch_chain(visit.router);
    if (const RouteTable* table = routes_.table_if_kept(visit.destination))
      table->prefetch_memory(visit.router);
  }
  bool wants_more = hint_handlers(visits, 0);
  for (const Visit& visit : visits) {
    if (const RouteTable* table = routes_.table_if_kept(visit.destination)) {
      for (const LinkId link : table->next(visit.router)) links_.prefetch_memory(link);
    }
  }
  for (unsigned step = 1; wants_more && step < kMostSteps; ++step) wants_more = hint_handlers(visits, step);
}

bool Prefetcher::hint_handlers(std::span<const Visit> visits, unsigned step) const {
  bool wants_more = false;
  for (const Visit& visit : visits) {
    if (visit.object < objects_.objects())
      wants_more |= routers_.hint_handlers(visit.router, visit.object, step);
  }
  return wants_more;
}

}  // namespace litebed::srouter
