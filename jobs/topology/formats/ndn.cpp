// Reads the topology files of two NDN tools: ndnSIM's annotated topologies, and Mini-NDN's .conf files.
//
//     ndnSIM                   Mini-NDN
//
//     router                   [nodes]
//     a NA 0 0                 a: _
//     b NA 1 0                 b: _
//     link                     [links]
//     a b 10Mbps 1 2ms 20      a:b delay=2ms bw=10
#include <algorithm>

#include "io/text/table_reader.hpp"
#include "jobs/topology/formats/topology_input.hpp"

namespace litebed::jobs {
namespace {

/// The attributes of an ns-3 class, written `ns3::Class,Key=Value,...`.
std::map<std::string, std::string> ns3_attributes(std::string_view text) {
  std::map<std::string, std::string> attributes;
  for (const std::string& part : io::split_cells(text, ','))
    attributes[part.substr(0, part.find('='))] = part.substr(part.find('=') + 1);
  return attributes;
}

std::string ndnsim_queue(std::string_view text, const TopologyInput& input) {
  if (!text.starts_with("ns3::")) return std::string(text);
  auto attributes = ns3_attributes(text);
  if (text.starts_with("ns3::DropTailQueue") && attributes.contains("MaxPackets"))
    return attributes["MaxPackets"];
  std::string size = attributes["MaxSize"];
  if (!text.starts_with("ns3::DropTailQueue") || !size.ends_with('p'))
    input.fail("a queue has to be a number of packets, or a DropTailQueue that counts them");
  size.pop_back();
  return size;
}

std::string ndnsim_loss(std::string_view text, const TopologyInput& input) {
  auto attributes = ns3_attributes(text);
  if (!attributes.contains("ns3::RateErrorModel") || attributes["ErrorUnit"] != "ERROR_UNIT_PACKET" ||
      attributes["ErrorRate"].empty()) {
    input.fail("loss has to be an ns3::RateErrorModel with ErrorUnit=ERROR_UNIT_PACKET and an ErrorRate");
  }
  return attributes["ErrorRate"];
}

/// A link is `from to bandwidth metric [delay [queue [loss]]]`. The routers' positions are only for drawing,
/// and are ignored.
void read_ndnsim(TopologyInput& input) {
  std::string section;
  while (const auto line = input.lines.next_data_line()) {
    const auto words = io::split_at_blanks(line->substr(0, line->find(" #")));
    if (words.size() == 1 && io::lowercase(words[0]) == (section.empty() ? "router" : "link")) {
      section = io::lowercase(words[0]);
    } else if (section == "router") {
      input.declare_router(words.at(0));
    } else if (section == "link") {
      if (words.size() < 3 || words.size() > 7)
        input.fail("expected two routers, then bandwidth, metric, delay, queue and loss");
      Attributes attributes;
      for (std::size_t index = 2; index < words.size(); ++index) {
        attributes.emplace_back(std::array{"bandwidth", "metric", "delay", "queue", "loss"}[index - 2],
                                index == 5   ? ndnsim_queue(words[5], input)
                                : index == 6 ? ndnsim_loss(words[6], input)
                                             : std::string(words[index]));
      }
      input.builder.add_direction(input.declared_router(words[0]), input.declared_router(words[1]),
                                  input.link_settings(attributes));
    }
  }
  if (section != "link") input.fail("there is no \"link\" section; is the file cut short?");
}

/// `a:b delay=10ms bw=100 loss=1`, with Mininet's units: Mbit/s and percent.
void read_minindn_link(std::string_view line, TopologyInput& input) {
  const auto words = io::split_at_blanks(line);
  const std::size_t colon = words.at(0).find(':');
  if (colon == std::string_view::npos) input.fail("expected a link such as a:b delay=10ms");
  Attributes attributes;
  for (const std::string_view word : std::span(words).subspan(1)) {
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos) input.fail("expected key=value, but got " + io::in_quotes(word));
    const std::string key = io::lowercase(word.substr(0, equals));
    attributes.emplace_back(key == "bw"     ? "bw_Mbps"
                            : key == "loss" ? "loss_percent"
                                            : key,
                            word.substr(equals + 1));
  }
  input.builder.add_both_ways(input.declared_router(words[0].substr(0, colon)),
                              input.declared_router(words[0].substr(colon + 1)),
                              input.link_settings(attributes));
}

void read_minindn(TopologyInput& input) {
  std::string section;
  std::vector<std::pair<std::size_t, std::string>> links;
  while (const auto line = input.lines.next_data_line()) {
    if (line->starts_with(';')) continue;
    if (line->starts_with('[')) {
      section = io::lowercase(*line);
    } else if (section == "[nodes]" || section == "[switches]") {
      if (!links.empty()) input.builder.count_for_notice("routers are declared after the first link");
      input.declare_router(line->substr(0, line->find_first_of(": \t")));
    } else if (section == "[links]") {
      links.emplace_back(input.lines.line_number(), *line);
    } else {
      input.builder.count_for_notice("lines outside [nodes], [switches] and [links] are not read");
    }
  }
  for (const auto& [number, line] : links) {
    input.set_error_place("line " + std::to_string(number));
    read_minindn_link(line, input);
  }
}

bool has_line(const std::vector<std::string>& sample, std::string_view wanted) {
  return std::any_of(sample.begin(), sample.end(),
                     [&](const std::string& line) { return io::lowercase(line) == wanted; });
}

}  // namespace

const TopologyFormat kNdnSim{
    "ndnsim", [](const std::vector<std::string>& sample) { return has_line(sample, "router"); }, read_ndnsim};
const TopologyFormat kMiniNdn{"minindn",
                              [](const std::vector<std::string>& sample) {
                                return has_line(sample, "[nodes]") || has_line(sample, "[links]");
                              },
                              read_minindn};

}  // namespace litebed::jobs
