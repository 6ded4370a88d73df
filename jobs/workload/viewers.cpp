#include "jobs/workload/viewers.hpp"

#include <litebed/random.hpp>

#include "jobs/settings/quantities.hpp"

namespace litebed::jobs {
namespace {

/// Turns a stream of viewers into a stream of chunk requests, in order of time. When a viewer arrives, all of
/// its requests are planned and put in a heap, where they interleave with those of other viewers.
class ChunkRequests final : public srouter::RequestStream {
 public:
  ChunkRequests(std::unique_ptr<srouter::RequestStream> arrivals, std::shared_ptr<const Viewers> viewers)
      : arrivals_(std::move(arrivals)),
        viewers_(std::move(viewers)),
        remaining_(viewers_->requests),
        random_(viewers_->seed, 0, "viewers") {
    more_ = arrivals_->read({&next_, 1}) > 0;
  }

  std::size_t read(std::span<srouter::Request> batch) override {
    std::size_t count = 0;
    for (; count < batch.size() && remaining_ > 0; ++count, --remaining_) {
      for (; more_ && (planned_.empty() || next_.time <= planned_.front().request.time);
           more_ = arrivals_->read({&next_, 1}) > 0)
        plan(next_);
      if (planned_.empty()) break;
      std::pop_heap(planned_.begin(), planned_.end());
      batch[count] = planned_.back().request;
      planned_.pop_back();
    }
    return count;
  }

  void transfer(State& state) override {
    state(*arrivals_, next_, more_, planned_, order_, remaining_, random_);
  }

 private:
  struct PlannedRequest {
    srouter::Request request;
    /// Breaks ties: requests with the same time leave in the order in which they were planned.
    std::uint64_t order;

    /// Reversed, so that the heap has the earliest request on top.
    bool operator<(const PlannedRequest& other) const {
      return std::pair(request.time, order) > std::pair(other.request.time, other.order);
    }
  };

  /// A viewer draws one uniform number, and requests every chunk whose reach is above it. So if the reach
  /// falls from chunk to chunk, a viewer who stops never resumes.
  void plan(const srouter::Request& viewer) {
    const auto& [bounds, reach, distance] = viewers_->chunking;
    const double length = viewers_->playback.limited() ? viewers_->whole.size(viewer.object).bits() /
                                                             viewers_->playback.bits_per_second
                                                       : 0;
    const double draw = random_.uniform();
    for (std::size_t chunk = 0; chunk < reach.size(); ++chunk) {
      if (draw >= reach[chunk]) continue;
      const double seconds = std::min(to_seconds(kLongestTime), length * static_cast<double>(bounds[chunk]) /
                                                                    static_cast<double>(bounds.back()));
      planned_.push_back({{viewer.time + from_seconds(seconds), viewer.client,
                           static_cast<ObjectId>(viewer.object * reach.size() + chunk)},
                          order_++});
      std::push_heap(planned_.begin(), planned_.end());
    }
  }

  std::unique_ptr<srouter::RequestStream> arrivals_;
  std::shared_ptr<const Viewers> viewers_;
  srouter::Request next_{};
  bool more_ = false;
  std::vector<PlannedRequest> planned_;
  std::uint64_t order_ = 0;
  std::uint64_t remaining_;
  Random random_;
};

}  // namespace

std::unique_ptr<srouter::RequestStream> view_in_chunks(std::unique_ptr<srouter::RequestStream> arrivals,
                                                       std::shared_ptr<const Viewers> viewers) {
  return std::make_unique<ChunkRequests>(std::move(arrivals), std::move(viewers));
}

}  // namespace litebed::jobs
