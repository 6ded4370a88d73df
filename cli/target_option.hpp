#pragma once

#include "agent/client/cluster_job.hpp"
#include "cli/connection.hpp"
#include "io/text/strings.hpp"
#include "runner/live/local_job.hpp"

namespace litebed::cli {

/// The TARGET of the commands for a job under way: the results folder of a `run`, or a job's id on the
/// cluster.
class TargetOption {
 public:
  static constexpr const char* kHelp = "The results folder of a `run`, or a job's id on the cluster";

  Option option() { return {"TARGET", &name, kHelp}; }
  [[nodiscard]] bool is_local() const { return std::filesystem::is_directory(name); }

  runner::LiveJob& open() {
    io::catch_interruptions();
    if (is_local()) return *(job_ = std::make_unique<runner::LocalJob>(name));
    if (name.find('/') != std::string::npos || !deploy::Cluster::load())
      throw InputError("there is no results folder " + io::in_quotes(name) +
                       ", and no such job on a cluster");
    open_cluster();
    return *(job_ = std::make_unique<agent::ClusterJob>(*client_, name));
  }

  void open_cluster() { client_ = connect(); }
  /// What those two have opened.
  runner::LiveJob& job() { return *job_; }
  agent::Client& client() { return *client_; }

  std::string name;

 private:
  std::unique_ptr<agent::Client> client_;
  std::unique_ptr<runner::LiveJob> job_;
};

}  // namespace litebed::cli
