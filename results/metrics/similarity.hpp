// L. Wang, "Content, Topology and Cooperation in In-network Caching", 8.4.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "io/system/files.hpp"

namespace litebed::results {

/// By router, the objects that it holds.
using CacheContents = std::map<std::string, std::set<std::string>>;

/// Jaccard indexes. They are undefined where nothing is held.
struct Similarity {
  /// The mean over the routers that hold something in either.
  std::optional<double> of_caches;
  /// With all caches taken as one.
  std::optional<double> of_network;
};

Similarity similarity(CacheContents first, CacheContents second);

/// What the `contents` handler has reported in a run.
CacheContents read_contents(const Path& run_folder);

}  // namespace litebed::results
