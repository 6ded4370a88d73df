#include <deque>

#include <litebed/cache.hpp>

#include "handlers/id_map.hpp"

namespace litebed::handlers {
namespace {

/// Admits an object once this cache has had two requests for it, so that objects that are asked for only once
/// stay out. A retry is no second request.
///
/// It remembers objects exactly, where the paper has Bloom filters. With `history`, it forgets the oldest.
/// Source: B. Maggs and R. Sitaraman, "Algorithmic Nuggets in Content Delivery".
class SecondRequest final : public AdmissionPolicy {
 public:
  explicit SecondRequest(const Params& params)
      : history_(params.find<std::uint64_t>("history",
                                            "how many different objects it remembers; by default all")) {
    if (history_ == 0U) params.refuse("history", "at least 1");
  }

  bool admit(Packet& response, Router& /*router*/) override {
    const auto found = seen_.find(response.object);
    return found != seen_.end() && found->second.is_repeated;
  }

  [[nodiscard]] Bytes memory(Load load) const override {
    constexpr std::uint64_t kBytesPerObject = 64;
    return {kBytesPerObject * std::min(load.seen, history_.value_or(UINT64_MAX))};
  }

  bool transfer(State& state) override {
    state(seen_, order_);
    return true;
  }

 private:
  struct Seen {
    std::uint64_t first_request = 0;
    bool is_repeated = false;
  };

  void on_request(const Packet& request, Router& /*router*/) override {
    const auto [entry, is_new] = seen_.try_emplace(request.object, Seen{request.request_id()});
    entry.value().is_repeated |= entry->second.first_request != request.request_id();
    if (!is_new || !history_) return;
    order_.push_back(request.object);
    if (order_.size() <= *history_) return;
    seen_.erase(order_.front());
    order_.pop_front();
  }

  std::optional<std::uint64_t> history_;
  IdMap<ObjectId, Seen> seen_;
  /// Oldest first. Empty without a `history`.
  std::deque<ObjectId> order_;
};

}  // namespace

LITEBED_ADMISSION_POLICY(SecondRequest, "second_request",
                         "Stores an object once the cache has had two requests for it.",
                         "B. Maggs and R. Sitaraman, \"Algorithmic Nuggets in Content Delivery\"")

}  // namespace litebed::handlers
