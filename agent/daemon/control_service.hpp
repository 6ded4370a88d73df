#pragma once

#include "agent/daemon/file_replicator.hpp"
#include "agent/state/journal.hpp"

namespace litebed::agent {

/// Answers clients, and other agents that read files. Any agent can serve any client: what a client changes
/// is a record, which reaches the leader like all others. Asking twice does no harm.
class ControlService {
 public:
  ControlService(leader::ClusterNode& node, ControlTransport& switchboard, const FileStore& store,
                 const Journal& journal)
      : node_(node), switchboard_(switchboard), store_(store), journal_(journal) {}

  void serve(const ControlTransport::Incoming& request, Time now);
  /// Passes on a peer's answer to a read that a client asked for here.
  void relay(Envelope answer);
  /// Drops the uploads that their clients have given up.
  void tidy(Time now);

 private:
  struct Upload {
    std::unique_ptr<IncomingFile> arrival;
    Time heard_at;
  };

  /// Nothing if another agent answers.
  std::optional<Envelope> answer(const ControlTransport::Incoming& request, Time now);
  std::optional<Envelope> read(const ControlTransport::Incoming& request);
  void put(const Envelope& request, Time now);
  Fields submit(const Fields& request);
  void advance(const std::string& id, leader::JobRecord::Stage stage);
  void drain(const std::string& host, bool draining);
  [[nodiscard]] const leader::JobEntry& job(const std::string& id) const;

  leader::ClusterNode& node_;
  ControlTransport& switchboard_;
  const FileStore& store_;
  const Journal& journal_;
  std::map<std::string, Upload> uploads_;
};

}  // namespace litebed::agent
