// Limits the length of a request stream.
#pragma once

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// A stream that ends after the first `count` requests of `stream`, which may be null if that is 0.
std::unique_ptr<srouter::RequestStream> first_requests(std::uint64_t count,
                                                       std::unique_ptr<srouter::RequestStream> stream);

}  // namespace litebed::jobs
