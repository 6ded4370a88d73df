#include "agent/daemon/control_service.hpp"

#include <fmt/format.h>

#include "agent/daemon/status.hpp"
#include "io/input_error.hpp"
#include "io/text/strings.hpp"

namespace litebed::agent {

using Stage = leader::JobRecord::Stage;

void ControlService::on_request(const ReturnAddress& client, ClientRequest::Body request, Time now) {
  now_ = now;
  try {
    std::visit([&](auto& body) { serve(client, std::move(body)); }, request);
  } catch (const std::exception&) {
    transport_.reply(client, failure_from(std::current_exception()));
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

void ControlService::reply_when_stored(const ReturnAddress& client, ClientReply::Body reply) {
  journal_.after_next_write([this, client, reply = std::move(reply)] { transport_.reply(client, reply); });
}

const leader::JobEntry& ControlService::job(const std::string& id) const {
  if (const leader::JobEntry* found = node_.ledger().find(id)) return *found;
  throw InputError(fmt::format("there is no job {}; `litebed jobs` lists them", io::in_quotes(id)));
}

void ControlService::serve(const ReturnAddress& client, Hello /*request*/) {
  transport_.reply(client, HelloReply{node_.synchronized()});
}

void ControlService::serve(const ReturnAddress& client, ListNodes /*request*/) {
  transport_.reply(client, NodeList{describe_nodes(node_.view(), node_.leader())});
}

void ControlService::serve(const ReturnAddress& client, ListJobs /*request*/) {
  transport_.reply(client, JobList{describe_jobs(node_.ledger())});
}

void ControlService::serve(const ReturnAddress& client, const GetJob& request) {
  const leader::JobEntry& entry = job(request.job);
  const JobDetails details{describe_job(entry), entry.record.notices, entry.digest_of(leader::kArchiveFile)};
  details.status.ended ? reply_when_stored(client, details) : transport_.reply(client, details);
}

void ControlService::serve(const ReturnAddress& client, const ListRuns& request) {
  transport_.reply(client, RunList{describe_runs(job(request.job), request.first)});
}

void ControlService::serve(const ReturnAddress& client, const ReadFile& request) {
  const leader::JobEntry& entry = job(request.position.job);
  const leader::ClusterView view = node_.view();
  const auto copies = view.reachable_copies(entry, request.position.file);
  const std::string& host =
      copies.empty() ? request.fallback_host : copies[request.copy % copies.size()]->host;
  if (host == node_.self().name) {
    return read_here(request.position, [this, client](ReadResult result) {
      on_forwarded_reply({client, std::move(result)});
    });
  }
  if (view.up.contains(host)) return transport_.send(host, ForwardedRead{client, request.position});
  std::vector<std::string> hosts;
  for (const leader::FileCopy* copy : entry.held_copies(request.position.file)) hosts.push_back(copy->host);
  transport_.reply(client, Failure{Failure::Cause::missing_file,
                                   hosts.empty() ? "no host has it"
                                                 : fmt::format("it is only on hosts that are down: {}",
                                                               fmt::join(hosts, ", "))});
}

void ControlService::read_here(const FilePosition& position, std::function<void(ReadResult)> completion) {
  files_.read(position, [this, completion = std::move(completion)](const std::exception_ptr& error,
                                                                   std::optional<std::string> piece) {
    if (error) return completion(failure_from(error));
    if (!piece)
      return completion(Failure{Failure::Cause::missing_file, node_.self().name + " does not have it"});
    completion(FilePiece{std::move(*piece)});
  });
}

void ControlService::on_read(const std::string& peer, const PieceRequest& request) {
  read_here(request.position, [this, peer, request](ReadResult result) {
    transport_.send(peer, PieceReply{request.position, std::move(result)});
  });
}

void ControlService::on_read(const std::string& peer, const ForwardedRead& request) {
  read_here(request.position, [this, peer, request](ReadResult result) {
    transport_.send(peer, ForwardedReply{request.client, std::move(result)});
  });
}

void ControlService::on_forwarded_reply(ForwardedReply reply) {
  std::visit([&](auto& result) { transport_.reply(reply.client, std::move(result)); }, reply.body);
}

void ControlService::serve(const ReturnAddress& client, UploadPiece request) {
  if (request.offset == 0) {
    uploads_.insert_or_assign(request.job, Upload{std::make_unique<AsyncFileStore::Incoming>(
                                                      files_, request.job, leader::kArchiveFile, true),
                                                  now_});
  }
  const auto upload = uploads_.find(request.job);
  if (upload == uploads_.end()) throw std::runtime_error("a part of the archive is missing");
  upload->second.last_piece_at = now_;
  upload->second.archive->write(
      request.offset, std::move(request.bytes), [this, client](const std::exception_ptr& error) {
        error ? transport_.reply(client, failure_from(error)) : transport_.reply(client, Acknowledgement{});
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
    if (error) return transport_.reply(client, failure_from(error));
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
  const bool replicated = arrived && view.is_replicated(*entry, leader::kArchiveFile);
  journal_.after_next_write([this, client, arrived, replicated] {
    const std::string obstacle = arrived ? journal_.error() : "the archive has not come";
    if (obstacle.empty()) return transport_.reply(client, SubmitReply{replicated});
    transport_.reply(client, own_failure(obstacle));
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

void ControlService::serve(const ReturnAddress& client, const RemoveJob& request) {
  const auto& jobs = node_.ledger().jobs();
  if (!jobs.contains(request.job) || jobs.at(request.job).record.stage != Stage::removed) {
    if (node_.ledger().active().contains(job(request.job).record.job))
      throw InputError(fmt::format("job {} has not ended; cancel it first", request.job));
    node_.write(leader::JobRecord{.job = request.job, .stage = Stage::removed});
  }
  reply_when_stored(client, Acknowledgement{});
}

void ControlService::serve(const ReturnAddress& client, const DrainHost& request) {
  const auto& [host, draining] = request;
  if (!node_.ledger().members().contains(host)) {
    std::vector<std::string> names;
    for (const auto& [name, member] : node_.ledger().members()) names.push_back(name);
    throw InputError(fmt::format("there is no host {}{}", io::in_quotes(host), io::suggest(host, names)));
  }
  node_.write(leader::DrainRecord{host, draining, node_.ledger().drain(host).revision + 1});
  reply_when_stored(client, Acknowledgement{});
}

void ControlService::expire_uploads(Time now) {
  std::erase_if(uploads_, [&](const auto& upload) {
    return now - upload.second.last_piece_at > std::chrono::minutes(10);
  });
}

}  // namespace litebed::agent
