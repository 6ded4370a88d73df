#pragma once

#include "agent/client/client.hpp"
#include "agent/watch/page_server.hpp"
#include "agent/watch/run_panel.hpp"

namespace litebed::agent {

/// Answers the requests of the live page. It asks the cluster and the runs only when a page asks it.
///
/// - GET /state has the cluster, a job and one of its runs, as JSON. GET /report has an ended job's report.
/// - POST /steer takes the words of `litebed steer` as a JSON list. POST /stop stops the job.
///
/// The query's `job` and `run` say which. A failure is a text with status 400 if it is the user's, and else
/// 502.
class Dashboard {
 public:
  /// For the cluster. The page opens with this job, unless that is empty.
  Dashboard(Client& cluster, std::string job) : cluster_(&cluster), first_job_(std::move(job)) {}
  /// For one job on this machine.
  explicit Dashboard(runner::LiveJob& local) : local_(&local) {}

  /// The whole page, with its style and script.
  static std::string page();
  PageResponse answer(const PageRequest& request);

 private:
  using Query = std::map<std::string, std::string>;

  /// Null if the query names none.
  runner::LiveJob* job_of(Query& query);
  Json describe(Query& query);
  Json describe_run(runner::LiveJob& job, const runner::LiveJob::Overview& overview, Query& query);
  PageResponse act(const PageRequest& request, Query& query);

  Client* cluster_ = nullptr;
  runner::LiveJob* local_ = nullptr;
  std::string first_job_;
  std::map<std::string, std::unique_ptr<runner::LiveJob>> jobs_;
  /// By the job, the run and the center, which is also the key of a map.
  std::map<std::string, RunPanel> panels_;
};

}  // namespace litebed::agent
