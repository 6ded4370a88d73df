// What can be done with any stream of requests.
#pragma once

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// How many requests come before `time`. It reads the stream that far.
std::uint64_t requests_before(Time time, srouter::RequestStream& stream);

/// The stream's first `count` requests.
std::unique_ptr<srouter::RequestStream> first_requests(std::uint64_t count,
                                                       std::unique_ptr<srouter::RequestStream> stream);

}  // namespace litebed::jobs
