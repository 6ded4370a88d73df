// An agent's disk, as its event loop uses it. Every call returns at once, and a completion is called later,
// on the loop. The simulated cluster has implementations of its own.
#pragma once

#include <exception>
#include <functional>
#include <memory>

#include "agent/protocol/control_messages.hpp"

namespace litebed::agent {

/// The argument is what the operation threw, or null.
using Completion = std::function<void(const std::exception_ptr&)>;

/// Stores the ledger's records, in order.
class RecordStorage {
 public:
  virtual ~RecordStorage() = default;

  /// Queues `callback` until the records of the next call to write(), and all earlier ones, are on the disk,
  /// or writing them has failed.
  virtual void after_next_write(std::function<void()> callback) = 0;
  /// Call it after every event, if only with no records, since that starts the next write.
  virtual void write(std::vector<leader::Record> records) = 0;
  /// Why the last write failed; empty if it did not.
  [[nodiscard]] virtual const std::string& error() const = 0;
};

/// Stores the jobs' files. The operations on one job's files happen, and complete, in the order of the calls.
class FileStorage {
 public:
  /// A file that arrives in pieces. Destroying it discards the file, unless a commit has been asked for;
  /// completions are still called.
  class Incoming {
   public:
    virtual ~Incoming() = default;
    /// Appends the piece. One that the file already has is ignored, and one that would leave a gap fails.
    virtual void write(std::uint64_t offset, std::string piece, Completion completion) = 0;
    /// Fails unless the file has the size and digest of `expected`.
    virtual void commit(leader::FileCopy expected, Completion completion) = 0;
  };

  virtual ~FileStorage() = default;

  /// With `needs_room`, the first piece fails if the disk is nearly full.
  virtual std::unique_ptr<Incoming> receive(const std::string& job, const std::string& file,
                                            bool needs_room) = 0;
  /// Gives up to kPieceSize bytes, or a Failure.
  virtual void read(const FilePosition& position, std::function<void(ReadResult)> completion) = 0;
  /// All of the job's files if `file` is empty.
  virtual void remove(const std::string& job, const std::string& file) = 0;
  /// Gives for each copy whether its file is there and intact. It is not ordered with the other operations.
  virtual void verify(std::vector<leader::FileCopy> copies,
                      std::function<void(const std::vector<bool>&)> completion) = 0;
};

}  // namespace litebed::agent
