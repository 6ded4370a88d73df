#pragma once

#include <litebed/name.hpp>

namespace litebed::handlers {

/// A data packet with this field, other than 0, is for the router that is responsible for that key.
inline constexpr Name kKeyField = "key";
/// The routing handler sets this field when the packet has reached that router.
inline constexpr Name kKeyFoundField = "key.found";

}  // namespace litebed::handlers
