#include "agent/daemon/control_service.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/daemon/status.hpp"
#include "io/input_error.hpp"
#include "io/text/strings.hpp"
#include "leader/forgetting.hpp"

namespace litebed::agent {

using Stage = leader::JobRecord::Stage;

void ControlService::on_request(const ReturnAddress& client, ClientRequest::Body request, Time now) {
  now_ = now;
  try {
    std::visit([&](auto& body) { serve(client, std::move(body)); }, request);
  } catch (const std::exception&) {
    reply(client, failure_from(std::current_exception()));
  }
}

Failure ControlService::failure_from(const std::exception_ptr& error) const {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& mistake) {
    return {Failure::Cause::user_input, mistake.what()};
  } catch (const std::exception& other) {
    return own_failure(other.what());
  }
}

Failure ControlService::own_failure(const std::string& cause) const {
  return {Failure::Cause::agent, fmt::format("on {}: {}", node_.self().name, cause)};
}

void ControlService::reply_when_stored(const ReturnAddress& client, ClientReply::Body body) {
  journal_.after_next_write([this, client, body = std::move(body)] { reply(client, body); });
}

const leader::JobEntry& ControlService::job(const std::string& id) const {
  if (const leader::JobEntry* found = node_.ledger().find(id)) return *found;
  throw InputError(fmt::format("there is no job {}; `litebed jobs` lists them", io::in_quotes(id)));
}

void ControlService::serve(const ReturnAddress& client, Hello /*request*/) {
  reply(client, HelloReply{node_.synchronized()});
}

void ControlService::serve(const ReturnAddress& client, ListNodes /*request*/) {
  reply(client, NodeList{describe_nodes(node_.view(), node_.leader())});
}

void ControlService::serve(const ReturnAddress& client, const SurveyPython& request) {
  python_.ask(request.imports, now_);
  reply(client, node_.view().survey_python(request.imports));
}

void ControlService::serve(const ReturnAddress& client, ListJobs /*request*/) {
  reply(client, JobList{describe_jobs(node_.view())});
}

void ControlService::serve(const ReturnAddress& client, const GetJob& request) {
  const leader::JobEntry& entry = job(request.job);
  const JobDetails details{describe_job(node_.view(), entry), entry.record.notices,
                           entry.digest_of(leader::kArchiveFile), entry.record.skipped, entry.record.runs};
  details.status.ended ? reply_when_stored(client, details) : reply(client, details);
}

void ControlService::serve(const ReturnAddress& client, const ListRuns& request) {
  reply(client, RunList{describe_runs(job(request.job), request.first)});
}

void ControlService::serve(const ReturnAddress& client, const ReadFile& request) {
  const leader::JobEntry& entry = job(request.position.job);
  const leader::ClusterView view = node_.view();
  auto copies = view.reachable_copies(entry, request.position.file);
  std::stable_partition(copies.begin(), copies.end(),
                        [&](const auto* copy) { return copy->host == node_.self().name; });
  const std::string& host =
      copies.empty() ? request.fallback_host : copies[request.copy % copies.size()]->host;
  if (host == node_.self().name)
    return files_.read(request.position, std::bind_front(&ControlService::reply_with, this, client));
  if (view.up.contains(host)) return core_.send(host, ForwardedRead{client, request.position});
  std::vector<std::string> hosts;
  for (const leader::FileCopy* copy : entry.held_copies(request.position.file)) hosts.push_back(copy->host);
  reply(client, Failure{Failure::Cause::missing_file,
                        hosts.empty()
                            ? "no host has it"
                            : fmt::format("it is only on hosts that are down: {}", fmt::join(hosts, ", "))});
}

void ControlService::reply_with(const ReturnAddress& client, ReadResult result) {
  std::visit([&](auto& body) { reply(client, std::move(body)); }, result);
}

void ControlService::on_peer_message(PeerMessage message) {
  if (auto* answer = std::get_if<ForwardedReply>(&message.body))
    return reply_with(answer->client, std::move(answer->body));
  if (auto* answer = std::get_if<ForwardedAnswer>(&message.body))
    return reply(answer->client, std::move(answer->answer));
  if (const auto* forwarded = std::get_if<ForwardedQuestion>(&message.body)) {
    return core_.ask_instance(forwarded->question, [this, peer = message.from.name,
                                                    client = forwarded->client](InstanceReply answer) {
      core_.send(peer, ForwardedAnswer{client, std::move(answer)});
    });
  }
  const auto& request = std::get<ForwardedRead>(message.body);
  files_.read(request.position, [this, peer = message.from.name, client = request.client](ReadResult result) {
    core_.send(peer, ForwardedReply{client, std::move(result)});
  });
}

void ControlService::serve(const ReturnAddress& client, UploadPiece request) {
  if (request.offset == 0) {
    uploads_.erase(request.job);
    uploads_.emplace(request.job, Upload{files_.receive(request.job, leader::kArchiveFile, true), now_});
  }
  const auto upload = uploads_.find(request.job);
  if (upload == uploads_.end()) throw std::runtime_error("a part of the archive is missing");
  upload->second.last_piece_at = now_;
  upload->second.archive->write(
      request.offset, std::move(request.bytes), [this, client](const std::exception_ptr& error) {
        error ? reply(client, failure_from(error)) : reply(client, Acknowledgement{});
      });
}

