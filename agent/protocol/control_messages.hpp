// The messages to and from an agent's control socket. A new one needs a struct, a place in one of the
// variants here, and a line in codec.cpp. A member called `bytes` travels in a frame of its own, outside the
// JSON.
#pragma once

#include "agent/protocol/agent_address.hpp"
#include "agent/protocol/status.hpp"
#include "leader/cluster_node.hpp"

namespace litebed::agent {

// Replies.

/// Can be the reply to any request.
struct Failure {
  enum class Cause : std::uint8_t { agent, user_input, missing_file };
  Cause cause = Cause::agent;
  std::string message;
};
struct Acknowledgement {};
struct HelloReply {
  /// See leader::ClusterNode::synchronized().
  bool synchronized = false;
};
struct NodeList {
  std::vector<NodeStatus> nodes;
};
struct JobList {
  /// Oldest first.
  std::vector<JobStatus> jobs;
};
struct JobDetails {
  JobStatus status;
  std::vector<std::string> notices;
  std::string archive_digest;
  /// See leader::JobRecord.
  std::vector<std::uint32_t> skipped{};
  /// Of the job's sweep, whether they are wanted or not.
  std::uint32_t all_runs = 0;
};
struct RunList {
  std::vector<RunStatus> runs;
};
struct FilePiece {
  /// Shorter than kPieceSize only at the end of the file.
  std::string bytes;
};
/// The line of a runner::LiveReply.
struct InstanceReply {
  std::string line;
};

struct SubmitReply {
  /// See leader::ClusterNode::secure_job().
  bool replicated = false;
};
struct ForgetReply {
  /// What the host, which is up, has yet to hand over. Empty once it is forgotten.
  std::string obstacle;
};

// A client's requests. Repeating one does no harm, so a client can retry at any agent.

struct Hello {
  using Reply = HelloReply;
};
struct ListNodes {
  using Reply = NodeList;
};
/// Has all hosts try these imports. Repeat it until none is untried.
struct SurveyPython {
  using Reply = leader::PythonSurvey;
  leader::PythonImports imports;
};
struct ListJobs {
  using Reply = JobList;
};
struct GetJob {
  using Reply = JobDetails;
  std::string job;
};
/// Asks for a page of the runs that have begun, from `first` on. An empty page is the last.
struct ListRuns {
  using Reply = RunList;
  std::string job;
  std::uint32_t first = 0;
};
/// A place in one of a job's files.
struct FilePosition {
  std::string job;
  std::string file;
  std::uint64_t offset = 0;
};
struct ReadFile {
  using Reply = FilePiece;
  FilePosition position;
  /// Selects among the hosts that have a copy, modulo their number.
  std::uint32_t copy = 0;
  /// The host to read from if the ledger lists no reachable copy, as for a log that is still being written.
  std::string fallback_host{};
};
/// A piece of a job's archive. Offset 0 starts the upload anew.
struct UploadPiece {
  using Reply = Acknowledgement;
  std::string job;
  std::uint64_t offset = 0;
  std::string bytes;
};
/// Follows the last UploadPiece, and is repeated until the reply says `replicated`.
struct SubmitJob {
  using Reply = SubmitReply;
  leader::JobRecord record;
  std::uint64_t archive_size = 0;
  std::string archive_digest;
};
struct CancelJob {
  using Reply = Acknowledgement;
  std::string job;
};
/// See leader::JobRecord::stopped.
struct StopJob {
  using Reply = Acknowledgement;
  std::string job;
};

/// Passes the line of a runner::LiveRequest to an instance.
struct AskInstance {
  using Reply = InstanceReply;
  std::string job;
  std::string host;
  leader::InstanceId instance = 0;
  std::string line;
};

struct RemoveJob {
  using Reply = Acknowledgement;
  std::string job;
};
struct DrainHost {
  using Reply = Acknowledgement;
  std::string host;
  bool draining = true;
};

/// Drains a host that is up, and is repeated until the reply names no obstacle.
struct ForgetHost {
  using Reply = ForgetReply;
  std::string host;
  /// Gives up the runs and files that only this host has.
  bool discard = false;
};

struct ClientRequest {
  using Body = std::variant<Hello, ListNodes, ListJobs, GetJob, ListRuns, ReadFile, UploadPiece, SubmitJob,
                            CancelJob, RemoveJob, DrainHost, ForgetHost, SurveyPython, StopJob, AskInstance>;
  /// The reply repeats it, so that the client can skip late replies to earlier requests.
  std::uint64_t number = 0;
  Body body;
};
struct ClientReply {
  using Body = std::variant<Failure, Acknowledgement, HelloReply, NodeList, JobList, JobDetails, RunList,
                            FilePiece, SubmitReply, ForgetReply, leader::PythonSurvey, InstanceReply>;
  std::uint64_t number = 0;
  Body body;
  /// See leader::ClusterNode::may_be_behind().
  bool may_be_behind = false;
};

// Between agents.

using ReadResult = std::variant<Failure, FilePiece>;

/// Asks for a piece of a file that the sender is replicating.
struct PieceRequest {
  FilePosition position;
};
struct PieceReply {
  FilePosition position;
  ReadResult body;
};
/// Identifies a client's request at the agent that received it.
struct ReturnAddress {
  /// ZeroMQ's routing id of the client's connection.
  std::vector<std::uint8_t> route;
  std::uint64_t number = 0;
};
/// A client's ReadFile, passed on to a host that has the file.
struct ForwardedRead {
  ReturnAddress client;
  FilePosition position;
};
struct ForwardedReply {
  ReturnAddress client;
  ReadResult body;
};

/// The same for an AskInstance.
struct ForwardedQuestion {
  ReturnAddress client;
  AskInstance question;
};

struct ForwardedAnswer {
  ReturnAddress client;
  InstanceReply answer;
};

struct PeerMessage {
  using Body =
      std::variant<leader::Heartbeat, leader::ElectionCall, leader::ElectionAnswer, leader::RecordBatch,
                   leader::SyncRequest, leader::JobAnnouncement, leader::JobReceipt, PieceRequest, PieceReply,
                   ForwardedRead, ForwardedReply, ForwardedQuestion, ForwardedAnswer>;
  AgentAddress from;
  Body body;
  /// A message that takes a detour names its destination on the way to the relay, and its origin from there
  /// on.
  std::string relay_to{};
  std::string relayed_for{};
};

using ControlMessage = std::variant<ClientRequest, ClientReply, PeerMessage>;

}  // namespace litebed::agent
