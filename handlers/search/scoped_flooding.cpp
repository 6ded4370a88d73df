#include <map>

#include "handlers/protocol.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// Searches the nearby caches on demand.
///
/// 1. The first router that misses holds the request, and floods a query to the routers within `radius`
///    links.
/// 2. A router that has the object replies. Any other passes the query on.
/// 3. The request is sent to the first router that replies. If the object is gone by then, it goes on to the
///    origin.
/// 4. Without a reply within `wait`, the request goes to the origin.
///
/// A request causes at most one flood.
class ScopedFlooding final : public Handler {
 public:
  explicit ScopedFlooding(const Params& params)
      : radius_(params.get<std::uint8_t>("radius", 1, "how many links a query travels")),
        wait_(params.require<Time>("wait",
                                   "how long the request waits for a reply; it should exceed the round-trip "
                                   "time to the farthest router within the radius")),
        return_path_(params) {
    if (radius_ == 0) params.refuse("radius", "at least 1");
    if (wait_ == Time::zero()) params.refuse("wait", "a time above 0");
  }

  [[nodiscard]] Traits traits() const override {
    return {.follows_cache = true, .holds_requests_for = wait_};
  }

  void on_start(Router& router) override { cache_ = last_cache(router); }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) return on_request(packet, router);
    if (packet.kind == PacketKind::response) ReturnPath::on_response(packet, router);
    const std::int64_t type = kProtocol.delivered(packet, router);
    if (type == kQuery) on_query(packet, router);
    if (type == kReply) on_reply(packet, router);
    return Verdict::pass;
  }

  void on_timer(std::uint64_t query_id, Router& router) override {
    if (const auto found = waiting_.extract(query_id)) router.resume(*found.mapped());
  }

  void report(Report& report, Router& /*router*/) override {
    if (replies_were_late_)
      report.warn("replies to scoped_flooding came after its wait, so copies in its scope were missed");
  }

  bool transfer(State& state) override {
    state(waiting_, last_query_id_, replies_were_late_);
    return true;
  }

 private:
  enum Type : std::int64_t { kQuery = 1, kReply };
  static constexpr Protocol kProtocol{"scoped_flooding"};
  static constexpr Detour kDetour{"scoped_flooding"};
  static constexpr Name kQueryId = "scoped_flooding.ticket";
  static constexpr Name kDeadline = "scoped_flooding.deadline";
  static constexpr Name kRadius = "scoped_flooding.radius";

  Verdict on_request(Packet& request, Router& router) {
    if (kDetour.ends_here(request, router)) count_measured(request, "scoped_flooding.false_hits", router);
    if (request.field(kQueryId) != 0 || !Detour::is_free(request)) return Verdict::pass;
    request.set_field(kQueryId, static_cast<std::int64_t>(++last_query_id_));
    count_measured(request, "scoped_flooding.floods", router);
    Packet query = kProtocol.message(kQuery);
    query.object = request.object;
    query.set_field(kQueryId, request.field(kQueryId));
    query.set_field(kDeadline, (router.now() + wait_).count());
    query.set_field(kRadius, radius_);
    kProtocol.flood(std::move(query), radius_, router);
    waiting_[last_query_id_] = &request;
    router.set_timer(wait_, last_query_id_);
    return Verdict::hold;
  }

  void on_query(const Packet& query, Router& router) const {
    if (cache_ == nullptr || !cache_->can_serve(query.object, router.now()))
      return kProtocol.flood(query, static_cast<std::uint32_t>(query.field(kRadius)), router);
    Packet reply = kProtocol.message(kReply, query.source);
    for (const Name field : {kQueryId, kDeadline}) reply.set_field(field, query.field(field));
    if (query.hops == 1) reply.next_hop = query.source;
    router.send(reply);
  }

  void on_reply(const Packet& reply, Router& router) {
    replies_were_late_ |= router.now().count() >= reply.field(kDeadline);
    const auto found = waiting_.extract(static_cast<std::uint64_t>(reply.field(kQueryId)));
    if (!found) return;
    Packet& request = *found.mapped();
    kDetour.begin(request, reply.source, true);
    if (reply.hops == 1) request.next_hop = reply.source;
    return_path_.note_search(request);
    count_measured(request, "scoped_flooding.found", router);
    router.resume(request);
  }

  std::uint32_t radius_;
  Time wait_;
  ReturnPath return_path_;
  const ContentStore* cache_ = nullptr;
  std::map<std::uint64_t, Packet*> waiting_;
  std::uint64_t last_query_id_ = 0;
  bool replies_were_late_ = false;
};

}  // namespace

LITEBED_HANDLER(ScopedFlooding, "scoped_flooding",
                "The first router that misses queries all routers within a radius. It sends the request to "
                "the first one that replies with a copy, or else on to the origin.")

}  // namespace litebed::handlers
