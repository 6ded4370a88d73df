// Reads ndnSIM's annotated topologies. The routers' positions are only for drawing, and are ignored.
//
//     router
//     a NA 0 0
//     b NA 1 0
//     link
//     a b 10Mbps 1 2ms 20
#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/json.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/topology/formats/topology_input.hpp"

namespace litebed::jobs {
namespace {

/// An ns-3 class with attributes, written `ns3::Class,Key=Value,...`. Each attribute can be taken once, which
/// shows those that are left over.
class Ns3Object {
 public:
  Ns3Object(std::string_view text, const TopologyInput& input) : input_(input) {
    const auto parts = io::split_at(text, ',');
    type = parts[0].substr(0, parts[0].find('<'));
    for (const std::string_view part : std::span(parts).subspan(1))
      attributes[std::string(part.substr(0, part.find('=')))] = part.substr(part.find('=') + 1);
  }

  std::string take(const char* key, const std::string& fallback = "") {
    const auto attribute = attributes.extract(key);
    return attribute ? attribute.mapped() : fallback;
  }

  double take_number(const char* key, const char* fallback) {
    const std::string text = take(key, fallback);
    const auto number = io::parse_number(text);
    if (!number) input_.fail(fmt::format("expected a number for {}, but got {}", key, io::in_quotes(text)));
    return *number;
  }

  std::string type;
  std::map<std::string, std::string> attributes;

 private:
  const TopologyInput& input_;
};

/// A link's queue: its length, and its policy as a job would write it. The defaults are those of ns-3.
struct NdnSimQueue {
  std::string packets;
  std::shared_ptr<const std::string> policy;
  /// In place of `packets`.
  std::optional<Bytes> bytes{};
};

/// Reads a QueueSize of ns-3, such as 100p or 15kB. One without a unit counts packets.
NdnSimQueue queue_of_size(const std::string& size, const TopologyInput& input) {
  if (!size.ends_with('B')) return {size.substr(0, size.size() - (size.ends_with('p') ? 1 : 0)), nullptr};
  const auto bytes = parse_size(size);
  if (!bytes) input.fail("expected a queue's size, such as 100p or 15kB, but got " + io::in_quotes(size));
  return {"", nullptr, bytes};
}

NdnSimQueue read_ns3_queue(std::string_view text, TopologyInput& input) {
  Ns3Object queue(text, input);
  const bool red = io::is_among(queue.type, {"ns3::RedQueue", "ns3::RedQueueDisc"});
  const bool codel = io::is_among(queue.type, {"ns3::CoDelQueue", "ns3::CoDelQueueDisc"});
  if (!red && !codel && queue.type != "ns3::DropTailQueue")
    input.fail(
        "a queue has to be a number of packets, or an ns3::DropTailQueue, RedQueue or CoDelQueue, but this "
        "is " +
        io::in_quotes(queue.type));
  const bool in_bytes = io::contains_any(queue.take("Mode"), {"BYTES", "Bytes"});
  std::string size = queue.take("MaxPackets", queue.take("QueueLimit", red ? "25" : codel ? "1000" : "100"));
  if (in_bytes) size = queue.take("MaxBytes", codel ? "1500000" : "6553500") + "B";
  NdnSimQueue read = queue_of_size(queue.take("MaxSize", size), input);
  if (red && read.bytes)
    input.fail("this RedQueue counts bytes, but the thresholds of litebed's red count packets");
  Json policy;
  if (red) {
    policy = {{"policy", "red"},
              {"min_threshold", queue.take_number("MinTh", "5")},
              {"max_threshold", queue.take_number("MaxTh", "15")},
              {"max_probability", 1 / queue.take_number("LInterm", "50")},
              {"weight", queue.take_number("QW", "0.002")}};
    // litebed measures what these three estimate.
    for (const char* key : {"MeanPktSize", "LinkBandwidth", "LinkDelay"}) queue.take(key);
    if (!io::is_among(queue.take("Gentle"), {"false", "0"}) ||
        !io::is_among(queue.take("Wait"), {"false", "0"}))
      input.lines.notice_once(
          "a RedQueue becomes the policy red, which lacks ns-3's Gentle and Wait, and so drops somewhat "
          "more");
  } else if (codel) {
    policy = {{"policy", "codel"},
              {"target", queue.take("Target", "5ms")},
              {"interval", queue.take("Interval", "100ms")}};
  }
  for (const auto& [key, value] : queue.attributes)
    input.builder.warn(fmt::format("the attribute {} of {} is not read", io::in_quotes(key), queue.type));
  if (!policy.is_null()) read.policy = std::make_shared<std::string>(io::json_text(policy));
  return read;
}

std::string read_ns3_loss(std::string_view text, const TopologyInput& input) {
  Ns3Object model(text, input);
  const std::string rate = model.take("ErrorRate");
  if (model.type != "ns3::RateErrorModel" ||
      !io::is_among(model.take("ErrorUnit"), {"ERROR_UNIT_PACKET", "EU_PKT"}) || rate.empty())
    input.fail("loss has to be an ns3::RateErrorModel with ErrorUnit=ERROR_UNIT_PACKET and an ErrorRate");
  return io::is_among(model.take("IsEnabled"), {"false", "0"}) ? "0" : rate;
}

/// Reads the sections `router` and `link`. As in ndnSIM, a link goes both ways, and a line for its reverse is
/// skipped.
class NdnSimReader {
 public:
  explicit NdnSimReader(TopologyInput& input) : input_(input) {}

