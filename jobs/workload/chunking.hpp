// Where to cut an object, such as a video, into chunks. A cache treats all of a chunk as equally popular, so
// good cuts keep parts of similar popularity together. See L. Wang, "Content, Topology and Cooperation in
// In-network Caching", 8.3.
#pragma once

#include <vector>

namespace litebed::jobs {

/// An object is divided into equal parts. For each part, this is the fraction of the object's viewers that
/// want it. The maximum is 1.
using Viewing = std::vector<double>;

/// One way to cut an object into chunks, each a run of consecutive parts.
struct Chunking {
  /// The first part of each chunk, followed by the number of parts.
  std::vector<std::size_t> bounds;
  /// For each chunk, the fraction of viewers that request it, which is that of its most wanted part.
  std::vector<double> reach{};
  /// The popularity distance of equation 8.5: the mean, over all parts, of their chunk's reach minus their
  /// own fraction of viewers.
  double distance = 0;
};

Chunking chunk_at(const Viewing& viewing, std::vector<std::size_t> bounds);

/// Cuts into 1, 2, 3, ... equal chunks, until the popularity distance is at most `distance` or there are
/// `most` chunks. `most` must not exceed the number of parts.
Chunking chunk_evenly(const Viewing& viewing, std::size_t most, double distance);
/// Like chunk_evenly, but for each number of chunks, dynamic programming finds the cuts with the least
/// distance (Wang's algorithm 7).
Chunking chunk_optimally(const Viewing& viewing, std::size_t most, double distance);

}  // namespace litebed::jobs
