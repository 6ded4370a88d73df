#pragma once

#include "handlers/replacement/segments.hpp"

namespace litebed::handlers {

/// The base of 2Q, LIRS and S3-FIFO: two segments, of which the first is a short queue for new objects. It
/// declines an object that is larger than that whole queue. Objects of the catalog's smallest size are never
/// declined, or a small cache would stay empty.
class EntryQueuePolicy : public SegmentedPolicy {
 public:
  bool on_offer(ObjectId object, Router& router) override {
    ++offered_;
    if (cache().room_for(object, router) <= queue_room() || router.catalog().size(object) == smallest(router))
      return true;
    ++declined_;
    router.count(too_large_);
    return false;
  }

  void report(Report& report, Router& /*router*/) final {
    if (4 * declined_ <= offered_) return;
    report.warn(
        "over a quarter of the objects were too large for the queue of new ones, and were not stored (" +
        std::string(too_large_.text()) + "); raise the capacity, or the policy's \"" + key_ + "\"");
  }

  bool transfer(State& state) override {
    state(segments_, offered_, declined_);
    return true;
  }

 protected:
  /// `too_large` names the counter of declined objects. `key` names the job key for the queue's share of the
  /// capacity.
  EntryQueuePolicy(Name too_large, const Params& params, const char* key, Fraction default_share,
                   std::string_view help)
      : SegmentedPolicy(2),
        too_large_(too_large),
        key_(key),
        share_(params.get(key, default_share, help).value) {}

  [[nodiscard]] std::uint64_t queue_room() const { return part_of(capacity(), share_); }

 private:
  Bytes smallest(Router& router) {
    if (smallest_) return *smallest_;
    smallest_ = router.shared("smallest object", 0, [&] { return router.catalog().sizes().least; });
    return *smallest_;
  }

  Name too_large_;
  const char* key_;
  double share_;
  std::optional<Bytes> smallest_;
  std::uint64_t offered_ = 0;
  std::uint64_t declined_ = 0;
};

}  // namespace litebed::handlers
