#pragma once

#include "jobs/workload/chunking.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// How requests for whole objects become requests for their chunks. Of n chunks, the k-th of object i is the
/// catalog's object i x n + k.
struct Viewers {
  Chunking chunking;
  /// The catalog of whole objects.
  srouter::Objects whole;
  /// A viewer asks for each chunk when it is due at this rate; without a limit, for all at once.
  Bitrate playback;
  /// For chunks, in all.
  std::uint64_t requests;
  std::uint64_t seed;
};

/// Each request of `arrivals` is a viewer.
std::unique_ptr<srouter::RequestStream> view_in_chunks(std::unique_ptr<srouter::RequestStream> arrivals,
                                                       std::shared_ptr<const Viewers> viewers);

}  // namespace litebed::jobs
