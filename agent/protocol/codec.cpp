#include "agent/protocol/codec.hpp"

#include <algorithm>

#include "io/text/words.hpp"

namespace litebed::leader {

using agent::Fields;

void to_json(Fields& fields, const Resources& amounts) {
  for (const Resource resource : kResources) fields[kResourceNames[resource]] = amounts[resource];
}

void from_json(const Fields& fields, Resources& amounts) {
  for (const Resource resource : kResources) amounts[resource] = fields.at(kResourceNames[resource]);
}

// NOLINTBEGIN(readability-identifier-naming,bugprone-*,performance-*): the library's macros
NLOHMANN_JSON_SERIALIZE_ENUM(JobRecord::Stage, {{JobRecord::Stage::unknown, "unknown"},
                                                {JobRecord::Stage::submitted, "submitted"},
                                                {JobRecord::Stage::cancelled, "cancelled"},
                                                {JobRecord::Stage::removed, "removed"}})
NLOHMANN_JSON_SERIALIZE_ENUM(RunRecord::State, {{RunRecord::State::lost, "lost"},
                                                {RunRecord::State::running, "running"},
                                                {RunRecord::State::cancelled, "cancelled"},
                                                {RunRecord::State::failed, "failed"},
                                                {RunRecord::State::done, "done"}})
NLOHMANN_JSON_SERIALIZE_ENUM(InstanceReport::State, {{InstanceReport::State::lost, "lost"},
                                                     {InstanceReport::State::listening, "listening"},
                                                     {InstanceReport::State::finished, "finished"},
                                                     {InstanceReport::State::moved, "moved"},
                                                     {InstanceReport::State::declined, "declined"},
                                                     {InstanceReport::State::stopped, "stopped"},
                                                     {InstanceReport::State::disconnected, "disconnected"},
                                                     {InstanceReport::State::failed, "failed"}})

LITEBED_FIELDS(MemberRecord, name, address, port, pid, machine, capacity, incarnation, revision, stamp)
LITEBED_FIELDS(DrainRecord, name, draining, revision, stamp)
LITEBED_FIELDS(JobRecord, job, name, submitted, runs, skipped, spread, stage, note, notices, revision, stamp)
LITEBED_FIELDS(PartitionInstance, id, host, incarnation, partition, reserved, joins)
LITEBED_FIELDS(RunRecord, job, run, attempt, token, state, seats, placement, notices, planning_seconds, error,
               remarks, stamp)
LITEBED_FIELDS(InstanceReport, job, run, seat, state, port, successor, cause, files, stamp)
LITEBED_FIELDS(FileCopy, job, run, file, size, digest, host, held, revision, stamp)
LITEBED_FIELDS(HostStatus, load, full, late)
LITEBED_FIELDS(Heartbeat, incarnation, leads, digest, vitals)
LITEBED_FIELDS(Host, name, capacity, free, load)
LITEBED_FIELDS(PlanRequest, job, runs, spread, usable, all)
LITEBED_FIELDS(Plan, run, verdict, reason, hosts, reserved, placement, notices, seconds)
// NOLINTEND(readability-identifier-naming,bugprone-*,performance-*)

}  // namespace litebed::leader

namespace litebed::agent {
namespace {

using namespace leader;

constexpr std::array kRecordKinds{"member", "drain", "job", "run", "report", "copy"};
constexpr std::array kMessageKinds{"heartbeat", "call", "answer", "records", "inventory"};

template <std::size_t Index = 0>
Record read_record(const Fields& fields) {
  if constexpr (Index == kRecordKinds.size()) {
    throw std::runtime_error("a record is of an unknown kind");
  } else {
    if (fields.at("kind") != kRecordKinds[Index]) return read_record<Index + 1>(fields);
    return fields.get<std::variant_alternative_t<Index, Record>>();
  }
}

LedgerDigests read_inventory(const Fields& fields) {
  LedgerDigests digests;
  for (const auto& [job, groups] : fields.get_ref<const Fields::object_t&>()) {
    for (const Fields& pair : groups) {
      std::uint32_t group = 0;
      read_exactly(pair.at(0), group);
      read_exactly(pair.at(1), digests[job][group]);
    }
  }
  return digests;
}

/// Those who read a run's seats index by their partitions.
void check_seats(const RunRecord& run) {
  std::size_t partitions = 0;
  for (const PartitionInstance& seat : run.seats) {
    const bool in_order = seat.joins.empty() ? seat.partition == partitions++
                                             : seat.partition < partitions && seat.joins.size() == partitions;
    if (!in_order) throw std::runtime_error("a run's seats are out of order");
  }
  if (run.state == RunRecord::State::running && partitions == 0)
    throw std::runtime_error("a run has no seats");
}

}  // namespace

std::string checked_name(const std::string& name) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '-';
  };
  if (name.empty() || name.size() > 64 || name[0] == '.' || !std::all_of(name.begin(), name.end(), plain)) {
    throw std::runtime_error(io::in_quotes(name) + " is no name of a job or of its files");
  }
  return name;
}

Fields to_fields(const Record& record) {
  Fields fields = std::visit([](const auto& kind) { return Fields(kind); }, record);
  fields["kind"] = kRecordKinds[record.index()];
  return fields;
}

Record record_from(const Fields& fields) {
  for (const char* key : {"job", "file"}) {
    if (fields.contains(key)) checked_name(fields[key]);
  }
  Record record = read_record(fields);
  if (const auto* run = std::get_if<RunRecord>(&record)) check_seats(*run);
  return record;
}

Fields to_fields(const Message& message) {
  Fields fields{{"tell", kMessageKinds[message.body.index()]}};
  if (const auto* heartbeat = std::get_if<Heartbeat>(&message.body)) fields["body"] = *heartbeat;
  if (const auto* digests = std::get_if<LedgerDigests>(&message.body)) fields["body"] = *digests;
  if (const auto* records = std::get_if<std::vector<Record>>(&message.body)) {
    for (const Record& record : *records) fields["body"].push_back(to_fields(record));
  }
  return fields;
}

Message message_from(const std::string& peer, const Fields& fields) {
  const std::string kind = fields.at("tell");
  if (kind == "heartbeat") return {peer, fields.at("body").get<Heartbeat>()};
  if (kind == "call") return {peer, ElectionCall{}};
  if (kind == "answer") return {peer, ElectionAnswer{}};
  if (kind == "inventory") return {peer, read_inventory(fields.at("body"))};
  if (kind != "records") throw std::runtime_error("it is of the unknown kind " + io::in_quotes(kind));
  std::vector<Record> records;
  for (const Fields& record : fields.at("body")) records.push_back(record_from(record));
  return {peer, std::move(records)};
}

Fields to_fields(const PlanRequest& request) { return request; }
PlanRequest plan_request_from(const Fields& fields) { return fields.get<PlanRequest>(); }
Fields to_fields(const std::vector<Plan>& plans) { return plans; }
std::vector<Plan> plans_from(const Fields& fields) { return fields.get<std::vector<Plan>>(); }

}  // namespace litebed::agent
