#include "jobs/spec/input_cache.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/distributions.hpp"
#include "jobs/topology/capacity_file.hpp"
#include "jobs/topology/formats/topology_file.hpp"
#include "jobs/topology/generators.hpp"

namespace litebed::jobs {
namespace {

std::string one_of(const Setting& setting, const std::vector<std::string>& known) {
  if (std::count(known.begin(), known.end(), setting.text()) == 0)
    setting.fail("unknown format " + io::in_quotes(setting.text()) + io::suggest(setting.text(), known));
  return setting.text();
}

/// The symbol in `key`, such as "ms", which `parse` has to accept after a number. Empty if there is no such
/// key.
template <class Parse>
std::string read_unit(const Setting& section, const char* key, Parse parse, const char* expected) {
  const auto unit = section.find(key);
  if (unit && (parse(unit->text()) || !parse("1" + unit->text()))) unit->expected(expected);
  return unit ? unit->text() : "";
}

std::string read_bandwidth_unit(const Setting& section) {
  return read_unit(section, "bandwidth_unit", parse_bitrate, R"(a unit such as "Mbps")");
}

Time read_time_unit(const Setting& setting) {
  const auto unit =
      parse_time(setting.text()) ? parse_time(setting.text()) : parse_time("1" + setting.text());
  if (unit.value_or(Time{}) == Time{}) setting.expected(R"(a unit such as "ms", or a time such as "100ns")");
  return *unit;
}

TopologyOptions read_topology_options(const Setting& setting, JobFolder& folder) {
  setting.allow_only(keys_of("topology.file"));
  TopologyOptions options;
  if (const auto format = setting.find("format")) options.format = one_of(*format, topology_formats());
  if (const auto values = setting.find("values"))
    options.values = values->choice({"latencies", "weights"}) == 0 ? "latencies" : "weights";
  if (const auto weights = setting.find("weights")) options.weights = folder.use_file(*weights);
  if (const auto coordinates = setting.find("coordinates")) options.coordinates = coordinates->boolean();
  options.delay_unit = read_unit(setting, "delay_unit", parse_time, R"(a unit such as "ms")");
  options.bandwidth_unit = read_bandwidth_unit(setting);
  return options;
}

/// Adds only the routers and links. read_links applies the settings of each entry.
void read_listed_links(const Setting& links, TopologyBuilder& builder) {
  for (const Setting& entry : links.items()) {
    const RouterId a = builder.router(entry["a"].name());
    const RouterId b = builder.router(entry["b"].name());
    if (a == b) entry.fail("a link needs two different routers");
    if (!builder.link(a, b)) {
      entry.fail(
          R"(this link is listed twice; a link goes both ways, and "links.overrides" can set one direction)");
    }
  }
}

}  // namespace

std::shared_ptr<const Topology> InputCache::topology(const Setting& setting, std::uint64_t seed) {
  const std::string key = setting.dump();
  const std::string seeded_key = key + std::to_string(seed);
  if (auto known = topologies_.find(key)) return known;
  if (auto known = topologies_.find(seeded_key)) return known;

  if (const auto file = setting.find("file")) {
    return topologies_.keep(key, read_topology(folder_.use_file(*file), file->text(),
                                               read_topology_options(setting, folder_), notify_));
  }
  TopologyBuilder builder;
  bool random = false;
  if (setting.find("generate")) {
    random = generate_topology(setting, seed, builder);
  } else if (const auto links = setting.find("links")) {
    setting.allow_only(keys_of("topology.links"));
    read_listed_links(*links, builder);
  } else {
    setting.allow_only({"file", "links", "generate"});
    setting.expected(R"(one of the keys "file", "links" and "generate")");
  }
  return topologies_.keep(random ? seeded_key : key, std::move(builder).finish("the topology", notify_));
}

std::shared_ptr<const Popularity> InputCache::popularity(const Setting& popularity,
                                                         const std::optional<Setting>& objects,
                                                         std::uint64_t seed) {
  const auto shuffle = popularity.is_object() ? popularity.find("shuffle") : std::nullopt;
  const std::string key = fmt::format("{} {} {}", popularity.dump(), objects ? objects->dump() : "",
                                      shuffle ? popularity.place() + std::to_string(seed) : "");
  if (auto known = popularities_.find(key)) return known;
  return popularities_.keep(key, std::make_shared<Popularity>(read_popularity(popularity, objects, seed)));
}

TraceOptions read_trace_options(const Setting& requests) {
  TraceOptions options;
  if (const auto format = requests.find("format")) options.format = one_of(*format, trace_formats());
  if (const auto header = requests.find("header")) options.header = header->boolean();
  if (const auto rule = requests.find("bad_rows"))
    options.skip_bad_rows = rule->choice({"fail", "skip"}) == 1;
  if (const auto unit = requests.find("time_unit")) options.time_unit = read_time_unit(*unit);
  if (const auto ties = requests.find("ties"))
    options.ties = static_cast<Ties>(ties->choice({"spread", "together"}));
  if (const auto where = requests.find("where")) {
    for (const std::string& column : where->keys()) {
      const Setting values = (*where)[column];
      for (const Setting& value : values.is_list() ? values.items() : std::vector{values})
        options.where[column].push_back(value.is_text() || value.is_number() ? value.name() : value.dump());
      if (!options.where.contains(column)) values.expected("at least one value");
    }
  }
  if (const auto columns = requests.find("columns")) {
    columns->allow_only(keys_of("columns"));
    for (const std::string& role : columns->keys()) {
      const Setting column = (*columns)[role];
      column.is_number() ? options.columns[role] = column.count(1, 10'000)
                         : options.columns[role] = column.text();
    }
  }
  return options;
}

std::shared_ptr<const Trace> InputCache::trace(const Setting& requests, const Sizes& sizes) {
  std::string key = sizes.key + " " + requests["trace"].dump();
  for (const char* part : kTraceOptionKeys) key += " " + (requests.find(part) ? requests[part].dump() : "");
  if (auto known = traces_.find(key)) return known;
  const TraceFile file{folder_.use_file(requests["trace"]), requests["trace"].text(),
                       read_trace_options(requests), notify_};
  return traces_.keep(key, std::make_shared<Trace>(file, sizes.of));
}

std::shared_ptr<const srouter::CapacityTrace> InputCache::capacity_trace(const Setting& bandwidth) {
  if (auto known = capacity_traces_.find(bandwidth.dump())) return known;
  CapacityUnits units{.bandwidth = read_bandwidth_unit(bandwidth)};
  if (const auto unit = bandwidth.find("time_unit")) units.time = read_time_unit(*unit);
  io::LineReader lines = open(bandwidth["trace"]);
  return capacity_traces_.keep(
      bandwidth.dump(), std::make_shared<srouter::CapacityTrace>(read_capacity_trace(lines, units, notify_)));
}

}  // namespace litebed::jobs
