#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace litebed::results {

/// One thing that happened to a packet. Routers are VIDs, and objects their names. A member that does not
/// apply to the event is empty; docs/explain.md says which do.
struct StoryStep {
  enum class Event : std::uint8_t { send, retry, handler, resume, origin, wait, link, drop, complete, fail };

  double time_ms = 0;
  std::string router;
  /// Its kind, such as "request".
  std::string packet{};
  /// Tells the story's packets apart, from 1. A response keeps its request's.
  std::uint64_t packet_number = 0;
  Event event = Event::send;
  std::optional<std::string> handler{};
  std::optional<std::string> verdict{};
  /// What it waited for, or why it was dropped.
  std::string cause{};
  /// The link's other end, or the next hop or new destination that a handler chose.
  std::string to{};
  /// Of a packet that a handler sent for another object than the request's.
  std::string object{};
  std::optional<double> wait_ms{};
  std::optional<std::uint64_t> ahead{};
  std::optional<double> transmit_ms{};
  std::optional<double> delay_ms{};
  /// Of a handler that is a cache: whether it had the packet's object before.
  std::optional<bool> had_object{};
  std::vector<std::string> stored{};
  std::vector<std::string> evicted{};
  std::vector<std::string> log{};
};

/// What `litebed explain` tells: all that happened to one request, to its retries and responses, and to the
/// packets that handlers sent because of those.
struct RequestStory {
  std::string run;
  std::uint64_t request = 0;
  /// These are as in requests.csv.
  std::string client{};
  std::string object{};
  bool measured = false;
  std::uint64_t retries = 0;
  std::string outcome{};
  std::optional<std::string> served_by{};
  std::optional<double> latency_ms{};
  /// The routers at which a cache stored the object.
  std::vector<std::string> kept_at{};
  /// In order of time.
  std::vector<StoryStep> steps{};
  /// Steps of packets that handlers sent, for which there was no room.
  std::uint64_t steps_left_out = 0;
  /// By VID, for the routers that the story names.
  std::map<std::string, std::string> labels{};
};

}  // namespace litebed::results
