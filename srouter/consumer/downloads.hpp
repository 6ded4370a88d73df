#pragma once

#include <deque>
#include <map>
#include <set>

#include "srouter/consumer/congestion_window.hpp"
#include "srouter/consumer/request_meter.hpp"
#include "srouter/consumer/retransmission_timeout.hpp"
#include "srouter/engine/router_context.hpp"

namespace litebed::srouter {

/// The closed-loop consumers of a partition. Each fetches one whole object, segment by segment, for a client
/// or an application. In a job without segments, an application's object is its one segment.
///
/// 1. A download keeps as many requests under way as its CongestionWindow allows, the oldest lost ones first.
/// 2. A request is lost when its RetransmissionTimeout has passed. The order of responses says nothing, since
///    caches answer out of order.
/// 3. If a segment is refused or has used up its retries, the download has failed, and sends no more.
/// 4. It ends when no request is open. An application then gets one response or refusal for the whole object.
///
/// A download counts as work until it ends. It schedules its packets at its router, which has to be the
/// context's current one.
class Downloads {
 public:
  Downloads(const Scenario& scenario, EventScheduler& scheduler, RouterContext& context, Routes& routes,
            RequestMeter& meter)
      : workload_(*scenario.workload),
        objects_(scenario.objects),
        scheduler_(scheduler),
        context_(context),
        routes_(routes),
        meter_(meter) {}

  /// `first_index` is the id of the first segment's request.
  void begin_for_client(const Request& request, std::uint64_t first_index, bool measured);
  void begin_for_application(std::uint16_t application, ObjectId object, bool measured);
  void on_answer(const Packet& answer);
  void on_deadline(const Event& event);

  void transfer(State& state) { state(downloads_, application_requests_); }
  /// After a split, both sides have all downloads. This leaves those of other routers to the other side.
  void forget_departed(const PartitionBoundary& boundary);
  /// The requests that are still open fail.
  void cut_off();

 private:
  struct Segment {
    SentRequest sent;
    /// When its latest request was sent; kNever once that is lost.
    Time attempted_at;
  };

  struct Attempt {
    std::uint32_t segment;
    /// The window when it was sent.
    float window;
    Time at;
  };

  /// Segments are numbered from 0 here.
  struct Download {
    /// Has the whole object, and the id of the first segment's request.
    SentRequest whole{};
    std::uint16_t application = 0;
    ObjectId first_segment = 0;
    std::uint32_t segments = 1;
    CongestionWindow window{};
    RetransmissionTimeout timeout{};

    /// From the oldest open segment, whose number is `oldest`, to the last that has been asked for.
    std::deque<Segment> asked{};
    std::uint32_t oldest = 0;
    std::uint32_t under_way = 0;
    /// These two may name segments that have arrived since. The attempts are in order of time.
    std::deque<Attempt> attempts{};
    std::set<std::uint32_t> lost{};
    /// When its deadline event is due. Events for other times are outdated.
    Time deadline = kNever;
    /// Set once it has failed: why, and at which router.
    std::optional<std::pair<Reason, RouterId>> failure{};

    /// Null unless that segment is open.
    Segment* find_open(std::uint32_t number);
    [[nodiscard]] std::uint32_t next() const { return oldest + static_cast<std::uint32_t>(asked.size()); }
    void close(Segment& segment);
    void transfer(State& state);
  };

  void begin(const SentRequest& whole, std::uint16_t application);
  /// Sends what the window allows and sets the deadline, or ends the download. `answer` may be null.
  void proceed(Download& download, const Packet* answer);
  void send(Download& download, std::uint32_t number);
  void time_out(Download& download, const Attempt& attempt);
  /// That of the oldest request under way; kNever if there is none.
  static Time next_deadline(Download& download);
  void fail(Download& download, Segment& segment);
  void tell_application(const Download& download, const Packet* answer);

  const Workload& workload_;
  const Objects& objects_;
  EventScheduler& scheduler_;
  RouterContext& context_;
  Routes& routes_;
  RequestMeter& meter_;
  /// By the id of their first request.
  std::map<std::uint64_t, Download> downloads_;
  /// By router, how many ids its applications have taken.
  std::map<RouterId, std::uint64_t> application_requests_;
};

}  // namespace litebed::srouter
