// Reads a topology file in any of the supported formats.
#pragma once

#include "io/system/files.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// The keys of a job's `topology` that say how to read its file.
struct TopologyOptions {
  /// Empty to detect the format from the file's contents.
  std::string format{};
  /// What a bare number after two routers means: "latencies" in ms, or "weights". Empty to infer that from
  /// the file's name.
  std::string values{};
  /// The units of numbers that have none, such as "ms" and "Mbps".
  std::string delay_unit{};
  std::string bandwidth_unit{};
  /// Whether missing delays are computed from the routers' coordinates.
  bool coordinates = true;
  /// A second file that lists the same links with their weights; empty if there is none.
  Path weights{};
};

std::vector<std::string> topology_formats();

/// `name` stands for the file in messages.
std::shared_ptr<const Topology> read_topology(const Path& path, const std::string& name,
                                              const TopologyOptions& options, const Notify& notify);

}  // namespace litebed::jobs
