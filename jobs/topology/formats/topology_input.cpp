#include "jobs/topology/formats/topology_input.hpp"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/table_reader.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::jobs {
namespace {

bool is_link_unit(const std::string& unit) {
  return unit == "%" || io::lowercase(unit) == "percent" || io::lowercase(unit) == "packets" ||
         parse_time("1" + unit) || parse_bitrate("1" + unit);
}

bool is_among(const std::string& name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

enum class LinkAttribute : std::uint8_t { none, delay, jitter, bandwidth, weight, loss, queue };

LinkAttribute link_attribute(const std::string& name) {
  if (is_among(name, {"delay", "latency"})) return LinkAttribute::delay;
  if (is_among(name, {"bandwidth", "capacity", "bw"})) return LinkAttribute::bandwidth;
  if (is_among(name, {"weight", "metric", "cost"})) return LinkAttribute::weight;
  if (is_among(name, {"queue", "max_queue_size"})) return LinkAttribute::queue;
  if (name == "jitter") return LinkAttribute::jitter;
  return name == "loss" ? LinkAttribute::loss : LinkAttribute::none;
}

}  // namespace

bool is_whole_number(std::string_view word) {
  if (word.starts_with('-')) word.remove_prefix(1);
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

bool is_link_attribute(std::string_view heading) {
  return link_attribute(io::split_unit(heading, is_link_unit).first) != LinkAttribute::none;
}

void TopologyInput::fail(std::string_view problem) const {
  if (place_.empty()) lines.fail(problem);
  throw InputError(fmt::format("{}, {}: {}", lines.name(), place_, problem));
}

void TopologyInput::read_graph_units(const Attributes& attributes) {
  for (const auto& [name, value] : attributes) {
    std::string* unit = name == "delay_unit"      ? &delay_unit_
                        : name == "capacity_unit" ? &bandwidth_unit_
                                                  : nullptr;
    if (unit == nullptr) continue;
    if (!unit->empty() && *unit != value)
      fail(fmt::format("its {} is {}, so no other can be given", name, io::in_quotes(value)));
    *unit = value;
  }
}

void TopologyInput::declare_router(std::string_view vid, const Attributes& attributes) {
  if (vid.empty()) fail("a router has no id");
  if (builder.find(vid) != kNoRouter) fail("there are two routers " + io::in_quotes(vid));
  const RouterId router = builder.router(vid);
  std::optional<double> latitude;
  std::optional<double> longitude;
  for (const auto& [heading, value] : attributes) {
    const std::string name = io::lowercase(heading);
    if ((name == "label" || name == "name") && !value.empty() && value != vid) builder.label(router, value);
    if (name == "latitude" || name == "lat") latitude = io::parse_number(value);
    if (is_among(name, {"longitude", "lon", "lng"})) longitude = io::parse_number(value);
  }
  if (!latitude || !longitude || !options_.coordinates) return;
  if (std::abs(*latitude) > 90 || std::abs(*longitude) > 360)
    return builder.count_for_notice("routers have coordinates that are not on Earth, and are not used");
  builder.locate(router, {*latitude, *longitude});
}

RouterId TopologyInput::declared_router(std::string_view vid) const {
  const RouterId router = builder.find(vid);
  if (router == kNoRouter)
    fail(fmt::format("a link ends at {}, which is none of the routers", io::in_quotes(vid)));
  return router;
}

std::string TopologyInput::with_unit(const std::string& value, const std::string& unit,
                                     const std::string& fallback, const char* option) {
  const auto number = io::parse_number(value);
  if (!number) return value;
  if (!unit.empty()) return value + unit;
  used_options_.insert(option);
  if (!fallback.empty()) return value + fallback;
  if (*number == 0) return std::string_view(option) == "delay_unit" ? "0s" : "0bps";
  fail(fmt::format("{} has no unit; write one in the file, or give the topology a \"{}\"", value, option));
}

StatedLinkSettings TopologyInput::link_settings(const Attributes& attributes) {
  StatedLinkSettings stated;
  for (const auto& attribute : attributes) {
    const std::string& heading = attribute.first;
    const std::string& value = attribute.second;
    if (value.empty()) continue;
    auto [name, unit] = io::split_unit(heading, is_link_unit);
    if (name == "linkspeedraw") std::tie(name, unit) = std::pair("bandwidth", "bps");  // the Topology Zoo's
    const auto take = [&](auto& setting, const auto& read, const char* expected) {
      if (!read) fail(fmt::format("expected {} for {}, but got {}", expected, heading, io::in_quotes(value)));
      if (setting && *setting != *read) fail(heading + " contradicts another of the link's attributes");
      setting = *read;
    };
    const auto within = [](std::optional<double> number, double least, double most) {
      return number >= least && number <= most ? number : std::nullopt;
    };
    const LinkAttribute kind = link_attribute(name);
    if (kind == LinkAttribute::delay || kind == LinkAttribute::jitter) {
      take(kind == LinkAttribute::jitter ? stated.jitter : stated.delay,
           parse_time(with_unit(value, unit, delay_unit_, "delay_unit")), "a time");
    } else if (kind == LinkAttribute::bandwidth) {
      take(stated.bandwidth, parse_bitrate(with_unit(value, unit, bandwidth_unit_, "bandwidth_unit")),
           "a bandwidth");
    } else if (kind == LinkAttribute::weight) {
      take(stated.weight, within(io::parse_number(value), 0, 1e9), "a number from 0 to 1e9");
    } else if (kind == LinkAttribute::loss) {
      const auto share = value.ends_with('%') ? parse_percentage(value)
                         : unit.empty()       ? io::parse_number(value)
                                              : parse_percentage(value + "%");
      take(stated.loss, within(share, 0, 1), "a share from 0 to 1, or a percentage");
    } else if (kind == LinkAttribute::queue) {
      const auto packets = within(is_whole_number(value) ? io::parse_number(value) : std::nullopt, 0, 1e9);
      take(stated.queue_packets, packets ? std::optional(static_cast<std::size_t>(*packets)) : std::nullopt,
           "a number of packets");
    } else if (!name.starts_with("link") && !is_among(name, {"id", "key", "label", "source", "target"}) &&
               unread_.size() < 10) {
      unread_.insert(io::in_quotes(heading));
    }
  }
  return stated;
}

std::string TopologyInput::meaning_of_number() {
  used_options_.insert("values");
  if (!options_.values.empty())
    return options_.values == "latencies" ? (delay_unit_.empty() ? "delay_ms" : "delay") : "weight";
  if (!delay_unit_.empty()) return "delay";
  const std::string name = io::lowercase(lines.path().filename().string());
  const bool latencies = name.find("latenc") != std::string::npos;
  const bool weights = name.find("weight") != std::string::npos;
  // A Rocketfuel .intra file has either latencies or weights, and only its name says which.
  if (latencies == weights && (latencies || name.find(".intra") != std::string::npos)) {
    fail(R"(its name does not tell what the numbers are; set "values" to "latencies" (in ms) or "weights")");
  }
  if (!latencies && !weights)
    builder.count_for_notice(R"(numbers are read as weights; "values": "latencies" reads them as ms)");
  if (latencies && name.find(".intra") == std::string::npos)
    builder.count_for_notice(R"(numbers are read as ms, by the file's name; "delay_unit" sets another unit)");
  return latencies ? "delay_ms" : "weight";
}

void TopologyInput::finish(const TopologyFormat& format) const {
  for (const auto& [option, value] : {std::pair("values", options_.values),
                                      {"delay_unit", options_.delay_unit},
                                      {"bandwidth_unit", options_.bandwidth_unit}}) {
    if (value.empty() || used_options_.contains(option)) continue;
    throw InputError(fmt::format("{} is in the format {}, and has no bare numbers for \"{}\" to explain",
                                 lines.name(), format.name, option));
  }
  if (!unread_.empty())
    notify_(fmt::format("{}: these attributes of links are not read: {}", lines.name(),
                        fmt::join(unread_, ", ")));
}

}  // namespace litebed::jobs
