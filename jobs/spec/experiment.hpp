#pragma once

#include <map>

#include "jobs/settings/setting.hpp"
#include "jobs/spec/provenance.hpp"
#include "jobs/spec/steering.hpp"
#include "jobs/topology/topology.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

struct Demand;
class Trace;
class ProgramFolder;
class Scope;

enum class Clock : std::uint8_t { real, virtual_time };

constexpr const char* name_of(Clock clock) { return clock == Clock::real ? "real" : "virtual"; }

/// The job's `resources`: what each router needs from its host. What is not stated is estimated.
struct StatedResources {
  std::optional<double> cores;
  std::optional<Bytes> memory;
  std::optional<Bitrate> egress;
  std::optional<Bitrate> ingress;

  [[nodiscard]] bool any() const { return cores || memory || egress || ingress; }
};

/// Estimates of a run's traffic, length and memory, made from the job before the run starts. They guide
/// checks and placement, and never affect a result.
struct Forecast {
  /// The traffic of one `flow` or `ping` application.
  struct Stream {
    RouterId from;
    RouterId to;
    double packets_per_second;
    Bytes size;
    /// An index into the scenario's applications.
    std::size_t application;
    /// Whether its packets come at even intervals.
    bool is_constant;
  };

  double requests_per_second = 0;
  /// The number of requests, the warm-up included.
  double requests = 0;
  std::vector<Stream> streams;
  /// The run's length in emulated time; nullopt if it depends on an application.
  std::optional<Time> length;
  /// The memory of a run on one thread. Each further thread adds `memory_per_thread`.
  Bytes memory;
  Bytes memory_per_thread;
  /// The part of `memory` that every host needs in full, because each holds the whole network and catalog.
  Bytes memory_per_host;

  [[nodiscard]] Bytes memory_on(std::size_t threads) const {
    return {memory.count + (threads - 1) * memory_per_thread.count};
  }
};

/// One of the job's `events` or flash crowds.
struct ScriptedEvent {
  Time at;
  std::string what;
  /// When its effect ends: the flash crowd is over, or later events have overwritten all that it set.
  Time until = kNever;
  /// If a rule chose its links, the VIDs at the ends of each.
  std::vector<std::vector<std::string>> links{};
  /// Its keys, as in `a=1 b=2 state=down`. Empty for a flash crowd.
  std::string words{};
  bool is_steered = false;
};

/// An application that starts real programs.
struct ProgramEntry {
  std::vector<RouterId> at;
  /// Glob patterns of the files to keep after the run.
  std::vector<std::string> collects;
};

/// One run of a job, checked and ready to be placed and started: the Scenario that the data plane executes,
/// and the settings around it. Sweep variables and the names of routers, objects and parts are resolved in
/// it.
struct Experiment {
  srouter::Scenario scenario;
  std::shared_ptr<const Topology> topology;
  Clock clock = Clock::real;
  double time_scale = 1;
  Time tolerance = std::chrono::milliseconds(1);
  /// In wall-clock time.
  std::optional<Time> handler_timeout;
  /// The wall-clock time between checkpoints, if the job wants any.
  std::optional<Time> checkpoint;
  StatedResources resources;
  /// The number of hosts that the job asks for, if it does.
  std::optional<std::size_t> hosts;
  /// Whether the mapping places routers one by one instead of in groups.
  bool map_router_by_router = false;
  std::vector<ScriptedEvent> events;
  /// What has been added to the job since it was read. All other members include it.
  Steering steering;
  /// Warnings about the job's settings, found before the run.
  std::vector<std::string> warnings;

  /// Whether a part is written in Python. Only one thread of a process runs Python at a time.
  bool runs_python = false;
  std::vector<ProgramEntry> programs;
  /// Null if there are no programs.
  std::shared_ptr<ProgramFolder> program_folder;
  Forecast forecast;
  /// The figures of the result that are known before the run, such as `chunks.count`.
  std::map<std::string, double> figures;
  /// For the analytical models. Null unless the requests are generated.
  std::shared_ptr<const Demand> demand;
  /// Null unless the requests are replayed.
  std::shared_ptr<const Trace> trace;
  /// For the analytical models: each router's chain as the job writes it. `scope` resolves the names in it.
  srouter::SettingsTable<std::vector<Setting>> chains;
  std::shared_ptr<Scope> scope;
  Provenance provenance;
  /// The wall-clock time that it took to read the inputs and build this.
  Time preparation{};

  void warn_once(const std::string& text) {
    if (std::ranges::count(warnings, text) == 0) warnings.push_back(text);
  }
};

}  // namespace litebed::jobs
