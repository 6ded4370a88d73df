#pragma once

#include <atomic>

#include "agent/daemon/disk_pool.hpp"
#include "leader/cluster_node.hpp"

namespace litebed::agent {

/// Finds out whether this host can run a job's plugins in Python, by having a child process import what they
/// import. It tries only what the cluster wants to know, and forgets the answer when that is no longer
/// wanted. So no job goes by a stale answer, and a cluster without such jobs never starts Python.
class PythonProbe {
 public:
  /// `on_change` is called on the loop after each answer.
  PythonProbe(boost::asio::io_context& loop, std::function<void()> on_change)
      : pool_(loop, 1, std::move(on_change)) {}
  ~PythonProbe() { is_ending_ = true; }

  /// A client of this agent wants all hosts to try these. That lapses unless it asks again.
  void ask(const leader::PythonImports& imports, Time now) { asked_at_[imports] = now; }
  /// Starts the trials that are due, and puts the questions and the answers into `status`.
  void update(const leader::ClusterNode& node, leader::HostStatus& status, Time now);

 private:
  struct Trial {
    bool is_under_way = false;
    Time begun_at = -kNever / 2;
    /// Empty until the first has ended; then why it failed, or an empty text.
    std::optional<std::string> fault{};
  };

  void begin(const leader::PythonImports& imports, Trial& trial, Time now);

  std::map<leader::PythonImports, Time> asked_at_;
  std::map<leader::PythonImports, Trial> trials_;
  std::atomic<bool> is_ending_ = false;
  DiskPool pool_;
};

}  // namespace litebed::agent
