#include "srouter/engine/partition_boundary.hpp"

#include <litebed/state.hpp>

namespace litebed::srouter {
namespace {

struct Arrival {
  Time due;
  std::uint64_t order;
  LinkId link;
  std::uint32_t holds_run;
};

}  // namespace

PartitionBoundary::PartitionBoundary(const Scenario& scenario, EventScheduler& scheduler,
                                     const Placement& placement, PartitionId self, PartitionId partitions)
    : scenario_(scenario),
      scheduler_(scheduler),
      placement_(placement),
      self_(self),
      alone_(partitions == 1),
      batches_(partitions) {}

void PartitionBoundary::export_packet(PacketEvent* flight) {
  Batch& batch = batches_[placement_[flight->router]];
  batch.earliest_due = std::min(batch.earliest_due, flight->due);
  Arrival arrival{flight->due, flight->order, static_cast<LinkId>(flight->tag), flight->holds_run};
  State::saving_to(batch.bytes)(arrival, static_cast<Packet&>(*flight));
  scheduler_.flights().give_back(flight);
  ++exported_;
}

void PartitionBoundary::import_batch(std::string_view bytes) {
  const Graph& graph = *scenario_.graph;
  for (State state = State::loading_from(bytes); !state.exhausted(); ++imported_) {
    PacketEvent* flight = scheduler_.flights().take();
    Arrival arrival{};
    state(arrival, static_cast<Packet&>(*flight));
    if (arrival.link >= graph.links() || !is_local(graph.to(arrival.link)) || arrival.due < Time::zero()) {
      throw std::runtime_error("a packet from another worker is not for any link that ends here");
    }
    flight->type = EventType::arrival;
    flight->due = arrival.due;
    flight->order = arrival.order;
    flight->tag = arrival.link;
    flight->router = graph.to(arrival.link);
    flight->holds_run = arrival.holds_run != 0;
    scheduler_.queue().push(flight);
  }
}

std::vector<Time> PartitionBoundary::least_delays() const {
  std::vector<Time> least(batches_.size(), kNever);
  if (alone_) return least;
  const Graph& graph = *scenario_.graph;
  const std::vector<Time> delays = scenario_.least_delays();
  for (LinkId link = 0; link < graph.links(); ++link) {
    if (!is_local(graph.from(link)) || is_local(graph.to(link))) continue;
    Time& toward = least[placement_[graph.to(link)]];
    toward = std::min(toward, delays[link]);
  }
  return least;
}

}  // namespace litebed::srouter
