#pragma once

#include "agent/client/client.hpp"

namespace litebed::agent {

/// Downloads a job's files, and checks each against the ledger's digest. If a copy differs or cannot be read,
/// the next copy is tried.
class Downloader {
 public:
  /// Large files go to the folder `scratch`.
  Downloader(Client& client, std::string job, const Path& scratch)
      : client_(client), job_(std::move(job)), large_(scratch / "download") {}

  /// Asks for these runs' small files at once, which saves get() a round trip for each.
  void prefetch(std::span<const RunStatus> runs);
  /// The result is valid until the next call. Throws RequestFailed.
  Path get(const std::string& file, const std::string& digest);

 private:
  Path get_copy(const std::string& file, const std::string& digest, unsigned copy);

  Client& client_;
  std::string job_;
  /// By name.
  std::map<std::string, std::string> prefetched_;
  io::MemoryFiles memory_;
  Path small_ = memory_.path_of("download");
  Path large_;
};

}  // namespace litebed::agent
