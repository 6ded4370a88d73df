// The messages between an agent and a job's worker, and between the worker and its forks. Each is a line of
// JSON on a socket pair. Both ends are the same program, so there is no version.
#pragma once

#include "leader/scheduler.hpp"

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

/// The first request to a worker. If the archive has another digest, the worker reports that and exits.
struct CheckArchive {
  std::string digest;
};
struct StartInstance {
  leader::InstanceId instance = 0;
  leader::RunRecord run;
  PeerList peers;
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

using WorkerRequest = std::variant<CheckArchive, leader::PlanRequest, StartInstance, UpdatePeers,
                                   StopInstance, DiscardInstance>;

/// A log or an output archive that an instance has written, and that is on the disk.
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
/// Whether the instance lags behind the real clock.
struct InstanceLateness {
  leader::InstanceId instance = 0;
  bool late = false;
};
struct InstanceEnded {
  leader::InstanceId instance = 0;
  InstanceResult result;
};

using WorkerEvent = std::variant<ArchiveDamaged, PlansReady, InstanceStarted, InstanceListening,
                                 InstanceLateness, InstanceEnded>;

}  // namespace litebed::agent
