// What a user can ask of a run that is under way, and the replies. The same messages serve on this machine
// and on a cluster, where the agents pass them on unread. Repeating a request does no harm.
#pragma once

#include <map>

#include "jobs/spec/experiment.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/statistics/partition_sample.hpp"

namespace litebed::runner {

// Requests to one process of a run.

/// Gets a RunSample.
struct TakeSample {
  std::vector<RouterId> routers{};
  std::vector<srouter::LinkId> links{};
  /// With the events so far and the end of the log.
  bool with_history = false;

  void transfer(State& state) { state(routers, links, with_history); }
};

/// Gets a NetworkMap.
struct DescribeMap {
  /// For a network that is too large to draw, the router whose surroundings are wanted. It may be empty.
  std::string center{};

  void transfer(State& state) { state(center); }
};

/// For the process that has partition 0. Gets Steered.
struct SteeringOrder {
  /// An order with an id that has been carried out is only confirmed again.
  std::uint64_t id = 0;
  /// As JSON, without a time. Empty to stop the run.
  std::string event{};

  void transfer(State& state) { state(id, event); }
};

struct WindowSize {
  std::uint16_t rows = 0;
  std::uint16_t columns = 0;

  bool operator==(const WindowSize&) const = default;
};

/// For the process that has the router. These three get a ProgramState.
struct StartProgram {
  /// Chosen at random by the caller.
  std::uint64_t session = 0;
  std::string router{};
  /// Empty for a shell.
  std::vector<std::string> command{};
  /// With it, the program gets a terminal of that type.
  std::optional<WindowSize> window{};
  std::string terminal_type{};

  void transfer(State& state) { state(session, router, command, window, terminal_type); }
};

/// A program is killed if none of these has come for kProgramLease.
struct PumpProgram {
  std::uint64_t session = 0;
  /// How many bytes of input came before `input`.
  std::uint64_t input_offset = 0;
  std::string input{};
  /// Nothing follows `input`.
  bool input_ends = false;
  /// How many bytes of standard output and error the caller has.
  std::array<std::uint64_t, 2> received{};
  WindowSize window{};

  void transfer(State& state) { state(session, input_offset, input, input_ends, received, window); }
};

inline constexpr Time kProgramLease = std::chrono::seconds(30);

struct EndProgram {
  std::uint64_t session = 0;
};

using LiveRequest =
    std::variant<TakeSample, DescribeMap, SteeringOrder, StartProgram, PumpProgram, EndProgram>;

// Requests to the control socket of a `litebed run`.

/// Gets a RunListing, and so does StopRuns.
struct ListLiveRuns {};
struct StopRuns {};

struct AskProcess {
  std::uint64_t run = 0;
  std::uint64_t process = 0;
  LiveRequest request{};

  void transfer(State& state) { state(run, process, request); }
};

using ControlRequest = std::variant<ListLiveRuns, StopRuns, AskProcess>;

// Replies.

/// The process is gone, busy, or not the one to ask. It may still carry the request out.
struct NoAnswer {};
/// The run is still being built.
struct Starting {};

struct Refusal {
  std::string message;
  /// The request is at fault, and not the host.
  bool is_input_error = true;

  void transfer(State& state) { state(message, is_input_error); }
};

/// What stays the same while a run goes on, but for its length.
struct RunFacts {
  jobs::Clock clock = jobs::Clock::real;
  Time tolerance{};
  double time_scale = 1;
  /// As far as it is known.
  std::optional<Time> length{};
  bool has_segments = false;
  jobs::Provenance::Vars vars{};
  std::uint64_t routers = 0;
  std::uint64_t edges = 0;

  void transfer(State& state) {
    state(clock, tolerance, time_scale, length, has_segments, vars, routers, edges);
  }
};

/// One process's share of a run, so far; see srouter::PartitionSample.
struct RunSample {
  struct BusyLink {
    std::string from;
    std::string to;
    std::uint64_t bytes = 0;
    std::uint64_t dropped = 0;

    void transfer(State& state) { state(from, to, bytes, dropped); }
  };

  RunFacts facts{};
  std::string host{};
  /// How many routers the process has.
  std::uint64_t own_routers = 0;
  /// With the lateness and the migrations too.
  srouter::RunStatistics statistics{};
  std::vector<std::uint64_t> hits{};
  std::vector<srouter::RouterSample> routers{};
  std::vector<srouter::LinkSample> links{};
  std::vector<BusyLink> busiest{};
  /// The latest events that have happened, each with its time and its kind.
  std::vector<std::pair<Time, std::string>> events{};
  /// Its last lines.
  std::string log{};

  void transfer(State& state) {
    state(facts, host, own_routers, statistics, hits, routers, links, busiest, events, log);
  }
};

/// The network, or a connected part of it that is small enough to draw.
struct NetworkMap {
  std::vector<RouterId> routers{};
  /// These two are in the order of `routers`. A label may be empty.
  std::vector<std::string> vids{};
  std::vector<std::string> labels{};
  /// The ends count within `routers`.
  std::vector<srouter::Edge> edges{};
  /// For each edge, its link from a to b and then the one back.
  std::vector<srouter::LinkId> links{};
  /// The VID of the router that the part is around. Empty for the whole network.
  std::string center{};

  void transfer(State& state) { state(routers, vids, labels, edges, links, center); }
};

struct Steered {
  /// The emulated time at which it takes effect.
  Time at{};
};

struct ProgramState {
  /// How many bytes of input it has taken in all.
  std::uint64_t input_taken = 0;
  /// Standard output and error, from what the caller has received on.
  std::array<std::string, 2> output{};
  /// Comes with the last of the output.
  std::optional<int> status{};

  void transfer(State& state) { state(input_taken, output, status); }
};

struct RunListing {
  std::string name{};
  std::uint64_t runs = 0;
  /// By run that is under way, its processes; see LiveJob::Run.
  std::map<std::uint64_t, std::vector<std::uint64_t>> active{};
  /// By the run's id.
  std::map<std::string, std::string> errors{};

  void transfer(State& state) { state(name, runs, active, errors); }
};

using LiveReply =
    std::variant<NoAnswer, Starting, Refusal, RunSample, NetworkMap, Steered, ProgramState, RunListing>;

/// One line of ASCII with a version, for a LiveRequest, ControlRequest or LiveReply.
template <class Message>
std::string to_line(Message message);
/// The reverse. An empty line is the first alternative. Throws if it is malformed or of another version.
template <class Message>
Message from_line(std::string_view line);

/// The reply for what has been thrown.
Refusal refusal_for(const std::exception& error);
/// The reverse: throws a Refusal, and returns any other reply.
LiveReply unless_refused(LiveReply reply);

}  // namespace litebed::runner
