#pragma once

#include <litebed/name.hpp>

namespace litebed::handlers {

/// A data packet with this field, other than 0, is for the router that is responsible for that key.
inline constexpr Name kKeyField = "key";
/// That router's handler sets this.
inline constexpr Name kKeyFoundField = "key.found";

}  // namespace litebed::handlers
