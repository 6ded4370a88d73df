#pragma once

#include "agent/daemon/disk_pool.hpp"
#include "agent/state/file_store.hpp"

namespace litebed::agent {

/// The FileStorage of a real agent: it calls a FileStore on the threads of a DiskPool.
class AsyncFileStore final : public FileStorage {
 public:
  /// `store` must outlive `pool`. Failures name the host.
  AsyncFileStore(DiskPool& pool, const FileStore& store, std::string host)
      : pool_(pool),
        store_(store),
        host_(std::move(host)),
        verifier_(std::make_shared<CopyVerifier>(store)) {}

  std::unique_ptr<Incoming> receive(const std::string& job, const std::string& file,
                                    bool needs_room) override;
  void read(const FilePosition& position, std::function<void(ReadResult)> completion) override;
  void remove(const std::string& job, const std::string& file) override;
  void verify(std::vector<leader::FileCopy> copies,
              std::function<void(const std::vector<bool>&)> completion) override;
  /// Completes after the job's earlier operations.
  void barrier(const std::string& job, Completion completion) {
    run(
        job, [] {}, std::move(completion));
  }

 private:
  class IncomingOnPool;

  void run(const std::string& job, std::function<void()> work, Completion completion = {}) {
    pool_.run("files of " + job, std::move(work), std::move(completion));
  }

  DiskPool& pool_;
  const FileStore& store_;
  std::string host_;
  std::shared_ptr<CopyVerifier> verifier_;
};

}  // namespace litebed::agent
