// The records of the ledger, which every agent holds. A record is replaced only by one with the same key and
// a higher rank(), so ledgers that have seen the same records are equal, in whatever order those arrived.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "leader/hosts/resources.hpp"

namespace litebed::leader {

/// A random number that serves as a unique id. Every write of a record gets its own, as `write_id`.
using RandomId = std::uint64_t;
/// Identifies a PartitionInstance.
using InstanceId = RandomId;

/// Describes one agent. Only that agent writes it.
struct MemberRecord {
  std::string name;
  std::string address;
  std::uint16_t port = 0;
  std::int32_t pid = 0;
  /// Equal for agents that share the same cores.
  std::string machine{};
  Resources capacity{};
  /// New each time the agent starts.
  RandomId incarnation = 0;
  std::uint64_t revision = 0;
  RandomId write_id = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, write_id); }
};

/// Whether the user has drained a host.
struct DrainRecord {
  std::string name;
  bool draining = false;
  std::uint64_t revision = 0;
  RandomId write_id = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, write_id); }
};

/// A submitted job. Its stage only advances, since the stage ranks first.
struct JobRecord {
  /// A job is unknown while only records of its runs or files have arrived.
  enum class Stage : std::uint8_t { unknown, submitted, cancelled, removed };

  std::string job;
  std::string name{};
  /// In seconds since 1970.
  double submitted = 0;
  std::uint32_t runs = 0;
  /// In rising order: runs whose results the user already has.
  std::vector<std::uint32_t> skipped{};
  /// Each run uses at least this many hosts.
  std::uint32_t spread = 0;
  Stage stage = Stage::unknown;
  /// Shown by `litebed jobs`: what the job waits for, or why its routers cannot move.
  std::string note{};
  /// The choices that were made for the user when the job was read.
  std::vector<std::string> notices{};
  std::uint64_t revision = 0;
  RandomId write_id = 0;

  [[nodiscard]] auto rank() const { return std::tuple(stage, revision, write_id); }
};

/// One partition of a run, assigned to one incarnation of an agent. A migration creates a further instance of
/// the same partition on another host.
struct PartitionInstance {
  InstanceId id = 0;
  std::string host;
  RandomId incarnation = 0;
  std::uint16_t partition = 0;
  Resources reserved{};
  /// Empty for the instances that an attempt starts with. For the target of a migration: by partition, the
  /// instance that owns it until the move.
  std::vector<InstanceId> prior_owners{};
};

/// The latest attempt at one run of a job. Only a leader writes it.
struct RunRecord {
  /// `lost` waits for another attempt. The last three are final.
  enum class State : std::uint8_t { running, lost, cancelled, failed, done };

  std::string job;
  std::uint32_t run = 0;
  std::uint32_t attempt = 0;
  /// Distinguishes attempts with the same number, which two leaders may have begun.
  RandomId attempt_id = 0;
  State state = State::running;
  /// First the initial instances, in the order of their partitions; then the targets of migrations.
  std::vector<PartitionInstance> instances{};
  /// Each router's partition. Cleared when the attempt ends.
  std::vector<std::uint16_t> placement{};
  std::vector<std::string> notices{};
  double planning_seconds = 0;
  std::string error{};
  /// Warnings that only the cluster can give.
  std::vector<std::string> remarks{};
  RandomId write_id = 0;

  [[nodiscard]] bool over() const { return state > State::lost; }
  /// By partition, the instance that the attempt began with.
  [[nodiscard]] std::vector<const PartitionInstance*> initial_instances() const {
    std::vector<const PartitionInstance*> initial;
    for (const PartitionInstance& instance : instances) {
      if (instance.prior_owners.empty()) initial.push_back(&instance);
    }
    return initial;
  }
  [[nodiscard]] auto rank() const {
    return std::tuple(over() ? state : State::running, attempt, attempt_id, state, instances.size(),
                      write_id);
  }
};

/// The state of a PartitionInstance, written by the agent that runs it.
struct InstanceReport {
  enum class State : std::uint8_t {
    listening,  ///< it runs, and accepts connections at `port`
    finished,
    moved,         ///< `successor` owns its partition now
    declined,      ///< the partition that it was to take over is pinned
    stopped,       ///< by its agent
    disconnected,  ///< from a peer, whose own report may say why
    lost,          ///< for a reason outside the job, such as a killed process
    failed,        ///< the job itself is at fault
  };

  std::string job;
  std::uint32_t run = 0;
  InstanceId instance = 0;
  State state = State::listening;
  std::uint16_t port = 0;
  InstanceId successor = 0;
  std::string cause{};
  /// The names of its log and output files.
  std::vector<std::string> files{};
  RandomId write_id = 0;

  [[nodiscard]] bool over() const { return state != State::listening; }
  [[nodiscard]] auto rank() const { return std::tuple(state, write_id); }
};

/// States that a host has one of a job's files on its disk, or has lost it if `held` is false.
struct FileCopy {
  std::string job;
  std::uint32_t run = 0;
  std::string file;
  std::uint64_t size = 0;
  std::string digest{};
  std::string host{};
  bool held = true;
  std::uint64_t revision = 0;
  RandomId write_id = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, write_id); }
};

inline constexpr const char* kArchiveFile = "job.tar.zst";

using Record = std::variant<MemberRecord, DrainRecord, JobRecord, RunRecord, InstanceReport, FileCopy>;

}  // namespace litebed::leader
