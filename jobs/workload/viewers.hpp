#pragma once

#include "jobs/workload/chunking.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// The model of viewers who request an object chunk by chunk, and may stop early. With n chunks for each
/// object, chunk k of object i has the id i x n + k.
struct Viewers {
  Chunking chunking;
  /// The catalog of whole objects.
  srouter::Objects whole;
  /// A viewer requests each chunk when playback at this rate reaches it; if it is unlimited, all chunks at
  /// once.
  Bitrate playback;
  /// The number of chunk requests after which the stream ends.
  std::uint64_t requests;
  std::uint64_t seed;
};

/// Treats each request of `arrivals` as a new viewer, and returns the stream of their chunk requests.
std::unique_ptr<srouter::RequestStream> view_in_chunks(std::unique_ptr<srouter::RequestStream> arrivals,
                                                       std::shared_ptr<const Viewers> viewers);

}  // namespace litebed::jobs
