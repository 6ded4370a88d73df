#pragma once

#include <stdexcept>

#include <litebed/network.hpp>

namespace litebed::handlers {

/// For a part that is about to make a table of all objects.
inline void expect_tables(const Catalog& catalog) {
  if (!catalog.has_tables())
    throw std::invalid_argument(R"(it ranks all objects, and so needs a popularity with "sampler": "table")");
}

}  // namespace litebed::handlers
