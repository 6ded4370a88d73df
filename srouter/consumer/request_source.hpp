#pragma once

#include <array>

#include "srouter/engine/partition_boundary.hpp"

namespace litebed::srouter {

/// Gives a partition the requests of its own clients, in order of time. Every partition reads the whole
/// workload and skips the other clients' requests, so a request has the same index under any placement.
class RequestSource {
 public:
  /// `segments` is null if objects travel whole.
  RequestSource(const Workload& workload, const Segments* segments, const PartitionBoundary& boundary)
      : boundary_(boundary),
        segments_(segments),
        warmup_(workload.warmup),
        stream_(workload.open()),
        measured_from_(workload.warmup > 0 && workload.warmup_time == Time::zero() ? kNever
                                                                                   : workload.warmup_time) {}

  /// Moves on to the next local request, or to another client's that ends a batch: an endless workload may
  /// have no further local one. False at the workload's end.
  bool advance() {
    if (next_ == batch_size_) read_batch();
    if (batch_size_ == 0) return false;
    while (!boundary_.is_local(batch_[next_++].client) && next_ < batch_size_) {
    }
    return true;
  }

  /// What advance() last returned.
  [[nodiscard]] bool has_request() const { return batch_size_ > 0; }
  /// The request that advance() has found, and its place in the whole workload.
  [[nodiscard]] const Request& request() const { return batch_[next_ - 1]; }
  [[nodiscard]] std::uint64_t index() const { return batch_start_ + next_ - 1; }
  [[nodiscard]] bool has_segments() const { return segments_ != nullptr; }
  /// With segments: how many all earlier requests have together.
  [[nodiscard]] std::uint64_t first_segment_index() const { return segments_before_[next_ - 1]; }

  /// The requests of all clients that have been read ahead, from request() on.
  [[nodiscard]] std::span<const Request> upcoming() const {
    return has_request() ? std::span(batch_).first(batch_size_).subspan(next_ - 1)
                         : std::span<const Request>();
  }

  /// When the warm-up ends. If the job gives it as a number of requests, this is kNever until the first
  /// measured request has been read.
  [[nodiscard]] Time measured_from() const { return measured_from_; }

  /// The time of the last request that has been read ahead, whichever client it has.
  [[nodiscard]] std::optional<Time> latest_read() const { return latest_read_; }

  void transfer(State& state) {
    state(*stream_, batch_, batch_size_, next_, batch_start_, measured_from_, latest_read_, segments_before_);
  }

 private:
  void read_batch() {
    batch_start_ += batch_size_;
    next_ = 0;
    batch_size_ = stream_->read(batch_);
    if (batch_size_ > 0) latest_read_ = batch_[batch_size_ - 1].time;
    if (segments_ != nullptr) {
      segments_before_.assign(1, segments_before_.empty() ? 0 : std::uint64_t{segments_before_.back()});
      for (const Request& request : std::span(batch_).first(batch_size_))
        segments_before_.push_back(segments_before_.back() + segments_->count_of(request.object));
    }
    // Other events at the time of the first measured request run before it, and so belong to the warm-up.
    if (measured_from_ == kNever && warmup_ - batch_start_ < batch_size_)
      measured_from_ = batch_[warmup_ - batch_start_].time + Time(1);
  }

  const PartitionBoundary& boundary_;
  const Segments* segments_;
  std::uint64_t warmup_;
  std::unique_ptr<RequestStream> stream_;
  Time measured_from_;
  std::optional<Time> latest_read_;
  std::array<Request, 256> batch_{};
  std::size_t batch_size_ = 0;
  std::size_t next_ = 0;
  /// The index of the batch's first request.
  std::uint64_t batch_start_ = 0;
  /// For each request of the batch, and for the one after it.
  std::vector<std::uint64_t> segments_before_;
};

}  // namespace litebed::srouter
