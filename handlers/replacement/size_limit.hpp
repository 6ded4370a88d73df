#pragma once

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// For a policy whose new objects enter a short queue: declines those that would flush all of it. The
/// catalog's smallest objects always pass, or a small cache would stay empty.
class QueueSizeLimit {
 public:
  /// `key` is the policy's key for the queue's share.
  QueueSizeLimit(Name counter, const char* key) : counter_(counter), key_(key) {}

  /// `room` is what the object takes, and `queue` what the queue has.
  bool declines(ObjectId object, std::uint64_t room, std::uint64_t queue, Router& router) {
    ++offered_;
    if (room <= queue || router.catalog().size(object) == smallest(router)) return false;
    ++declined_;
    router.count(counter_);
    return true;
  }

  void report(Report& report) const {
    if (4 * declined_ <= offered_) return;
    report.warn(
        "over a quarter of the objects were too large for the queue of new ones, and were not stored (" +
        std::string(counter_.text()) + "); raise the capacity, or the policy's \"" + key_ + "\"");
  }

  void transfer(State& state) { state(offered_, declined_); }

 private:
  Bytes smallest(Router& router) {
    if (smallest_) return *smallest_;
    smallest_ = router.shared("smallest object", 0, [&catalog = router.catalog()] {
      Bytes least = catalog.size(0);
      for (ObjectId object = 1; object < catalog.objects(); ++object)
        least = std::min(least, catalog.size(object));
      return least;
    });
    return *smallest_;
  }

  Name counter_;
  const char* key_;
  std::optional<Bytes> smallest_;
  std::uint64_t offered_ = 0;
  std::uint64_t declined_ = 0;
};

}  // namespace litebed::handlers
