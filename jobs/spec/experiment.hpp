#pragma once

#include <map>

#include "jobs/settings/setting.hpp"
#include "jobs/topology/topology.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

struct Demand;
class ProgramFolder;
class Scope;

enum class Clock : std::uint8_t { real, virtual_time };

constexpr const char* name_of(Clock clock) { return clock == Clock::real ? "real" : "virtual"; }

/// What the job's `resources` say that each router needs.
struct StatedResources {
  std::optional<double> cores;
  std::optional<Bytes> memory;
  std::optional<Bitrate> egress;
  std::optional<Bitrate> ingress;

  [[nodiscard]] bool any() const { return cores || memory || egress || ingress; }
};

/// What can be told of a run's traffic beforehand. It guides estimates, and never affects a result.
struct Forecast {
  struct Stream {
    RouterId from;
    RouterId to;
    double packets_per_second;
    Bytes size;
    /// Among the scenario's applications.
    std::size_t application;
    /// Whether its packets come at even intervals.
    bool is_constant;
  };

  double requests_per_second = 0;
  /// The warm-up included.
  double requests = 0;
  std::vector<Stream> streams;
  /// In emulated time; nothing if it depends on an application.
  std::optional<Time> length;
  /// On one thread, and what each further one adds.
  Bytes memory;
  Bytes memory_per_thread;
  /// The part of `memory` that more hosts do not divide: each holds the whole network and catalog.
  Bytes memory_per_host;

  [[nodiscard]] Bytes memory_on(std::size_t threads) const {
    return {memory.count + (threads - 1) * memory_per_thread.count};
  }
};

/// One of the job's `events` or flash crowds.
struct ScriptedEvent {
  Time at;
  std::string what;
  /// When later events have undone all that it did.
  Time until = kNever;
};

/// An application that starts real programs.
struct ProgramEntry {
  std::vector<RouterId> at;
  /// Patterns of the files to keep.
  std::vector<std::string> collects;
};

/// One run of a job, ready to be placed and started.
struct Experiment {
  srouter::Scenario scenario;
  std::shared_ptr<const Topology> topology;
  Clock clock = Clock::real;
  double time_scale = 1;
  Time tolerance = std::chrono::milliseconds(1);
  /// On the wall clock.
  std::optional<Time> handler_timeout;
  StatedResources resources;
  std::optional<std::size_t> hosts;
  /// Whether the mapping places routers one by one instead of in groups.
  bool map_router_by_router = false;
  std::vector<ScriptedEvent> events;
  /// What the job alone gives reason to doubt.
  std::vector<std::string> warnings;

  std::vector<ProgramEntry> programs;
  /// Null if there are no programs.
  std::shared_ptr<ProgramFolder> program_folder;
  Forecast forecast;
  /// Those of the run's figures that follow from the job alone.
  std::map<std::string, double> figures;
  /// What the models read: who asks for what, unless a trace says so; each router's chain as the job has it;
  /// and what the names in that refer to.
  std::shared_ptr<const Demand> demand;
  srouter::SettingsTable<std::vector<Setting>> chains;
  std::shared_ptr<const Scope> scope;
  /// What it took to read the inputs and make all this.
  Time preparation{};
};

}  // namespace litebed::jobs
