#pragma once

#include "jobs/system/files.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// What the number after two routers means in a Rocketfuel `.intra` file, which does not say so itself.
enum class LinkValues : std::uint8_t { by_file_name, latencies, weights };

/// Recognizes the format by the file's contents. `name` is what messages call the file.
std::shared_ptr<const Topology> read_topology(const Path& path, const std::string& name, LinkValues values,
                                              const Notify& notify);

}  // namespace litebed::jobs
