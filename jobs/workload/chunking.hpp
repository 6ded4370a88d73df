// Where to cut an object: L. Wang, "Content, Topology and Cooperation in In-network Caching", 8.3.
#pragma once

#include <vector>

namespace litebed::jobs {

/// For equal parts of an object, the share of its viewers that want each. The greatest is 1.
using Viewing = std::vector<double>;

struct Chunking {
  /// In parts: where each chunk starts, and last where the object ends.
  std::vector<std::size_t> bounds;
  /// By chunk, the share of the viewers that ask for it, which is that of its most wanted part.
  std::vector<double> reach{};
  /// Equation 8.5: the mean, over the parts, of by how much their chunk's reach overstates them.
  double distance = 0;
};

Chunking chunk_at(const Viewing& viewing, std::vector<std::size_t> bounds);

/// Both make the fewest chunks that come within `distance`, and at most `most`, which is not above the parts.
Chunking chunk_evenly(const Viewing& viewing, std::size_t most, double distance);
/// Algorithm 7.
Chunking chunk_optimally(const Viewing& viewing, std::size_t most, double distance);

}  // namespace litebed::jobs
