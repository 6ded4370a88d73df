#include "agent/daemon/control_service.hpp"

#include <fmt/format.h>

#include "agent/daemon/status.hpp"
#include "agent/protocol/codec.hpp"
#include "io/input_error.hpp"
#include "io/system/version.hpp"
#include "io/text/words.hpp"

namespace litebed::agent {
namespace {

using Stage = leader::JobRecord::Stage;

class MissingFile : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

}  // namespace

void ControlService::serve(const ControlTransport::Incoming& request, Time now) {
  std::optional<Envelope> reply;
  try {
    reply = answer(request, now);
  } catch (const InputError& error) {
    reply = Envelope{{{"error", error.what()}, {"mistake", true}}};
  } catch (const MissingFile& error) {
    reply = Envelope{{{"error", error.what()}, {"missing", true}}};
  } catch (const std::exception& error) {
    reply = Envelope{{{"error", fmt::format("on {}: {}", node_.self().name, error.what())}}};
  }
  if (!reply) return;
  const Fields& asked = request.envelope.fields;
  if (!request.peer.empty()) {
    reply->fields["answers"] = asked;
    return switchboard_.send(request.peer, std::move(*reply));
  }
  reply->fields["number"] = asked.value("number", Fields());
  switchboard_.reply(request.route, *reply);
}

std::optional<Envelope> ControlService::answer(const ControlTransport::Incoming& request, Time now) {
  const Fields& asked = request.envelope.fields;
  const std::string ask = asked.at("ask");
  if (ask == "read") return read(request);
  Fields result = Fields::object();
  if (ask == "hello") {
    result = {{"name", node_.self().name}, {"version", io::version()}, {"informed", node_.synchronized()}};
  } else if (ask == "nodes") {
    result["nodes"] = describe_nodes(node_.view(), node_.leader());
  } else if (ask == "jobs") {
    result["jobs"] = describe_jobs(node_.ledger());
  } else if (ask == "job") {
    result["job"] = describe_job(job(asked.at("job")));
    result["notices"] = job(asked["job"]).record.notices;
    result["archive"] = digest_of(job(asked["job"]), leader::kArchiveFile);
  } else if (ask == "runs") {
    result["runs"] = describe_runs(job(asked.at("job")), asked.at("first"));
  } else if (ask == "put") {
    put(request.envelope, now);
  } else if (ask == "submit") {
    result = submit(asked);
  } else if (ask == "cancel" || ask == "remove") {
    advance(asked.at("job"), ask == "cancel" ? Stage::cancelled : Stage::removed);
  } else if (ask == "drain") {
    drain(asked.at("host"), asked.at("draining"));
  } else {
    throw std::runtime_error("this agent does not know the request " + io::in_quotes(ask));
  }
  return Envelope{std::move(result)};
}

const leader::JobEntry& ControlService::job(const std::string& id) const {
  if (const leader::JobEntry* found = node_.ledger().find(id)) return *found;
  throw InputError(fmt::format("there is no job {}; `litebed jobs` lists them", io::in_quotes(id)));
}

std::optional<Envelope> ControlService::read(const ControlTransport::Incoming& request) {
  Fields asked = request.envelope.fields;
  const std::string id = asked.at("job");
  const std::string file = asked.at("file");
  const std::string& self = node_.self().name;
  std::string host = self;
  if (request.peer.empty()) {
    // A log that still grows is on its seat's host alone, and not in the ledger.
    const leader::ClusterView view = node_.view();
    const auto reachable_copies = view.reachable_copies(job(id), file);
    host = reachable_copies.empty()
               ? asked.value("host", "")
               : reachable_copies[asked.value("turn", 0U) % reachable_copies.size()]->host;
    if (!view.up.contains(host)) {
      std::vector<std::string> held_copies;
      for (const leader::FileCopy* copy : job(id).held_copies(file)) held_copies.push_back(copy->host);
      throw MissingFile(held_copies.empty() ? "no host has it"
                                            : fmt::format("it is only on hosts that are down: {}",
                                                          fmt::join(held_copies, ", ")));
    }
  }
  if (host != self) {
    asked["client"] = std::vector<std::uint8_t>(request.route.begin(), request.route.end());
    switchboard_.send(host, {asked});
    return std::nullopt;
  }
  if (!std::filesystem::exists(store_.path(id, file))) throw MissingFile(self + " does not have it");
  return Envelope{Fields::object(), store_.read(id, file, asked.at("offset"))};
}

void ControlService::relay(Envelope answer) {
  const std::vector<std::uint8_t> route = answer.fields.at("answers").at("client");
  answer.fields["number"] = answer.fields["answers"].at("number");
  if (!route.empty()) switchboard_.reply({route.begin(), route.end()}, answer);
}

void ControlService::put(const Envelope& request, Time now) {
  const std::string id = request.fields.at("job");
  const std::uint64_t offset = request.fields.at("offset");
  if (offset == 0) {
    if (store_.is_full()) throw std::runtime_error("the disk is full");
    uploads_.erase(id);
    uploads_.emplace(id, Upload{std::make_unique<IncomingFile>(store_.path(id, leader::kArchiveFile)), now});
  }
  if (!uploads_.contains(id) || offset > uploads_.at(id).arrival->size())
    throw std::runtime_error("a part of the archive is missing");
  Upload& upload = uploads_.at(id);
  upload.heard_at = now;
  try {
    if (offset == upload.arrival->size()) upload.arrival->append(request.bytes);
  } catch (const std::system_error&) {
    uploads_.erase(id);
    throw;
  }
}

Fields ControlService::submit(const Fields& request) {
  const auto record = std::get<leader::JobRecord>(record_from(request.at("record")));
  const leader::JobEntry* known = node_.ledger().find(record.job);
  if (const auto upload = uploads_.extract(record.job)) {
    const leader::FileCopy copy{record.job, 0, leader::kArchiveFile, request.at("size"),
                                request.at("digest")};
    upload.mapped().arrival->commit(copy);
    if (known == nullptr) node_.write(record);
    node_.record_own_copy(copy, true);
    // Not safe before the records are in the journal, which they will be when the client asks again.
    return {{"safe", false}};
  }
  const leader::ClusterView view = node_.view();
  if (known == nullptr || view.reachable_copies(*known, leader::kArchiveFile).empty())
    throw std::runtime_error("the archive has not come");
  if (!journal_.trouble().empty()) throw std::runtime_error(journal_.trouble());
  return {{"safe", view.is_replicated(*known, leader::kArchiveFile)}};
}

void ControlService::advance(const std::string& id, Stage stage) {
  const auto& jobs = node_.ledger().jobs();
  if (stage == Stage::removed && jobs.contains(id) && jobs.at(id).record.stage == stage) return;
  const leader::JobEntry& entry = job(id);
  const bool over = !node_.ledger().active().contains(id);
  if (entry.record.stage == stage) return;
  if (stage == Stage::cancelled && over)
    throw InputError(fmt::format("job {} has already ended; it is {}", id, name_of(entry.state())));
  if (stage == Stage::removed && !over)
    throw InputError(fmt::format("job {} has not ended; cancel it first", id));
  leader::JobRecord record = entry.record;
  record.stage = stage;
  record.note.clear();
  if (stage == Stage::removed) record = {.job = id, .stage = stage};
  node_.write(std::move(record));
}

void ControlService::drain(const std::string& host, bool draining) {
  if (!node_.ledger().members().contains(host)) {
    std::vector<std::string> names;
    for (const auto& [name, member] : node_.ledger().members()) names.push_back(name);
    throw InputError(fmt::format("there is no host {}{}", io::in_quotes(host), io::suggest(host, names)));
  }
  node_.write(leader::DrainRecord{host, draining, node_.ledger().drain(host).revision + 1});
}

void ControlService::tidy(Time now) {
  std::erase_if(uploads_,
                [&](const auto& upload) { return now - upload.second.heard_at > std::chrono::minutes(10); });
}

}  // namespace litebed::agent
