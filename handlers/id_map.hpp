#pragma once

#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

namespace litebed::handlers {

/// A hash table keyed by object or router id. No result may depend on the order of its entries.
template <class Id, class Value>
using IdMap = tsl::robin_map<Id, Value, IdHash>;

}  // namespace litebed::handlers
