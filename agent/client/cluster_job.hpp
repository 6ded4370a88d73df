#pragma once

#include "agent/client/client.hpp"
#include "runner/live/live_job.hpp"

namespace litebed::agent {

/// A job on a cluster. A run's processes are its instances, which any agent passes requests on to, so it
/// needs no other connection than the client's.
class ClusterJob final : public runner::LiveJob {
 public:
  ClusterJob(Client& client, std::string id) : client_(client), id_(std::move(id)) {}

  Overview overview() override;
  runner::LiveReply ask(std::size_t run, std::uint64_t process, runner::LiveRequest request) override;
  void stop() override { client_.ask(StopJob{id_}); }
  std::optional<results::RunResult> result_of(const Run& run) override;
  /// Downloads the results into a folder that lasts as long as this object.
  Path report() override;

 private:
  /// Null if the run does not have it.
  [[nodiscard]] const InstanceStatus* find_instance(std::size_t run, leader::InstanceId instance) const;

  Client& client_;
  std::string id_;
  /// Those that have begun, as of the last overview().
  std::map<std::size_t, RunStatus> runs_;
  std::optional<io::TemporaryFolder> fetched_;
};

}  // namespace litebed::agent
