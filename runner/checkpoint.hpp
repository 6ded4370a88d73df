#pragma once

#include <map>

#include "io/system/digest.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::runner {

/// The state of a paused run, or of those of its partitions that one process has.
struct Checkpoint {
  srouter::Placement placement;
  /// By partition, what PartitionRun::save() returned. It is empty for a partition of another process.
  std::vector<std::string> partitions;
  /// What Steerer::save() returned.
  std::string steering{};
};

/// A run cannot go on from its checkpoint, and has to start afresh. The message says why.
class UnusableCheckpoint : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// The notice for a run that has started afresh for that reason.
std::string fresh_start_notice(const std::string& reason);

/// The checkpoint in a run's folder. It also has the length and digest of each file that the run has written
/// so far, so that those can be cut back to the same moment.
///
/// The file is a line with its format, a line with the digest of the rest, and then binary state. That state
/// has the layout of the program's own structs, so only the build that wrote a checkpoint accepts it.
class CheckpointFile {
 public:
  static constexpr const char* kName = "checkpoint";

  /// `run_identity` is the digest of the run's jobs::Provenance.
  CheckpointFile(Path run_folder, std::string run_identity)
      : folder_(std::move(run_folder)), run_identity_(std::move(run_identity)) {}

  /// That of the checkpoint in a run's folder; empty if there is none that this build can use.
  static std::string identity_in(const Path& run_folder);

  [[nodiscard]] bool exists() const { return std::filesystem::exists(folder_ / kName); }
  /// Replaces the last checkpoint atomically. Nothing may write to the folder meanwhile.
  void save(Checkpoint checkpoint);
  /// Reads the checkpoint, and cuts the folder's files back to it. Throws UnusableCheckpoint.
  Checkpoint restore();
  /// Takes the folder back to the run's start. Logs are emptied and not deleted, since they may be open.
  void start_afresh();
  void remove() const { std::filesystem::remove(folder_ / kName); }

 private:
  struct DigestedFile {
    std::uint64_t size = 0;
    io::Digest digest;
  };

  /// Extends the file's running digest up to `size` bytes, or to its end, and returns it.
  const DigestedFile& digest_up_to(const std::string& name, std::uint64_t size);
  /// Cuts the digested files back to their size, and drops all others but the checkpoint.
  void cut_back_files() const;

  Path folder_;
  std::string run_identity_;
  /// By name. The files only grow, so each byte is read once.
  std::map<std::string, DigestedFile> files_;
};

}  // namespace litebed::runner
