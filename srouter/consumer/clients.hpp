#pragma once

#include "srouter/consumer/downloads.hpp"
#include "srouter/consumer/outstanding_requests.hpp"
#include "srouter/consumer/request_source.hpp"
#include "srouter/engine/client_interface.hpp"

namespace litebed::srouter {

/// The clients at a partition's routers. They send the workload's requests, match responses to them, and
/// send a request again when it times out. Every request ends exactly once: completed or failed. A refusal
/// fails it at once.
///
/// They are open-loop: a request leaves at its time, whatever became of the earlier ones. Objects in
/// segments, and those that applications ask for, are left to Downloads.
///
/// All requests have the same time-out, so their first deadlines come in the order of sending. One event
/// therefore serves for all of them: it is set for the oldest open request, and then for the next.
class Clients final : public ClientInterface {
 public:
  /// `context` need not have been constructed yet.
  Clients(const Scenario& scenario, EventScheduler& scheduler, const PartitionBoundary& boundary,
          RouterContext& context, Routes& routes, Observer& observer);

  /// The next request is due. Returns its packet, for the caller to inject at its source; or null if its
  /// client is in another partition, or it has begun a download.
  PacketEvent* on_request_due();
  /// Returns the packet of a retry, or null if none is needed.
  PacketEvent* on_deadline(const Event& event);

  Downloads& downloads() { return downloads_; }

  void on_response(const Packet& response) override;
  void request_for(std::uint16_t application, ObjectId object, bool measured) override {
    downloads_.begin_for_application(application, object, measured);
  }
  [[nodiscard]] std::span<const Request> upcoming() const { return source_.upcoming(); }
  [[nodiscard]] const RunStatistics& measured() const { return meter_.so_far(); }
  [[nodiscard]] Time measured_from() const override { return source_.measured_from(); }
  [[nodiscard]] std::optional<Time> latest_known_request() const { return source_.latest_read(); }

  void transfer_requests(State& state) { state(source_, outstanding_, deadline_scheduled_, downloads_); }
  void transfer_totals(State& state) { state(meter_); }
  /// After a split, both sides have all open requests. This leaves those of other clients to the other side.
  void forget_departed();
  /// Whether requests are left to send, which counts as work.
  [[nodiscard]] bool has_next_request() const { return source_.has_request(); }
  /// The requests that are still open fail.
  void finish(RunStatistics& statistics);

 private:
  using Ticket = OutstandingRequests::Ticket;

  void schedule_next_request();
  void schedule_first_deadline(std::optional<Ticket> ticket);
  void fail(SentRequest& sent, RequestMeter::Failure failure);
  void close(SentRequest& sent);

  const Workload& workload_;
  EventScheduler& scheduler_;
  const PartitionBoundary& boundary_;
  Routes& routes_;
  RequestSource source_;
  OutstandingRequests outstanding_;
  bool deadline_scheduled_ = false;
  RequestMeter meter_;
  Downloads downloads_;
};

}  // namespace litebed::srouter