void ControlService::serve(const ReturnAddress& client, const SubmitJob& request) {
  const leader::JobRecord& record = request.record;
  const auto upload = uploads_.extract(record.job);
  if (!upload) {
    // The commit that an earlier request began may still be under way.
    return files_.barrier(record.job, [this, client, id = record.job](const std::exception_ptr& /*error*/) {
      report_replication(client, id);
    });
  }
  const leader::FileCopy copy{record.job, 0, leader::kArchiveFile, request.archive_size,
                              request.archive_digest};
  upload.mapped().archive->commit(copy, [this, client, record, copy](const std::exception_ptr& error) {
    if (error) return reply(client, failure_from(error));
    if (node_.ledger().find(record.job) == nullptr) node_.write(record);
    node_.record_own_copy(copy, true);
    report_replication(client, record.job);
  });
}

void ControlService::report_replication(const ReturnAddress& client, const std::string& id) {
  // Decided now, so that the write covers every record that the answer rests on.
  const leader::JobEntry* entry = node_.ledger().find(id);
  const leader::ClusterView view = node_.view();
  const bool arrived = entry != nullptr && !view.reachable_copies(*entry, leader::kArchiveFile).empty();
  const bool replicated = arrived && node_.secure_job(*entry);
  journal_.after_next_write([this, client, arrived, replicated] {
    const std::string obstacle = arrived ? journal_.error() : "the archive has not come";
    if (obstacle.empty()) return reply(client, SubmitReply{replicated});
    reply(client, own_failure(obstacle));
  });
}

void ControlService::serve(const ReturnAddress& client, const CancelJob& request) {
  const leader::JobEntry& entry = job(request.job);
  if (entry.record.stage != Stage::cancelled) {
    if (!node_.ledger().active().contains(request.job))
      throw InputError(
          fmt::format("job {} has already ended; it is {}", request.job, name_of(entry.state())));
    leader::JobRecord record = entry.record;
    record.stage = Stage::cancelled;
    record.note.clear();
    node_.write(std::move(record));
  }
  reply_when_stored(client, Acknowledgement{});
}

void ControlService::serve(const ReturnAddress& client, const StopJob& request) {
  leader::JobRecord record = job(request.job).record;
  if (!std::exchange(record.stopped, true) && node_.ledger().active().contains(request.job)) {
    record.note.clear();
    node_.write(std::move(record));
  }
  reply_when_stored(client, Acknowledgement{});
}

void ControlService::serve(const ReturnAddress& client, const AskInstance& request) {
  if (request.host == node_.self().name)
    return core_.ask_instance(request,
                              [this, client](InstanceReply answer) { reply(client, std::move(answer)); });
  if (node_.view().up.contains(request.host))
    return core_.send(request.host, ForwardedQuestion{client, request});
  reply(client, InstanceReply{});
}

void ControlService::serve(const ReturnAddress& client, const RemoveJob& request) {
  const auto& jobs = node_.ledger().jobs();
  if (!jobs.contains(request.job) || jobs.at(request.job).record.stage != Stage::removed) {
    if (node_.ledger().active().contains(job(request.job).record.job))
      throw InputError(fmt::format("job {} has not ended; cancel it first", request.job));
    node_.write(leader::JobRecord{.job = request.job, .stage = Stage::removed});
  }
  reply_when_stored(client, Acknowledgement{});
}

const leader::MemberRecord& ControlService::member(const std::string& host) const {
  std::vector<std::string> names;
  for (const auto& [name, member] : node_.ledger().members()) {
    if (node_.ledger().is_forgotten(name)) continue;
    if (name == host) return member;
    names.push_back(name);
  }
  throw InputError(fmt::format("there is no host {}{}", io::in_quotes(host), io::suggest(host, names)));
}

void ControlService::serve(const ReturnAddress& client, const DrainHost& request) {
  const std::string& host = member(request.host).name;
  node_.write(leader::DrainRecord{host, request.draining, node_.ledger().drain(host).revision + 1});
  reply_when_stored(client, Acknowledgement{});
}

void ControlService::serve(const ReturnAddress& client, const ForgetHost& request) {
  if (node_.ledger().is_forgotten(request.host)) return reply_when_stored(client, ForgetReply{});
  const leader::MemberRecord& host = member(request.host);
  const leader::ClusterView view = node_.view();
  const std::string obstacle = obstacle_to_forgetting(view, host.name, request.discard);
  leader::DrainRecord record{host.name, !obstacle.empty(), node_.ledger().drain(host.name).revision + 1};
  if (obstacle.empty()) record.forgotten = host.enrollment;
  if (obstacle.empty() || !node_.ledger().drain(host.name).draining) node_.write(std::move(record));
  reply_when_stored(client, ForgetReply{obstacle});
}

void ControlService::expire_uploads(Time now) {
  std::erase_if(uploads_, [&](const auto& upload) {
    return now - upload.second.last_piece_at > std::chrono::seconds(30);
  });
}

}  // namespace litebed::agent
