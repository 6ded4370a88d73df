// How alike the cache contents of two runs are, after L. Wang, "Content, Topology and Cooperation in
// In-network Caching", section 8.4.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "io/system/files.hpp"

namespace litebed::results {

/// The names of the objects that each router holds.
using CacheContents = std::map<std::string, std::set<std::string>>;

/// Jaccard indexes: the objects in both runs, divided by the objects in either. They are undefined if no
/// cache holds anything.
struct Similarity {
  /// The mean over the routers that hold something in either run.
  std::optional<double> of_caches;
  /// With all caches taken as one.
  std::optional<double> of_network;
};

Similarity similarity(CacheContents first, CacheContents second);

/// Reads what the `contents` handler reported in a run. Throws an InputError if it reported nothing.
CacheContents read_contents(const Path& run_folder);

}  // namespace litebed::results
