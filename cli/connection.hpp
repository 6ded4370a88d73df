// What the commands that talk to the cluster share.
#pragma once

#include "agent/client/monitoring.hpp"
#include "agent/protocol/codec.hpp"
#include "cli/command.hpp"
#include "cli/progress_bar.hpp"
#include "cli/terminal.hpp"
#include "deploy/cluster.hpp"
#include "io/system/interruption.hpp"
#include "io/text/json.hpp"

namespace litebed::cli {

inline std::unique_ptr<agent::Client> connect() {
  io::catch_interruptions();
  return deploy::Cluster::require().connect(notice);
}

inline void print_json(const Json& document) { print(io::json_text(document, 2)); }

inline void warn_of_unlisted_jobs(const std::vector<agent::NodeStatus>& nodes) {
  if (const std::string text = agent::describe_unlisted_jobs(nodes); !text.empty())
    print_message("warning", text);
}

/// Shows the job's progress until it has ended.
inline agent::JobStatus wait_for_job(agent::Client& client, const std::string& id) {
  ProgressBar progress;
  return agent::follow_job(client, id, true, notice, {}, [&](const agent::JobStatus& job) {
    if (!job.ended) progress.show(job.runs, job.runs_ended, job.progress);
  });
}

/// Prints how a job has ended, and returns the exit status for that.
inline Status report_job_end(const agent::JobStatus& job) {
  print_message("job " + job.id, name_of(job.state) + (job.note.empty() ? "" : ": " + job.note));
  return job.state == leader::JobState::done ? kDone : kFailed;
}

}  // namespace litebed::cli
