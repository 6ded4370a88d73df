// The records of the ledger, which every agent holds. A record is replaced only by one with the same key and
// a higher rank(), so ledgers that have seen the same records are equal, in whatever order those arrived.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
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

/// What a host's Python has to be able to import for a job: modules, separated by blanks. It is empty for a
/// job without plugins in Python.
using PythonImports = std::string;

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
  /// New each time `deploy` adds the host to the cluster.
  RandomId enrollment = 0;
  /// The latest incarnations that were asked to stop, as for an upgrade.
  std::vector<RandomId> retired{};
  std::uint64_t revision = 0;
  RandomId write_id = 0;

  [[nodiscard]] bool has_retired(RandomId one) const {
    return std::count(retired.begin(), retired.end(), one) > 0;
  }
  [[nodiscard]] auto rank() const { return std::tuple(revision, write_id); }
};

/// Whether the user has drained a host, or has taken it out of the cluster.
struct DrainRecord {
  std::string name;
  bool draining = false;
  std::uint64_t revision = 0;
  /// The enrollment that has ended. The host is a member again when it has another.
  std::optional<RandomId> forgotten{};
  RandomId write_id = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, write_id); }
};

/// See jobs::Precision. Each sweep point has `most` consecutive run numbers.
struct RepeatRule {
  double within = 0;
  std::uint32_t least = 0;
  std::uint32_t most = 0;
  /// By run, the metric's value in those of the job's skipped runs that have one.
  std::map<std::uint32_t, double> known{};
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
  /// With it, only as many of the runs are wanted as it takes.
  std::optional<RepeatRule> repeat_until_narrow{};
  PythonImports python{};
  /// The user wants the runs under way to end now, with their results, and no others to begin.
  bool stopped = false;
  std::uint64_t revision = 0;
  RandomId write_id = 0;

  [[nodiscard]] auto rank() const { return std::tuple(stage, stopped, revision, write_id); }
};

/// One partition of a run, assigned to one incarnation of an agent. A migration creates a further instance of
/// the same partition on another host.
struct PartitionInstance {
  InstanceId id = 0;
  std::string host;
  RandomId incarnation = 0;
  /// The target of a migration owns another one instead if that ends as a PartitionSplit.
  std::uint16_t partition = 0;
  Resources reserved{};
  /// Empty for the instances that an attempt starts with. For the target of a migration: by partition, the
  /// instance that owns it until the move.
  std::vector<InstanceId> prior_owners{};
  /// For the target of a migration: how many instances the attempt had before it.
  std::uint32_t sequence = 0;
};

/// The checkpoint that an attempt goes on from.
struct Resumption {
  /// Rises from one checkpoint of a run to the next.
  std::uint32_t checkpoint = 0;
  /// By partition: the files of the instances that it has moved away from, in order, and then its checkpoint.
  std::vector<std::vector<std::string>> files;
};

/// One attempt at one run of a job. Only a leader writes it. The ledger keeps every attempt, since one that
/// seemed lost may yet finish first. The run's state is that of its attempt with the highest rank.
struct RunRecord {
  /// The last three are final. Whether an attempt is lost follows from other records and from which hosts are
  /// up, so `lost` occurs only in ledgers of version 0.1.
  enum class State : std::uint8_t { running, lost, cancelled, failed, done };

  std::string job;
  std::uint32_t run = 0;
  std::uint32_t attempt = 0;
  /// Distinguishes attempts with the same number, which two leaders may have begun.
  RandomId attempt_id = 0;
  State state = State::running;
  /// First the initial instances, in the order of their partitions; then the targets of migrations. Two
  /// leaders may each add one, so versions of an attempt merge to the union of their instances.
  std::vector<PartitionInstance> instances{};
  /// Each router's partition at the start. Cleared when the attempt ends.
  std::vector<std::uint16_t> placement{};
  std::vector<std::string> notices{};
  double planning_seconds = 0;
  std::string error{};
  /// Warnings that only the cluster can give.
  std::vector<std::string> remarks{};
  std::optional<Resumption> resumes{};
  /// Once it is done: see InstanceReport::value.
  std::optional<double> value{};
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
  /// Of two attempts that are done, which takes two leaders, the earlier one is the result.
  [[nodiscard]] auto rank() const {
    const std::int64_t order = state == State::done ? -std::int64_t{attempt} : attempt;
    return std::tuple(over() ? state : State::running, order, attempt_id, state, write_id);
  }
};

/// A migration of all routers of a partition but its pinned ones. They form a new last partition.
struct PartitionSplit {
  InstanceId successor = 0;
  std::vector<std::uint32_t> staying;
  /// Why those are pinned.
  std::string reason;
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
    unstarted,     ///< its host could not start it
    unrestored,    ///< its checkpoint is of no use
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
  std::optional<PartitionSplit> split{};
  /// From partition 0 of a job with a RepeatRule: the run's value of the rule's metric.
  std::optional<double> value{};
  /// A log of a few lines stands here, since a file of its own would cost a short run more than the run
  /// itself.
  std::string log{};
  RandomId write_id = 0;

  [[nodiscard]] bool over() const { return state != State::listening; }
  [[nodiscard]] auto rank() const { return std::tuple(state, split.has_value(), write_id); }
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
inline constexpr std::string_view kCheckpointSuffix = ".checkpoint";

/// An archive of one partition's checkpoint, with all that the instance had written until then.
inline std::string checkpoint_file(InstanceId instance, std::uint32_t number) {
  return std::to_string(instance) + "." + std::to_string(number) + std::string(kCheckpointSuffix);
}

using Record = std::variant<MemberRecord, DrainRecord, JobRecord, RunRecord, InstanceReport, FileCopy>;

}  // namespace litebed::leader
