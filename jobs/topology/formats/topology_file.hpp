#pragma once

#include "io/system/files.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// What a file leaves open.
struct TopologyOptions {
  /// Empty to go by the file's contents.
  std::string format{};
  /// What the number after two routers means: "latencies" in ms, or "weights". Empty to go by the file's
  /// name.
  std::string values{};
  /// For bare numbers, such as "ms" and "Mbps".
  std::string delay_unit{};
  std::string bandwidth_unit{};
  bool coordinates = true;
  /// Another file of the same links, for their weights.
  Path weights{};
};

std::vector<std::string> topology_formats();

/// `name` is what messages call the file.
std::shared_ptr<const Topology> read_topology(const Path& path, const std::string& name,
                                              const TopologyOptions& options, const Notify& notify);

}  // namespace litebed::jobs
