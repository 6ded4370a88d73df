#pragma once

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// The stream's first `count` requests.
std::unique_ptr<srouter::RequestStream> first_requests(std::uint64_t count,
                                                       std::unique_ptr<srouter::RequestStream> stream);

}  // namespace litebed::jobs
