// The cluster's state as agents report it to clients. NodeStatus and JobStatus are also what `--json` prints.
#pragma once

#include <optional>

#include "leader/ledger/ledger.hpp"

namespace litebed::agent {

enum class NodeState : std::uint8_t { up, draining, down };
inline constexpr std::array kNodeStateNames{"up", "draining", "down"};
inline const char* name_of(NodeState state) { return kNodeStateNames[static_cast<std::size_t>(state)]; }

/// A row of `litebed nodes`.
struct NodeStatus {
  std::string name;
  std::int32_t pid = 0;
  bool leader = false;
  NodeState state = NodeState::down;
  std::string address;
  std::uint16_t port = 0;
  double cpu = 0;
  std::uint64_t memory_bytes = 0;
  double egress_bps = 0;
  double ingress_bps = 0;
  /// Unknown while the host is down.
  std::optional<double> load;
  bool disk_full = false;
  /// See leader::HostStatus.
  std::string fault;
  std::size_t partitions = 0;
  /// See leader::ClusterView.
  std::vector<std::string> unlisted_jobs{};
};

/// A row of `litebed jobs`.
struct JobStatus {
  std::string id;
  std::string name;
  leader::JobState state = leader::JobState::queued;
  /// The state is final and no run is open. A cancelled job ends only when its runs have stopped.
  bool ended = false;
  /// In seconds since 1970.
  double submitted = 0;
  std::size_t runs = 0;
  std::size_t runs_ended = 0;
  /// These two are among the runs that have ended.
  std::size_t runs_failed = 0;
  std::size_t runs_cancelled = 0;
  /// The completed fraction of each run that is under way, summed, as far as it is known.
  double progress = 0;
  /// The hosts that run its partitions now, sorted.
  std::vector<std::string> hosts;
  std::string note;
};

struct InstanceStatus {
  leader::InstanceId id = 0;
  std::string host;
  /// The digests of its files, by name. Empty until it has ended.
  std::map<std::string, std::string> files;
  /// Of those files together.
  std::uint64_t size = 0;
  /// See leader::InstanceReport.
  std::string log{};
};

/// The latest attempt at a run that has begun.
struct RunStatus {
  std::uint32_t run = 0;
  leader::RunRecord::State state = leader::RunRecord::State::running;
  /// The state is final.
  bool over = false;
  std::string error;
  std::vector<std::string> remarks;
  std::vector<InstanceStatus> instances;
  /// By partition, the instance that has it. Empty unless all have reported.
  std::vector<leader::InstanceId> owners{};
};

}  // namespace litebed::agent
