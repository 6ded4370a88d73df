#pragma once

#include <array>
#include <string_view>

#include <litebed/packet.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::srouter {

class PacketTracer;
struct RunStatistics;

/// What became of one request.
struct RequestRecord {
  enum class Outcome : std::uint8_t { hit, aggregated, origin, failed, refused };

  std::uint64_t index;
  Time time;
  RouterId client;
  ObjectId object;
  bool measured;
  std::uint16_t retries;
  Outcome outcome;
  /// Null if it failed or was refused.
  const Packet* response;
  Time latency;
};

constexpr const char* name_of(RequestRecord::Outcome outcome) {
  return std::array{"hit", "aggregated", "origin", "failed", "refused"}[static_cast<std::size_t>(outcome)];
}

/// Receives a run's output while it runs: log lines, captured packets, finished requests and progress.
/// Several partitions may call it at once.
class Observer {
 public:
  virtual ~Observer() = default;

  /// Asked once by each partition. With a tracer, the scenario must have no captures.
  virtual PacketTracer* tracer() { return nullptr; }

  virtual void log(Time time, std::string_view router, std::string_view part, std::string_view text) = 0;
  /// `link` is one of the scenario's captures, whichever way the packet went.
  virtual void capture(LinkId link, Time time, const Packet& packet) = 0;
  /// A request has completed or failed. Called only if the workload is logged.
  virtual void on_request_ended(const RequestRecord& request) = 0;
  /// One of the job's events takes effect. Only one partition tells of it.
  virtual void on_event(Time time, std::size_t event) = 0;
  /// How far emulated time has come.
  virtual void on_progress(Time time) = 0;
  /// A warning that should not wait for the run's end.
  virtual void warn(const std::string& text) = 0;
  /// A partition's parts have reported. It may add warnings of its own.
  virtual void finish(RunStatistics& statistics) = 0;
};

}  // namespace litebed::srouter
