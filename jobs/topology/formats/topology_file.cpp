#include "jobs/topology/formats/topology_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "jobs/topology/formats/topology_input.hpp"

namespace litebed::jobs {
namespace {

/// In the order in which they are tried: a format comes before the looser ones that would also match its
/// files.
constexpr std::array kTopologyFormats{&kGraphMl,    &kNodeLink, &kGml,       &kBrite, &kMiniNdn, &kNdnSim,
                                      &kRocketfuel, &kLiteLab,  &kLinkTable, &kCaida, &kEdgeList};

/// Returns the name of the file's format.
const char* read_into(TopologyBuilder& builder, const Path& path, const std::string& name,
                      const TopologyOptions& options, const Notify& notify) {
  const std::vector<std::string> sample = io::first_lines(path, name);
  if (sample.empty()) throw InputError(name + " is empty");
  for (const TopologyFormat* format : kTopologyFormats) {
    if (options.format.empty() ? !format->recognizes(sample) : options.format != format->name) continue;
    TopologyInput input(path, name, options, builder, notify);
    format->read(input);
    input.finish(*format);
    return format->name;
  }
  throw InputError(
      fmt::format("{} starts with {}, which is none of the topology formats that litebed reads ({})", name,
                  io::in_quotes(sample.front()), fmt::join(topology_formats(), ", ")));
}

}  // namespace

std::vector<std::string> topology_formats() {
  std::vector<std::string> names;
  names.reserve(kTopologyFormats.size());
  for (const TopologyFormat* format : kTopologyFormats) names.emplace_back(format->name);
  return names;
}

std::shared_ptr<const Topology> read_topology(const Path& path, const std::string& name,
                                              const TopologyOptions& options, const Notify& notify) {
  TopologyBuilder builder;
  const char* format = read_into(builder, path, name, options, notify);
  if (!options.weights.empty()) {
    TopologyBuilder weights_builder;
    read_into(weights_builder, options.weights, options.weights.filename(), {.values = "weights"}, notify);
    try {
      builder.take_weights(weights_builder);
    } catch (const InputError& mismatch) {
      throw InputError(fmt::format("{} does not go with {}: {}", options.weights.filename().string(), name,
                                   mismatch.what()));
    }
  }
  const auto topology = std::move(builder).finish(name, notify);
  topology->format = format;
  return topology;
}

}  // namespace litebed::jobs
