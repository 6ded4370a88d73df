#pragma once

#include <functional>
#include <optional>
#include <string>

#include <litebed/packet.hpp>

namespace litebed::jobs {

/// The objects' sizes, as `content.size` gives them.
struct Sizes {
  std::function<Bytes(ObjectId)> of;
  /// Set if all objects have the same size.
  std::optional<Bytes> common;
  /// A cache key: two Sizes with the same key give every object the same size.
  std::string key;
};

}  // namespace litebed::jobs
