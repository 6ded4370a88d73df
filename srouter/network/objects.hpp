#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <litebed/network.hpp>
#include <litebed/prefetch.hpp>

#include "srouter/network/segments.hpp"
#include "srouter/network/updates.hpp"

namespace litebed::srouter {

/// The objects' popularities, names and sizes, by ObjectId. They do not depend on the origins, so runs can
/// share them.
struct ObjectFacts {
  /// What a catalog has in place of tables, so that its size costs nothing. Its objects are numbered from the
  /// most popular down.
  struct Formulas {
    std::size_t objects;
    std::function<double(ObjectId)> popularity;
    /// Null if all have the catalog's common size.
    std::function<Bytes(ObjectId)> size{};
  };

  std::vector<double> popularity;
  /// Empty if the objects are named 1, 2, ...
  std::vector<std::string> names;
  /// Empty if all have the catalog's common size.
  std::vector<Bytes> sizes;
  /// If it is set, the three tables are empty.
  std::optional<Formulas> formulas{};

  [[nodiscard]] std::size_t objects() const { return formulas ? formulas->objects : popularity.size(); }
  [[nodiscard]] double share_of(ObjectId object) const {
    return formulas ? formulas->popularity(object) : popularity[object];
  }
};

/// Implements the SDK's `Catalog` for one run: the objects, and the origins that have them. Every object has
/// the same number of origins. A catalog of segments works out each one's facts from those of its whole
/// object.
class Objects final : public Catalog {
 public:
  Objects() = default;
  /// `homes` has `replicas` origins for each object, one object after the other. If it ends before the last
  /// object, it repeats.
  Objects(std::shared_ptr<const ObjectFacts> facts, Bytes common_size, std::vector<RouterId> origins,
          std::size_t replicas, std::vector<RouterId> homes)
      : facts_(std::move(facts)),
        count_(facts_->objects()),
        origins_(std::move(origins)),
        replicas_(replicas),
        period_(static_cast<std::uint32_t>(homes.size() / replicas)),
        homes_(std::make_shared<std::vector<RouterId>>(std::move(homes))) {
    const std::vector<Bytes>& sizes = facts_->sizes;
    if (facts_->formulas && facts_->formulas->size) return;
    if (sizes.empty()) common_size_ = common_size;
    if (!sizes.empty() && std::count(sizes.begin(), sizes.end(), sizes.front()) == std::ssize(sizes))
      common_size_ = sizes.front();
  }

  /// The same whole objects, with as many replicas at other origins.
  [[nodiscard]] Objects with_origins(std::vector<RouterId> origins, std::vector<RouterId> homes) const {
    return {facts_, common_size_.value_or(Bytes{}), std::move(origins), replicas_, std::move(homes)};
  }
  /// The catalog of these objects' segments.
  [[nodiscard]] Objects in_segments(Bytes size) const;

  [[nodiscard]] std::size_t objects() const override { return count_; }
  [[nodiscard]] std::string name(ObjectId object) const override;
  [[nodiscard]] Bytes size(ObjectId object) const override {
    if (common_size_) return *common_size_;
    if (segments_) return size_of_segment(object);
    return facts_->formulas ? facts_->formulas->size(object) : facts_->sizes[object];
  }
  [[nodiscard]] std::span<const RouterId> origins_of(ObjectId object) const override {
    return {homes_->data() + whole_of(object) % period_ * replicas_, replicas_};
  }
  [[nodiscard]] double popularity(ObjectId object) const override {
    return segments_ ? facts_->share_of(whole_of(object)) / segments_->per_request()
                     : facts_->share_of(object);
  }
  [[nodiscard]] const std::vector<RouterId>& origins() const override { return origins_; }
  [[nodiscard]] const Objects& whole() const override { return whole_ ? *whole_ : *this; }
  [[nodiscard]] ObjectId whole_of(ObjectId segment) const override {
    if (segments_) [[unlikely]] {
      return segments_->whole_of(segment);
    }
    return segment;
  }
  [[nodiscard]] Time freshness() const override { return freshness_; }
  [[nodiscard]] bool copies_age() const override { return freshness_ != kNever || updates_.any(); }
  [[nodiscard]] bool has_tables() const override { return !facts_->formulas; }
  [[nodiscard]] SizeSummary sizes() const override;

  void set_aging(Time freshness, Updates updates) {
    freshness_ = freshness;
    updates_ = updates;
  }
  /// By whole object.
  [[nodiscard]] const Updates& updates() const { return updates_; }

  /// Null unless this is a catalog of segments.
  [[nodiscard]] const Segments* segments() const { return segments_.get(); }
  [[nodiscard]] bool has_same_sizes() const { return common_size_.has_value(); }
  [[nodiscard]] bool has_replicas() const { return replicas_ > 1; }
  /// Of the tables of sizes and origins.
  [[nodiscard]] Bytes memory() const {
    return {facts_->sizes.size() * sizeof(Bytes) + std::size_t{period_} * replicas_ * sizeof(RouterId)};
  }
  /// False if the whole objects are named 1, 2, ...
  [[nodiscard]] bool has_names() const { return !facts_->names.empty(); }
  /// Starts loading what size() reads into the processor's cache.
  void prefetch_memory(ObjectId object) const {
    if (!common_size_ && has_tables() && !segments_) prefetch_bytes(&facts_->sizes[object]);
  }

 private:
  [[nodiscard]] Bytes size_of_segment(ObjectId segment) const;

  std::shared_ptr<const ObjectFacts> facts_ = std::make_shared<ObjectFacts>();
  std::size_t count_ = 0;
  std::optional<Bytes> common_size_;
  std::vector<RouterId> origins_;
  std::size_t replicas_ = 0;
  /// After this many objects, `homes_` repeats.
  std::uint32_t period_ = 1;
  std::shared_ptr<const std::vector<RouterId>> homes_;
  Time freshness_ = kNever;
  Updates updates_;
  /// Both are null unless this is a catalog of segments. The members above are then by whole object, but for
  /// `count_` and `common_size_`.
  std::shared_ptr<const Segments> segments_;
  std::shared_ptr<const Objects> whole_;
};

}  // namespace litebed::srouter
