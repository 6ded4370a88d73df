#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include <litebed/network.hpp>

namespace litebed::srouter {

/// The objects' popularities, names and sizes, by ObjectId. They do not depend on the origins, so runs can
/// share them.
struct ObjectFacts {
  std::vector<double> popularity;
  /// Empty if the objects are named 1, 2, ...
  std::vector<std::string> names;
  /// Empty if all have the catalog's common size.
  std::vector<Bytes> sizes;
};

/// Implements the SDK's `Catalog` for one run: the objects, and the origins that have them. Every object has
/// the same number of origins.
class Objects final : public Catalog {
 public:
  Objects() = default;
  /// `homes` has the same number of origins for each object, one object after the other. If it is empty, the
  /// objects are assigned to `origins` round-robin.
  Objects(std::shared_ptr<const ObjectFacts> facts, Bytes common_size, std::vector<RouterId> origins,
          std::vector<RouterId> homes)
      : facts_(std::move(facts)),
        common_size_(common_size),
        origins_(std::move(origins)),
        replicas_(homes.size() / objects()),
        homes_(std::make_shared<std::vector<RouterId>>(std::move(homes))) {}

  [[nodiscard]] std::size_t objects() const override { return facts_->popularity.size(); }
  [[nodiscard]] std::string name(ObjectId object) const override {
    return facts_->names.empty() ? std::to_string(object + 1) : facts_->names[object];
  }
  [[nodiscard]] Bytes size(ObjectId object) const override {
    return facts_->sizes.empty() ? common_size_ : facts_->sizes[object];
  }
  [[nodiscard]] std::span<const RouterId> origins_of(ObjectId object) const override {
    if (replicas_ > 0) return {homes_->data() + object * replicas_, replicas_};
    return {&origins_[object % static_cast<std::uint32_t>(origins_.size())], 1};
  }
  [[nodiscard]] double popularity(ObjectId object) const override { return facts_->popularity[object]; }

  [[nodiscard]] const std::vector<RouterId>& origins() const override { return origins_; }
  [[nodiscard]] bool has_replicas() const { return replicas_ > 1; }
  /// The smallest and the largest.
  [[nodiscard]] std::pair<Bytes, Bytes> size_range() const {
    if (facts_->sizes.empty()) return {common_size_, common_size_};
    const auto [least, most] = std::minmax_element(facts_->sizes.begin(), facts_->sizes.end());
    return {*least, *most};
  }

 private:
  std::shared_ptr<const ObjectFacts> facts_ = std::make_shared<ObjectFacts>();
  Bytes common_size_;
  std::vector<RouterId> origins_;
  std::size_t replicas_ = 0;
  std::shared_ptr<const std::vector<RouterId>> homes_;
};

}  // namespace litebed::srouter
