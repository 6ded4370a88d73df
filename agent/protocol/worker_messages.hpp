// The messages between an agent and a job's worker, and between the worker and its forks. Each is a line of
// JSON on a socket pair. Both ends are the same program, so there is no version.
#pragma once

#include "leader/ledger/records.hpp"
#include "leader/plan.hpp"

namespace litebed::agent {

/// An instance of the same run, as far as the ledger knows it.
struct Peer {
  leader::InstanceId instance = 0;
  std::string host;
  std::string address;
  /// 0 until it listens.
  std::uint16_t port = 0;
  bool ended = false;
  /// Its host does not have the job's archive yet.
  bool copying = false;

  friend bool operator==(const Peer&, const Peer&) = default;
};

/// All instances of a run, in the order of its record. Of two instances, the later one listens and the
/// earlier one connects, so a run with one partition takes no port.
using PeerList = std::vector<Peer>;

/// The first request to a worker. It answers WorkerReady, or else ArchiveDamaged or HostFault, and exits.
struct CheckArchive {
  std::string digest;
};
/// The arguments of results::Layout::split().
struct EarlierSplit {
  std::uint16_t partition = 0;
  std::vector<std::uint32_t> staying;
};
struct StartInstance {
  leader::InstanceId instance = 0;
  leader::RunRecord run;
  PeerList peers;
  /// For the target of a migration: how the run's placement has changed, in order.
  std::vector<EarlierSplit> splits;
  /// The machine has more instances than cores.
  bool oversubscribed = false;
};
struct UpdatePeers {
  leader::InstanceId instance = 0;
  PeerList peers;
};
/// Ends an instance, which then reports its log.
struct StopInstance {
  leader::InstanceId instance = 0;
};
/// Ends an instance and deletes its files, with no report.
struct DiscardInstance {
  leader::InstanceId instance = 0;
};

/// Has the instance's run end now, with its results. It is for the owner of partition 0, now or later.
struct FinishInstance {
  leader::InstanceId instance = 0;
};

/// The line of a runner::LiveRequest. A LiveAnswer with the same ticket follows.
struct LiveQuestion {
  leader::InstanceId instance = 0;
  std::uint64_t ticket = 0;
  std::string line;
};

using WorkerRequest = std::variant<CheckArchive, leader::PlanRequest, StartInstance, UpdatePeers,
                                   StopInstance, DiscardInstance, FinishInstance, LiveQuestion>;

/// A log or an archive that an instance has written, and that is on the disk.
struct OutputFile {
  std::string file;
  std::uint64_t size = 0;
  std::string digest;
};

struct InstanceResult {
  leader::InstanceReport::State state = leader::InstanceReport::State::failed;
  std::string cause{};
  leader::InstanceId successor = 0;
  std::vector<OutputFile> files{};
  std::optional<double> value{};
  std::string log{};
};

struct WorkerReady {};
/// The worker cannot work on this host, whatever the job.
struct HostFault {
  std::string cause;
};
struct ArchiveDamaged {};
/// Answers one leader::PlanRequest.
struct PlansReady {
  std::vector<leader::Plan> plans;
};
struct InstanceStarted {
  leader::InstanceId instance = 0;
  std::int32_t pid = 0;
};
struct InstanceListening {
  leader::InstanceId instance = 0;
  std::uint16_t port = 0;
};
struct InstanceProgress {
  leader::InstanceId instance = 0;
  /// Of the run's forecast length; 0 if that is unknown.
  double share = 0;
  /// It lags behind the real clock.
  bool late = false;
};
struct InstanceCheckpoint {
  leader::InstanceId instance = 0;
  OutputFile file;
};
struct InstanceSplit {
  leader::InstanceId instance = 0;
  leader::PartitionSplit split;
};
struct InstanceEnded {
  leader::InstanceId instance = 0;
  InstanceResult result;
};

struct LiveAnswer {
  std::uint64_t ticket = 0;
  std::string line;
};

using WorkerEvent =
    std::variant<WorkerReady, HostFault, ArchiveDamaged, PlansReady, InstanceStarted, InstanceListening,
                 InstanceProgress, InstanceCheckpoint, InstanceSplit, InstanceEnded, LiveAnswer>;

}  // namespace litebed::agent
