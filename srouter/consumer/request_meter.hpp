#pragma once

#include "srouter/consumer/sent_request.hpp"
#include "srouter/engine/observer.hpp"
#include "srouter/routing/routes.hpp"
#include "srouter/statistics/object_counter.hpp"

namespace litebed::srouter {

/// Measures the requests of a partition's clients: hits, hops, latency and bytes, in all, by group, by object
/// and over time. It takes only sums and histograms. The metrics, such as the hit ratio, are computed from
/// those in results/.
///
/// The timelines cover the warm-up too; the rest, but for slow responses, covers only measured requests.
class RequestMeter {
 public:
  /// `cut_off`: the run has ended while the request was open.
  enum class Failure : std::uint8_t { timeout, refused, cut_off };

  RequestMeter(const Scenario& scenario, Routes& routes, Observer& observer);

  void on_first_send(const SentRequest& sent, RouterId origin);
  void on_retry(const SentRequest& sent);
  /// A response has come after its time-out.
  void on_slow_response() { ++statistics_.requests.slow_responses; }
  /// `answer` is a response or a refusal.
  void on_answered(const SentRequest& sent, const Packet& answer, Time now);
  void on_failed(const SentRequest& sent, Failure failure, Time now);
  /// `download` stands for a whole download: it has the id of its first request, and the whole object.
  void on_download_begun(const SentRequest& download);
  void on_download_completed(const SentRequest& download, Time now);

  [[nodiscard]] const RunStatistics& so_far() const { return statistics_; }
  void transfer(State& state) { state(statistics_, by_object_); }
  /// Moves what it has measured into `statistics`.
  void finish(RunStatistics& statistics);

 private:
  using Outcome = RequestRecord::Outcome;

  /// Whether another replica than `origin` is nearer by the routing's metric.
  bool has_nearer_replica(const Request& request, RouterId origin);
  /// If the request is measured, calls `add` with the statistics of all requests, and with those of its
  /// group.
  template <class Add>
  void count(const SentRequest& sent, Add add);
  void on_completed(const SentRequest& sent, const Packet& response, Time now);
  void add_to_timelines(const SentRequest& sent, const RequestInterval& counts);
  void measure(const SentRequest& sent, const Packet& response, Outcome outcome, Time latency,
               RequestStatistics& sums);
  void log(const SentRequest& sent, Outcome outcome, const Packet* response, Time now) const;

  const Objects& objects_;
  std::span<const std::optional<std::uint16_t>> group_of_;
  bool logs_requests_;
  /// The job leaves open which replica is the nearest, so the run warns if the choice mattered.
  bool compares_replicas_;
  Routes& routes_;
  Observer& observer_;
  RunStatistics statistics_;
  ObjectCounter by_object_;
};

}  // namespace litebed::srouter
