#pragma once

#include <litebed/router.hpp>

#include "handlers/id_map.hpp"

namespace litebed::handlers {

/// Request aggregation, like CCN's pending interest table.
///
/// 1. The first request that misses an object is forwarded, and starts a timer.
/// 2. Later requests for that object are held.
/// 3. A response with the object answers all of them. They count as aggregated, not as hits. If the
///    first request is refused, so are they.
/// 4. That response may be lost or take another path, so when the timer fires, the held requests are
///    forwarded.
///
/// There is at most one entry for each object. A request that is part of a search is never held.
class PendingRequests {
 public:
  /// An entry's timer has this tag plus its object. Lower tags belong to the replacement policy.
  static constexpr std::uint64_t kFirstTag = std::uint64_t{1} << 63;

  explicit PendingRequests(std::optional<Time> wait) : wait_(wait) {}

  Verdict on_miss(Packet& request, Router& router) {
    if (request.searching) return Verdict::pass;
    const auto [found, is_new] = entries_.try_emplace(request.object);
    Entry& entry = found.value();
    if (is_new) {
      entry.first_request = request.request_id();
      entry.timer =
          router.set_timer(wait_.value_or(router.request_timeout() / 2), kFirstTag + request.object);
    }
    // A retry, or a search that has come back, must not wait for itself.
    if (entry.first_request == request.request_id()) return Verdict::pass;
    entry.waiting.push_back(&request);
    return Verdict::hold;
  }

  void on_answer(const Packet& answer, Router& router) {
    const auto found = entries_.find(answer.object);
    const bool is_refusal = answer.kind == PacketKind::refusal;
    if (found == entries_.end() || (is_refusal && found->second.first_request != answer.request_id())) return;
    router.cancel_timer(found->second.timer);
    for (Packet* request : found->second.waiting) {
      request->aggregated = true;
      request->offers = answer.offers;
      request->produced = answer.produced;
      request->reason = answer.reason;
      router.resume(*request, is_refusal ? Verdict::refuse : Verdict::answer);
    }
    entries_.erase(found);
  }

  void on_timer(std::uint64_t tag, Router& router) {
    const auto found = entries_.find(static_cast<ObjectId>(tag - kFirstTag));
    if (found == entries_.end()) return;
    for (Packet* request : found->second.waiting) {
      if (request->measured()) router.count("cache.waited_in_vain");
      timed_out_ |= request->measured();
      router.resume(*request);
    }
    entries_.erase(found);
  }

  /// Whether any measured request was held until the timer fired.
  [[nodiscard]] bool timed_out() const { return timed_out_; }

  void transfer(State& state) { state(entries_, timed_out_); }

 private:
  struct Entry {
    std::uint64_t first_request = 0;
    TimerId timer = 0;
    std::vector<Packet*> waiting;

    void transfer(State& state) { state(first_request, timer, waiting); }
  };

  std::optional<Time> wait_;
  bool timed_out_ = false;
  IdMap<ObjectId, Entry> entries_;
};

}  // namespace litebed::handlers
