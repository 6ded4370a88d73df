#pragma once

#include <algorithm>

#include <litebed/network.hpp>

namespace litebed::srouter {

/// Numbers the segments of a catalog's objects from 0, one object after the other. An object has at least one
/// segment, and only its last may be short. It keeps nothing for each segment.
class Segments {
 public:
  /// `same_sizes` says that all objects have one size. The other methods hold only if count() fits an
  /// ObjectId.
  Segments(const Catalog& whole, Bytes size, bool same_sizes) : size_(size) {
    if (same_sizes) {
      per_object_ = static_cast<ObjectId>(count_for(whole.size(0)));
      count_ = whole.objects() * count_for(whole.size(0));
      per_request_ = per_object_;
      return;
    }
    for (ObjectId object = 0; object < whole.objects(); ++object) {
      first_.push_back(static_cast<ObjectId>(count_));
      count_ += count_for(whole.size(object));
      per_request_ += whole.popularity(object) * static_cast<double>(count_for(whole.size(object)));
    }
    first_.push_back(static_cast<ObjectId>(count_));
  }

  [[nodiscard]] Bytes size() const { return size_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// The mean number of segments of a requested object.
  [[nodiscard]] double per_request() const { return per_request_; }

  [[nodiscard]] ObjectId first_of(ObjectId object) const {
    return first_.empty() ? object * per_object_ : first_[object];
  }
  [[nodiscard]] std::uint32_t count_of(ObjectId object) const {
    return first_of(object + 1) - first_of(object);
  }
  [[nodiscard]] ObjectId whole_of(ObjectId segment) const {
    if (first_.empty()) return segment / per_object_;
    return static_cast<ObjectId>(std::upper_bound(first_.begin(), first_.end(), segment) - first_.begin() -
                                 1);
  }

 private:
  /// Capped, so that no sum overflows.
  [[nodiscard]] std::uint64_t count_for(Bytes object) const {
    return std::clamp<std::uint64_t>((object.count + size_.count - 1) / size_.count, 1, UINT32_MAX);
  }

  Bytes size_;
  std::uint64_t count_ = 0;
  double per_request_ = 0;
  /// By object, and count() at the end. Empty if all have `per_object_` segments.
  std::vector<ObjectId> first_;
  ObjectId per_object_ = 1;
};

}  // namespace litebed::srouter