  void read() {
    std::string section;
    while (const auto line = input_.lines.next_data_line()) {
      const auto words = io::split_at_blanks(before_comment(*line));
      if (words.size() == 1 && io::lowercase(words[0]) == (section.empty() ? "router" : "link")) {
        section = io::lowercase(words[0]);
      } else if (section == "router") {
        input_.declare_router(words.at(0));
      } else if (section == "link") {
        read_link(words);
      }
    }
    if (section != "link") input_.fail("there is no \"link\" section; is the file cut short?");
  }

 private:
  /// A link is `from to [bandwidth [metric [delay [queue [loss]]]]]`.
  void read_link(const std::vector<std::string_view>& words) {
    if (words.size() < 2 || words.size() > 7)
      input_.fail("expected two routers, then any of bandwidth, metric, delay, queue and loss");
    const RouterId from = input_.declared_router(words[0]);
    const RouterId to = input_.declared_router(words[1]);
    const NdnSimQueue queue = words.size() > 5 ? queue_of(words[5]) : NdnSimQueue();
    Attributes attributes;
    for (std::size_t index = 2; index < words.size(); ++index) {
      attributes.emplace_back(std::array{"bandwidth", "metric", "delay", "queue", "loss"}[index - 2],
                              index == 5   ? queue.packets
                              : index == 6 ? read_ns3_loss(words[6], input_)
                                           : std::string(words[index]));
    }
    if (queue.bytes) attributes.erase(attributes.begin() + 3);
    StatedLinkSettings stated = input_.link_settings(attributes);
    stated.queue_bytes = queue.bytes;
    if (queue.bytes) attributes.emplace_back("queue", std::to_string(queue.bytes->count) + "B");
    stated.queue_policy = queue.policy;
    if (const auto reverse = listed_.find({to, from}); reverse != listed_.end() && from != to) {
      if (reverse->second != attributes)
        input_.builder.warn(
            "some links are listed again in reverse with other settings; as in ndnSIM, the first line counts "
            "for both directions");
      return;
    }
    if (std::min<std::size_t>(words.size(), 6) < most_columns_)
      input_.builder.count_for_notice(
          "links leave out settings, which come from the job and not, as in ndnSIM, from an earlier line");
    most_columns_ = std::max(most_columns_, std::min<std::size_t>(words.size(), 6));
    listed_.emplace(std::pair(from, to), std::move(attributes));
    input_.builder.add_both_ways(from, to, stated);
  }

  NdnSimQueue queue_of(std::string_view text) {
    if (!text.starts_with("ns3::")) return queue_of_size(std::string(text), input_);
    const auto known = queues_.find(text);
    return known != queues_.end() ? known->second : queues_[std::string(text)] = read_ns3_queue(text, input_);
  }

  TopologyInput& input_;
  std::map<std::string, NdnSimQueue, std::less<>> queues_;
  std::map<std::pair<RouterId, RouterId>, Attributes> listed_;
  std::size_t most_columns_ = 0;
};

bool has_router_section(const io::TextSample& sample) {
  return std::any_of(sample.lines.begin(), sample.lines.end(),
                     [](const std::string& line) { return io::lowercase(line) == "router"; });
}

}  // namespace

const TopologyFormat kNdnSim{"ndnsim", has_router_section,
                             [](TopologyInput& input) { NdnSimReader(input).read(); }};

}  // namespace litebed::jobs
