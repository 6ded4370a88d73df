#pragma once

#include "agent/protocol/worker_messages.hpp"
#include "agent/state/file_store.hpp"
#include "agent/state/settings.hpp"

namespace litebed::agent {

/// What an instance needs to know of its host and its job.
struct InstanceContext {
  const AgentSettings& settings;
  const ClusterKey& key;
  /// Has the job's files.
  Path job_folder;
  /// Private to the instance, in the job's scratch folder. It is made when something is written to it.
  Path run_folder;
  Path log;
  /// The archive that `run_folder` is packed into.
  Path output;
  /// The metric of the job's jobs::Precision; empty if it has none.
  std::string repeats_until{};
};

/// Returns when the file is on the disk.
inline OutputFile sync_and_digest(const Path& file) {
  io::File(file, io::File::Mode::read).sync();
  return {file.filename(), std::filesystem::file_size(file), io::digest_of_file(file)};
}

}  // namespace litebed::agent
