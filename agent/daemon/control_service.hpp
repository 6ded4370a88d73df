#pragma once

#include "agent/daemon/agent_core.hpp"
#include "agent/daemon/async_file_store.hpp"
#include "agent/daemon/control_transport.hpp"
#include "agent/daemon/journal_writer.hpp"
#include "agent/daemon/python_probe.hpp"

namespace litebed::agent {

/// Answers clients' requests. Any agent can serve any client: a change is a
/// ledger record, which reaches the leader like every other. Requests are idempotent.
///
/// A reply that confirms a change, or says that a job has ended, waits until the ledger is on the disk.
class ControlService {
 public:
  ControlService(leader::ClusterNode& node, AgentCore& core, ControlTransport& transport,
                 AsyncFileStore& files, JournalWriter& journal, PythonProbe& python)
      : node_(node), core_(core), transport_(transport), files_(files), journal_(journal), python_(python) {}

  void on_request(const ReturnAddress& client, ClientRequest::Body request, Time now);
  /// Takes a request that another agent has forwarded, or the reply to one.
  void on_peer_message(PeerMessage message);
  /// Drops the uploads that their clients have abandoned.
  void expire_uploads(Time now);

 private:
  struct Upload {
    std::unique_ptr<FileStorage::Incoming> archive;
    Time last_piece_at;
  };

  // Each sends its reply, now or later, or throws.
  void serve(const ReturnAddress& client, Hello request);
  void serve(const ReturnAddress& client, ListNodes request);
  void serve(const ReturnAddress& client, const SurveyPython& request);
  void serve(const ReturnAddress& client, ListJobs request);
  void serve(const ReturnAddress& client, const GetJob& request);
  void serve(const ReturnAddress& client, const ListRuns& request);
  void serve(const ReturnAddress& client, const ReadFile& request);
  void serve(const ReturnAddress& client, UploadPiece request);
  void serve(const ReturnAddress& client, const SubmitJob& request);
  void serve(const ReturnAddress& client, const CancelJob& request);
  void serve(const ReturnAddress& client, const StopJob& request);
  void serve(const ReturnAddress& client, const AskInstance& request);
  void serve(const ReturnAddress& client, const RemoveJob& request);
  void serve(const ReturnAddress& client, const DrainHost& request);
  void serve(const ReturnAddress& client, const ForgetHost& request);

  void report_replication(const ReturnAddress& client, const std::string& id);
  void reply(const ReturnAddress& client, ClientReply::Body body) {
    transport_.reply(client, std::move(body), node_.may_be_behind());
  }
  void reply_with(const ReturnAddress& client, ReadResult result);
  void reply_when_stored(const ReturnAddress& client, ClientReply::Body body);
  [[nodiscard]] Failure failure_from(const std::exception_ptr& error) const;
  [[nodiscard]] Failure own_failure(const std::string& cause) const;
  // These two throw an InputError if there is none.
  [[nodiscard]] const leader::MemberRecord& member(const std::string& host) const;
  [[nodiscard]] const leader::JobEntry& job(const std::string& id) const;

  leader::ClusterNode& node_;
  AgentCore& core_;
  ControlTransport& transport_;
  AsyncFileStore& files_;
  JournalWriter& journal_;
  PythonProbe& python_;
  std::map<std::string, Upload> uploads_;
  /// When the request that is being served arrived.
  Time now_{};
};

}  // namespace litebed::agent
