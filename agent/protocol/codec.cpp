#include "agent/protocol/codec.hpp"

#include "agent/protocol/control_messages.hpp"
#include "agent/protocol/job_files.hpp"
#include "agent/protocol/sorted_json.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "jobs/spec/sweep.hpp"

namespace litebed {

// Ledger records are stored in this form, so their kinds, keys and states never change.

template <>
struct JsonForm<leader::Resources> {
  static void list_keys(auto& keys, auto& amounts) {
    for (const leader::Resource resource : leader::kResources)
      keys.required(leader::kResourceNames[resource], amounts[resource]);
  }
};

LITEBED_JSON_ENUM(leader::JobRecord::Stage, {"unknown", "submitted", "cancelled", "removed"})
LITEBED_JSON_ENUM(leader::RunRecord::State, {"running", "lost", "cancelled", "failed", "done"})
LITEBED_JSON_ENUM(leader::InstanceReport::State,
                  {"listening", "finished", "moved", "declined", "stopped", "disconnected", "lost",
                   "unstarted", "unrestored", "failed"})

LITEBED_JSON_KEY(leader::MemberRecord::write_id, "stamp")
LITEBED_JSON_KEY(leader::DrainRecord::write_id, "stamp")
LITEBED_JSON_KEY(leader::JobRecord::write_id, "stamp")
LITEBED_JSON_KEY(leader::RunRecord::write_id, "stamp")
LITEBED_JSON_KEY(leader::InstanceReport::write_id, "stamp")
LITEBED_JSON_KEY(leader::FileCopy::write_id, "stamp")
LITEBED_JSON_KEY(leader::PartitionInstance::prior_owners, "joins")
LITEBED_JSON_KEY(leader::RunRecord::attempt_id, "token")
LITEBED_JSON_KEY(leader::RunRecord::instances, "seats")
LITEBED_JSON_KEY(leader::InstanceReport::instance, "seat")

LITEBED_JSON_GROWN_FORM(leader::RepeatRule, "", (known), within, least, most)
LITEBED_JSON_FORM(leader::Resumption, "", checkpoint, files)
LITEBED_JSON_FORM(leader::PartitionSplit, "", successor, staying, reason)
LITEBED_JSON_GROWN_FORM(leader::MemberRecord, "member", (enrollment, retired), name, address, port, pid,
                        machine, capacity, incarnation, revision, write_id)
LITEBED_JSON_GROWN_FORM(leader::DrainRecord, "drain", (forgotten), name, draining, revision, write_id)
LITEBED_JSON_GROWN_FORM(leader::JobRecord, "job", (repeat_until_narrow, python, stopped), job, name,
                        submitted, runs, skipped, spread, stage, note, notices, revision, write_id)
LITEBED_JSON_GROWN_FORM(leader::PartitionInstance, "", (sequence), id, host, incarnation, partition, reserved,
                        prior_owners)
LITEBED_JSON_GROWN_FORM(leader::RunRecord, "run", (resumes, value), job, run, attempt, attempt_id, state,
                        instances, placement, notices, planning_seconds, error, remarks, write_id)
LITEBED_JSON_GROWN_FORM(leader::InstanceReport, "report", (split, value, log), job, run, instance, state,
                        port, successor, cause, files, write_id)
LITEBED_JSON_FORM(leader::FileCopy, "copy", job, run, file, size, digest, host, held, revision, write_id)

template <>
void check_decoded(const leader::JobRecord& value) {
  agent::checked_name(value.job);
  if (value.runs > jobs::Sweep::kMostRuns ||
      (value.repeat_until_narrow && value.repeat_until_narrow->most == 0))
    throw std::runtime_error("a job's number of runs is out of its range");
}

template <>
void check_decoded(const leader::InstanceReport& value) {
  agent::checked_name(value.job);
}

template <>
void check_decoded(const leader::FileCopy& value) {
  agent::checked_name(value.job);
  agent::checked_name(value.file);
}

/// Readers of a run index its instances by partition.
template <>
void check_decoded(const leader::RunRecord& value) {
  agent::checked_name(value.job);
  std::size_t partitions = 0;
  for (const leader::PartitionInstance& instance : value.instances) {
    const bool in_order = instance.prior_owners.empty() ? instance.partition == partitions++
                                                        : instance.partition < instance.prior_owners.size() &&
                                                              instance.prior_owners.size() >= partitions;
    if (!in_order) throw std::runtime_error("a run's seats are out of order");
  }
  if (value.state == leader::RunRecord::State::running && partitions == 0)
    throw std::runtime_error("a run has no seats");
  if (!value.resumes) return;
  const auto& files = value.resumes->files;
  if (files.size() != partitions ||
      std::any_of(files.begin(), files.end(), [](const auto& part) { return part.empty(); }))
    throw std::runtime_error("a run's checkpoint does not match its seats");
}

// `--json` prints these, so they may only gain keys.

LITEBED_JSON_ENUM(agent::NodeState, (agent::kNodeStateNames))
LITEBED_JSON_ENUM(leader::JobState, (leader::kJobStateNames))
LITEBED_JSON_GROWN_FORM(agent::NodeStatus, "", (unlisted_jobs), name, pid, leader, state, address, port, cpu,
                        memory_bytes, egress_bps, ingress_bps, load, disk_full, fault, partitions)
LITEBED_JSON_GROWN_FORM(agent::JobStatus, "", (runs_cancelled), id, name, state, ended, submitted, runs,
                        runs_ended, runs_failed, progress, hosts, note)

// Control messages. Raise kProtocol when one changes.

LITEBED_JSON_ENUM(agent::Failure::Cause, {"agent", "user_input", "missing_file"})
LITEBED_JSON_FORM(agent::InstanceStatus, "", id, host, files, size, log)
LITEBED_JSON_GROWN_FORM(agent::RunStatus, "", (owners), run, state, over, error, remarks, instances)
LITEBED_JSON_FORM(agent::FilePosition, "", job, file, offset)
LITEBED_JSON_FORM(agent::ReturnAddress, "", route, number)
LITEBED_JSON_GROWN_FORM(leader::HostStatus, "", (unlisted_jobs, python_asked, python_faults), load, disk_full,
                        fault, set_aside, late_instances, progress, cut_off_from)
LITEBED_JSON_FORM(leader::PythonSurvey, "python_survey", fitting, faults, untried)

LITEBED_JSON_FORM(agent::ClientRequest, "request", number, body)
LITEBED_JSON_FORM(agent::Hello, "hello")
LITEBED_JSON_FORM(agent::ListNodes, "list_nodes")
LITEBED_JSON_FORM(agent::SurveyPython, "survey_python", imports)
LITEBED_JSON_FORM(agent::ListJobs, "list_jobs")
LITEBED_JSON_FORM(agent::GetJob, "get_job", job)
LITEBED_JSON_FORM(agent::ListRuns, "list_runs", job, first)
LITEBED_JSON_FORM(agent::ReadFile, "read_file", position, copy, fallback_host)
LITEBED_JSON_FORM(agent::UploadPiece, "upload_piece", job, offset)
LITEBED_JSON_FORM(agent::SubmitJob, "submit_job", record, archive_size, archive_digest)
LITEBED_JSON_FORM(agent::CancelJob, "cancel_job", job)
LITEBED_JSON_FORM(agent::StopJob, "stop_job", job)
LITEBED_JSON_FORM(agent::AskInstance, "ask_instance", job, host, instance, line)
LITEBED_JSON_FORM(agent::RemoveJob, "remove_job", job)
LITEBED_JSON_FORM(agent::DrainHost, "drain_host", host, draining)
LITEBED_JSON_FORM(agent::ForgetHost, "forget_host", host, discard)

LITEBED_JSON_FORM(agent::ClientReply, "reply", number, may_be_behind, body)
LITEBED_JSON_FORM(agent::Failure, "failure", cause, message)
LITEBED_JSON_FORM(agent::Acknowledgement, "acknowledgement")
LITEBED_JSON_FORM(agent::HelloReply, "hello_reply", synchronized)
LITEBED_JSON_FORM(agent::NodeList, "node_list", nodes)
LITEBED_JSON_FORM(agent::JobList, "job_list", jobs)
LITEBED_JSON_GROWN_FORM(agent::JobDetails, "job_details", (skipped, all_runs), status, notices,
                        archive_digest)
LITEBED_JSON_FORM(agent::RunList, "run_list", runs)
LITEBED_JSON_FORM(agent::FilePiece, "file_piece")
LITEBED_JSON_FORM(agent::InstanceReply, "instance_reply", line)
LITEBED_JSON_FORM(agent::SubmitReply, "submit_reply", replicated)
LITEBED_JSON_FORM(agent::ForgetReply, "forget_reply", obstacle)

LITEBED_JSON_FORM(agent::PeerMessage, "peer", from, relayed_for, relay_to, body)
LITEBED_JSON_ENUM(leader::Fitness, {"in_minority", "faulty", "lacks_python", "sound"})
LITEBED_JSON_FORM(leader::Heartbeat, "heartbeat", incarnation, number, fitness, leads, digest, status,
                  unheard, silent)
LITEBED_JSON_FORM(leader::ElectionCall, "election_call")
LITEBED_JSON_FORM(leader::ElectionAnswer, "election_answer")
LITEBED_JSON_FORM(leader::RecordBatch, "record_batch", records)
LITEBED_JSON_FORM(leader::SyncRequest, "sync_request", digests)
LITEBED_JSON_FORM(leader::JobAnnouncement, "job_announcement", record)
LITEBED_JSON_FORM(leader::JobReceipt, "job_receipt", job)
LITEBED_JSON_FORM(agent::PieceRequest, "piece_request", position)
LITEBED_JSON_FORM(agent::PieceReply, "piece_reply", position, body)
LITEBED_JSON_FORM(agent::ForwardedRead, "forwarded_read", client, position)
LITEBED_JSON_FORM(agent::ForwardedReply, "forwarded_reply", client, body)
LITEBED_JSON_FORM(agent::ForwardedQuestion, "forwarded_question", client, question)
LITEBED_JSON_FORM(agent::ForwardedAnswer, "forwarded_answer", client, answer)

// Workers' messages.

LITEBED_JSON_ENUM(leader::Plan::Verdict, {"placed", "portable", "waits", "refused", "postponed"})
LITEBED_JSON_FORM(leader::Host, "", name, capacity, free, load, cut_off_from)
LITEBED_JSON_FORM(leader::Plan, "", run, verdict, reason, hosts, reserved, placement, notices, seconds,
                  least_cores, is_brief)
LITEBED_JSON_FORM(agent::Peer, "", instance, host, address, port, ended, copying)
LITEBED_JSON_FORM(agent::EarlierSplit, "", partition, staying)
LITEBED_JSON_FORM(agent::OutputFile, "", file, size, digest)
LITEBED_JSON_FORM(agent::InstanceResult, "", state, cause, successor, files, value, log)

LITEBED_JSON_FORM(agent::CheckArchive, "check_archive", digest)
LITEBED_JSON_FORM(leader::PlanRequest, "plan_request", job, runs, spread, usable, claimable, all)
LITEBED_JSON_FORM(agent::StartInstance, "start_instance", instance, run, peers, splits, oversubscribed)
LITEBED_JSON_FORM(agent::UpdatePeers, "update_peers", instance, peers)
LITEBED_JSON_FORM(agent::StopInstance, "stop_instance", instance)
LITEBED_JSON_FORM(agent::DiscardInstance, "discard_instance", instance)

LITEBED_JSON_FORM(agent::FinishInstance, "finish_instance", instance)
LITEBED_JSON_FORM(agent::LiveQuestion, "live_question", instance, ticket, line)
LITEBED_JSON_FORM(agent::LiveAnswer, "live_answer", ticket, line)
LITEBED_JSON_FORM(agent::WorkerReady, "worker_ready")
LITEBED_JSON_FORM(agent::HostFault, "host_fault", cause)
LITEBED_JSON_FORM(agent::ArchiveDamaged, "archive_damaged")
LITEBED_JSON_FORM(agent::PlansReady, "plans_ready", plans)
LITEBED_JSON_FORM(agent::InstanceStarted, "instance_started", instance, pid)
LITEBED_JSON_FORM(agent::InstanceListening, "instance_listening", instance, port)
LITEBED_JSON_FORM(agent::InstanceProgress, "instance_progress", instance, share, late)
LITEBED_JSON_FORM(agent::InstanceCheckpoint, "instance_checkpoint", instance, file)
LITEBED_JSON_FORM(agent::InstanceSplit, "instance_split", instance, split)
LITEBED_JSON_FORM(agent::InstanceEnded, "instance_ended", instance, result)

}  // namespace litebed

