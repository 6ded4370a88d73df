#pragma once

#include <map>
#include <optional>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::runner {

/// One of `count` processes that divide a sweep among them. `number` counts from 1.
struct Shard {
  std::size_t number = 1;
  std::size_t count = 1;

  /// Reads `I/N`, or throws an InputError.
  static Shard parse(const std::string& text);
};

/// How one shard coordinates with the others, through files in a sub-folder of the results that they share.
/// They may be on different hosts, and need not run at the same time.
///
/// While this object exists, no other process can be the same shard, or one of another count.
class ShardFiles {
 public:
  static constexpr const char* kFolder = ".shards";
  /// By run, why it failed.
  using Errors = std::map<std::size_t, std::string>;
  struct Outcome {
    /// The numbers of the shards that have not finished.
    std::vector<std::size_t> unfinished;
    /// Those of all other shards.
    Errors errors;
    /// The sum over all shards.
    std::size_t reused_runs = 0;
  };

  /// Marks the shard as not finished. It returns with the turn, as from take_turn().
  ShardFiles(const Path& results, Shard shard);

  [[nodiscard]] const Shard& shard() const { return shard_; }
  /// Waits until no other shard changes what they share, and keeps them from that until end_turn().
  void take_turn() const;
  void end_turn() const;

  /// These three need the turn.
  [[nodiscard]] bool is_another_running() const;
  /// Marks all shards as not finished, since the job has changed.
  void forget_finished() const;
  /// Marks the shard as finished.
  [[nodiscard]] Outcome finish(const Errors& own, std::size_t reused_runs) const;

 private:
  [[nodiscard]] Path file_of(std::size_t number, const char* extension) const;

  Path folder_;
  Shard shard_;
  std::optional<io::File> turn_;
  std::optional<io::File> own_lock_;
};

}  // namespace litebed::runner
