#include "jobs/format/inputs.hpp"

#include <cmath>

#include <fmt/core.h>

#include "jobs/placement/memory.hpp"
#include "jobs/text/words.hpp"
#include "jobs/topology/generators.hpp"
#include "jobs/topology/topology_file.hpp"

namespace litebed::jobs {
namespace {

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

std::shared_ptr<const Topology> Inputs::topology(const Setting& setting, std::uint64_t seed) {
  const std::string key = setting.dump();
  const std::string seeded_key = key + std::to_string(seed);
  if (auto known = topologies_.find(key)) return known;
  if (auto known = topologies_.find(seeded_key)) return known;

  if (const auto file = setting.find("file")) {
    setting.allow_only({"file", "values"});
    LinkValues values = LinkValues::by_file_name;
    if (const auto stated = setting.find("values")) {
      values = stated->choice({"latencies", "weights"}) == 0 ? LinkValues::latencies : LinkValues::weights;
    }
    return topologies_.keep(key, read_topology(folder_.use_file(*file), file->text(), values, notify_));
  }
  TopologyBuilder builder;
  bool random = false;
  if (setting.find("generate")) {
    random = generate_topology(setting, seed, builder);
  } else if (const auto links = setting.find("links")) {
    setting.allow_only({"links"});
    read_listed_links(*links, builder);
  } else {
    setting.allow_only({"file", "links", "generate"});
    setting.expected(R"(one of the keys "file", "links" and "generate")");
  }
  return topologies_.keep(random ? seeded_key : key, std::move(builder).finish("the topology", notify_));
}

std::shared_ptr<const Popularity> Inputs::popularity(const Setting& content) {
  const std::uint64_t objects = content["objects"].count(1, INT32_MAX);
  const Setting popularity = content["popularity"];
  popularity.allow_only({"zipf"});
  const double exponent = popularity["zipf"].number();
  if (exponent < 0) popularity["zipf"].expected("an exponent from 0 up");

  const std::string key = fmt::format("{} {}", objects, exponent);
  if (auto known = popularities_.find(key)) return known;
  refuse_unless_fits(catalog_memory(static_cast<double>(objects)), content["objects"]);
  return popularities_.keep(key, Popularity::zipf(objects, exponent));
}

std::shared_ptr<const Trace> Inputs::trace(const Setting& requests, Bytes fallback_size) {
  std::map<std::string, std::string> columns;
  const auto renamed = requests.find("columns");
  if (renamed) {
    renamed->allow_only({"time", "client", "object", "size"});
    for (const std::string& role : renamed->keys()) columns[role] = (*renamed)[role].text();
  }
  const std::string key =
      fmt::format("{} {} {}", requests["trace"].dump(), renamed ? renamed->dump() : "", fallback_size.count);
  if (auto known = traces_.find(key)) return known;
  LineReader lines = open(requests["trace"]);
  return traces_.keep(key, std::make_shared<Trace>(lines, columns, fallback_size, notify_));
}

std::shared_ptr<const srouter::CapacityTrace> Inputs::capacity_trace(const Setting& path) {
  if (auto known = capacity_traces_.find(path.text())) return known;
  auto trace = std::make_shared<srouter::CapacityTrace>();
  LineReader lines = open(path);
  while (const auto line = lines.next_statement()) {
    const auto number = parse_number(*line);
    if (!number || *number < 0 || *number > 1e11 || *number != std::floor(*number)) {
      lines.fail("expected a whole number of milliseconds, but got " + in_quotes(*line));
    }
    const Time chance = std::chrono::milliseconds(static_cast<std::int64_t>(*number));
    if (!trace->chances.empty() && chance < trace->chances.back())
      lines.fail("this time is before the one above it");
    trace->chances.push_back(chance);
  }
  if (trace->chances.empty() || trace->chances.back() == Time::zero()) {
    path.fail(in_quotes(path.text()) + " has to end with a time above 0, which is its period");
  }
  return capacity_traces_.keep(path.text(), std::move(trace));
}

}  // namespace litebed::jobs
