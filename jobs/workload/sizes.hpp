#pragma once

#include <functional>
#include <optional>
#include <string>

#include <litebed/packet.hpp>

namespace litebed::jobs {

/// What a job says of its objects' sizes.
struct Sizes {
  std::function<Bytes(ObjectId)> of;
  /// If all have the same.
  std::optional<Bytes> common;
  /// Equal for equal sizes.
  std::string key;
};

}  // namespace litebed::jobs
