#pragma once

#include "agent/daemon/disk_pool.hpp"
#include "agent/protocol/control_messages.hpp"
#include "agent/state/file_store.hpp"

namespace litebed::agent {

/// The FileStore as the event loop uses it. Every call returns at once. The operations on one job's files
/// happen, and complete, in the order of the calls.
class AsyncFileStore {
 public:
  /// An IncomingFile that is written in the background. Destroying it discards the file, unless a commit has
  /// been asked for; completions are still called.
  class Incoming {
   public:
    /// With `needs_room`, the first piece fails if FileStore::is_full().
    Incoming(AsyncFileStore& files, const std::string& job, const std::string& file, bool needs_room = false)
        : files_(files),
          job_(job),
          needs_room_(needs_room),
          file_(std::make_shared<IncomingFile>(files.store_.path(job, file))) {}
    Incoming(const Incoming&) = delete;
    Incoming& operator=(const Incoming&) = delete;
    ~Incoming();

    /// Appends the piece. One that the file already has is ignored, and one that would leave a gap fails.
    void write(std::uint64_t offset, std::string piece, DiskPool::Completion completion);
    void commit(leader::FileCopy expected, DiskPool::Completion completion);

   private:
    AsyncFileStore& files_;
    std::string job_;
    bool needs_room_;
    std::shared_ptr<IncomingFile> file_;
  };

  /// `store` must outlive `pool`.
  AsyncFileStore(DiskPool& pool, const FileStore& store) : pool_(pool), store_(store) {}

  /// Gives what FileStore::read() returns or throws.
  void read(const FilePosition& position,
            std::function<void(const std::exception_ptr&, std::optional<std::string>)> completion);
  void remove(const std::string& job);
  /// Gives those of the copies that are not on the disk, or have the wrong size.
  void find_missing(std::vector<leader::FileCopy> copies,
                    std::function<void(const std::vector<leader::FileCopy>&)> completion);
  /// Completes after the job's earlier operations.
  void barrier(const std::string& job, DiskPool::Completion completion) {
    run(
        job, [] {}, std::move(completion));
  }

 private:
  void run(const std::string& job, std::function<void()> work, DiskPool::Completion completion = {}) {
    pool_.run("files of " + job, std::move(work), std::move(completion));
  }

  DiskPool& pool_;
  const FileStore& store_;
};

}  // namespace litebed::agent
