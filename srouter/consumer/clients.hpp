#pragma once

#include <array>

#include "srouter/engine/observer.hpp"
#include "srouter/engine/partition_boundary.hpp"
#include "srouter/routing/routes.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// The clients on a partition's routers: they make the workload's requests, retry them and measure them.
///
/// All requests have one time-out, so their first deadlines come in order, and one event watches them all.
class Clients {
 public:
  Clients(const Scenario& scenario, EventScheduler& scheduler, const PartitionBoundary& boundary,
          Routes& routes, Observer& observer);

  /// Both return a request to inject at its source. A deadline may return null.
  PacketEvent* on_request();
  PacketEvent* on_deadline(const Event& event);

  /// Starts fetching what on_response() will touch.
  void prefetch(const Packet& response) {
    if (response.object < statistics_.objects.size())
      __builtin_prefetch(&statistics_.objects[response.object].hits);
    __builtin_prefetch(&pending(response.transit.ticket));
  }
  void on_response(const Packet& response);
  /// From when on that which no request causes is measured. It is kNever until shortly before that time.
  [[nodiscard]] Time measured_from() const { return statistics_.measured_from; }
  void transfer(State& state) {
    state(*stream_, batch_, batch_size_, batch_position_, batch_first_index_, ring_, oldest_, next_ticket_,
          watching_, statistics_);
  }
  void finish(RunStatistics& statistics);

 private:
  /// Counts this partition's requests.
  using Ticket = std::uint32_t;

  struct Pending {
    std::uint64_t index;
    Request request;
    float origin_hops;
    std::uint16_t retries;
    bool open;
  };

  Pending& pending(Ticket ticket) { return ring_[ticket & (ring_.size() - 1)]; }
  [[nodiscard]] bool in_ring(Ticket ticket) const { return ticket - oldest_ < next_ticket_ - oldest_; }
  [[nodiscard]] bool is_measured(const Pending& entry) const { return entry.index >= workload_.warmup; }

  void schedule_next_request();
  void read_batch();
  void watch_from(Ticket ticket);
  /// Whether another replica is nearer by the routing's metric.
  bool passes_over_nearer(const Request& request, RouterId origin);
  void grow_ring();
  PacketEvent* make_packet(Ticket ticket, RouterId origin);
  void add_to_timeline(const Pending& entry, const RequestInterval& outcome);
  void measure(const Pending& entry, const Packet& response, bool hit);
  void fail(Pending& entry);
  /// `response` is null if it failed.
  void close(Pending& entry, const Packet* response);
  void log(const Pending& entry, const Packet* response) const;

  const Workload& workload_;
  const Objects& objects_;
  /// Whether to count the requests that pass over a nearer replica.
  bool doubts_replicas_;
  EventScheduler& scheduler_;
  const PartitionBoundary& boundary_;
  Routes& routes_;
  Observer& observer_;

  std::unique_ptr<RequestStream> stream_;
  std::array<Request, 256> batch_{};
  std::size_t batch_size_ = 0;
  std::size_t batch_position_ = 0;
  std::uint64_t batch_first_index_ = 0;

  std::vector<Pending> ring_{256};
  Ticket oldest_ = 0;
  Ticket next_ticket_ = 0;
  bool watching_ = false;

  RunStatistics statistics_;
};

}  // namespace litebed::srouter
