#pragma once

#include <memory>
#include <string>
#include <vector>

#include <litebed/network.hpp>

namespace litebed::srouter {

/// What is known of a job's objects, wherever they are placed.
struct ObjectFacts {
  std::vector<double> popularity;
  /// Empty if the objects are named 1, 2, ...
  std::vector<std::string> names;
  /// Empty if all have the catalog's common size.
  std::vector<Bytes> sizes;
};

/// The catalog of one run: objects are dealt to the origins in turn.
class Objects final : public Catalog {
 public:
  Objects() = default;
  Objects(std::shared_ptr<const ObjectFacts> facts, Bytes common_size, std::vector<RouterId> origins)
      : facts_(std::move(facts)), common_size_(common_size), origins_(std::move(origins)) {}

  [[nodiscard]] std::size_t objects() const override { return facts_->popularity.size(); }
  [[nodiscard]] std::string name(ObjectId object) const override {
    return facts_->names.empty() ? std::to_string(object + 1) : facts_->names[object];
  }
  [[nodiscard]] Bytes size(ObjectId object) const override {
    return facts_->sizes.empty() ? common_size_ : facts_->sizes[object];
  }
  [[nodiscard]] RouterId origin(ObjectId object) const override {
    return origins_[object % static_cast<std::uint32_t>(origins_.size())];
  }
  [[nodiscard]] double popularity(ObjectId object) const override { return facts_->popularity[object]; }

  [[nodiscard]] const std::vector<RouterId>& origins() const { return origins_; }

 private:
  std::shared_ptr<const ObjectFacts> facts_ = std::make_shared<ObjectFacts>();
  Bytes common_size_;
  std::vector<RouterId> origins_;
};

}  // namespace litebed::srouter