namespace litebed::agent {

template <class Message>
std::string encode(const Message& message) {
  return SortedEncoder::encode(message).dump(-1, ' ', false, SortedJson::error_handler_t::replace);
}

template <class Message>
Message decode(std::string_view text) {
  const auto limit_depth = [](int depth, SortedJson::parse_event_t /*event*/, SortedJson& /*value*/) {
    if (depth > 16) throw std::runtime_error("it is nested too deeply");
    return true;
  };
  const SortedJson json = SortedJson::parse(text, limit_depth);
  if (!json.is_object()) throw std::runtime_error("it is no JSON object");
  Message message;
  SortedDecoder::decode(json, "message", message);
  return message;
}

template <class Status>
std::string status_json(const Status& status) {
  return SortedEncoder::encode(status).dump(2, ' ', false, SortedJson::error_handler_t::replace);
}

template std::string encode(const ControlMessage&);
template std::string encode(const WorkerRequest&);
template std::string encode(const WorkerEvent&);
template std::string encode(const leader::Record&);
template ControlMessage decode(std::string_view);
template WorkerRequest decode(std::string_view);
template WorkerEvent decode(std::string_view);
template leader::Record decode(std::string_view);
template std::string status_json(const JobStatus&);
template std::string status_json(const std::vector<JobStatus>&);
template std::string status_json(const std::vector<NodeStatus>&);

}  // namespace litebed::agent
