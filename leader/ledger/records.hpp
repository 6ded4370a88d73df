// What the agents of a cluster all know. A record is replaced only by one of the same key and a higher
// rank, so ledgers that have seen the same records are equal, in whatever order they came.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "leader/hosts/resources.hpp"

namespace litebed::leader {

/// A random number that tells one thing from all others. Every write of a record has its own.
using RandomId = std::uint64_t;

/// An agent, as it describes itself.
struct MemberRecord {
  std::string name;
  std::string address;
  std::uint16_t port = 0;
  std::int32_t pid = 0;
  /// Agents that share their cores have the same one.
  std::string machine{};
  Resources capacity{};
  /// New each time the agent starts.
  RandomId incarnation = 0;
  std::uint64_t revision = 0;
  RandomId stamp = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, stamp); }
};

struct DrainRecord {
  std::string name;
  bool draining = false;
  std::uint64_t revision = 0;
  RandomId stamp = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, stamp); }
};

struct JobRecord {
  /// A job is unknown while only records of its runs have come.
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
  /// What it waits for, or what else the user should know now.
  std::string note{};
  /// The choices that were made for the user when the job was read.
  std::vector<std::string> notices{};
  std::uint64_t revision = 0;
  RandomId stamp = 0;

  [[nodiscard]] auto rank() const { return std::tuple(stage, revision, stamp); }
};

/// A partition's place on a host.
struct PartitionInstance {
  RandomId id = 0;
  std::string host;
  RandomId incarnation = 0;
  std::uint16_t partition = 0;
  Resources reserved{};
  /// Empty for the seats that an attempt starts with. A later one is to take its partition over, and these
  /// are the seats that have the partitions until then.
  std::vector<RandomId> joins{};
};

struct RunRecord {
  /// `lost` waits for another attempt. The last three are final.
  enum class State : std::uint8_t { running, lost, cancelled, failed, done };

  std::string job;
  std::uint32_t run = 0;
  std::uint32_t attempt = 0;
  /// Tells apart attempts of one number, which two leaders may have begun.
  RandomId token = 0;
  State state = State::running;
  std::vector<PartitionInstance> seats{};
  /// By router, while it runs.
  std::vector<std::uint16_t> placement{};
  std::vector<std::string> notices{};
  double planning_seconds = 0;
  std::string error{};
  /// Warnings that only the cluster can give.
  std::vector<std::string> remarks{};
  RandomId stamp = 0;

  [[nodiscard]] bool over() const { return state > State::lost; }
  [[nodiscard]] auto rank() const {
    return std::tuple(over() ? state : State::running, attempt, token, state, seats.size(), stamp);
  }
};

/// What a seat's agent reports.
struct InstanceReport {
  enum class State : std::uint8_t {
    listening,
    finished,
    moved,         ///< `successor` has its partition now
    declined,      ///< it was to take a partition over, but that is pinned
    stopped,       ///< it was told to
    disconnected,  ///< from a colleague, whose own report may say why
    lost,          ///< through no fault of the job's
    failed,
  };

  std::string job;
  std::uint32_t run = 0;
  RandomId seat = 0;
  State state = State::listening;
  std::uint16_t port = 0;
  RandomId successor = 0;
  std::string cause{};
  /// The names of the files that it has left.
  std::vector<std::string> files{};
  RandomId stamp = 0;

  [[nodiscard]] bool over() const { return state != State::listening; }
  [[nodiscard]] auto rank() const { return std::tuple(state, stamp); }
};

/// A host has one of a job's files on its disk, or has lost it.
struct FileCopy {
  std::string job;
  std::uint32_t run = 0;
  std::string file;
  std::uint64_t size = 0;
  std::string digest{};
  std::string host{};
  bool held = true;
  std::uint64_t revision = 0;
  RandomId stamp = 0;

  [[nodiscard]] auto rank() const { return std::tuple(revision, stamp); }
};

inline constexpr const char* kArchiveFile = "job.tar.zst";

using Record = std::variant<MemberRecord, DrainRecord, JobRecord, RunRecord, InstanceReport, FileCopy>;

}  // namespace litebed::leader
