#include "leader/cluster_node.hpp"

#include <utility>

namespace litebed::leader {
namespace {

using namespace std::chrono_literals;

/// Records in transit make digests differ for less than this.
constexpr Time kCatchUpInterval = 400ms;
constexpr Time kLongestCatchUp = 2s;

}  // namespace

ClusterNode::ClusterNode(MemberRecord self, const std::vector<std::string>& seeds, Ledger ledger, Time now)
    : self_(std::move(self)),
      ledger_(std::move(ledger)),
      random_(self_.incarnation, 0, "stamps"),
      election_(self_.name),
      scheduler_([this](Record record) { write(std::move(record)); }, Random(self_.incarnation, 0, "seats")),
      now_(now),
      started_at_(now),
      next_heartbeat_(now),
      next_catch_up_(now) {
  for (const std::string& seed : seeds) peers_[seed];
  for (const auto& [name, member] : ledger_.members()) peers_[name];
  peers_.erase(self_.name);
  announce_self();
}

void ClusterNode::announce_self() {
  const auto known = ledger_.members().find(self_.name);
  self_.revision = known == ledger_.members().end() ? 1 : known->second.revision + 1;
  write(self_);
}

void ClusterNode::write(Record record) {
  std::visit([this](auto& kind) { kind.write_id = random_() | 1U; }, record);
  if (merge(record)) written_.push_back(std::move(record));
}

void ClusterNode::record_own_copy(FileCopy copy, bool held) {
  copy.host = self_.name;
  copy.held = held;
  copy.revision = 0;
  if (const auto job = ledger_.jobs().find(copy.job);
      job != ledger_.jobs().end() && job->second.copies.contains(copy.file)) {
    const auto& by_host = job->second.copies.at(copy.file);
    if (by_host.contains(self_.name)) copy.revision = by_host.at(self_.name).revision + 1;
  }
  write(std::move(copy));
}

bool ClusterNode::merge(const Record& record) {
  if (!ledger_.merge(record)) return false;
  actions_.to_store.push_back(record);
  if (const auto* copy = std::get_if<FileCopy>(&record)) files_to_check_.emplace(copy->job, copy->file);
  return true;
}

void ClusterNode::receive(const Message& message, Time now) {
  if (message.peer == self_.name) return;
  if (now - now_ > kFailureTimeout / 2) tick(now);
  now_ = now;
  peers_[message.peer];
  std::visit([&](const auto& body) { handle(message.peer, body); }, message.body);
}

void ClusterNode::handle(const std::string& from, const Heartbeat& heartbeat) {
  PeerState& peer = peers_[from];
  if (peer.last.incarnation != heartbeat.incarnation) {
    send_records(from, {ledger_.members().at(self_.name)});
    send_heartbeat(from);
  }
  peer.last_heartbeat_at = now_;
  peer.last = heartbeat;
  if (heartbeat.digest == ledger_.digest()) {
    peer.differs_since.reset();
  } else if (!peer.differs_since) {
    peer.differs_since = now_;
  }
  election_.on_heartbeat(from, heartbeat.leads, now_);
}

void ClusterNode::handle(const std::string& /*from*/, const RecordBatch& batch) {
  for (const Record& record : batch.records) {
    const auto* member = std::get_if<MemberRecord>(&record);
    if (!merge(record) || member == nullptr) continue;
    // An agent that has lost its disk receives its own earlier record, and must outrank it.
    member->name == self_.name ? announce_self() : static_cast<void>(peers_[member->name]);
  }
}

void ClusterNode::tick(Time now) {
  // If this process was paused, that time does not count as silence of the peers.
  if (const Time gap = now - now_; gap > kFailureTimeout / 2) {
    for (auto& [name, peer] : peers_) peer.last_heartbeat_at += gap;
    election_.discount_pause(gap);
    // Others may have taken over meanwhile.
    if (leads_since_) leads_since_ = now;
    schedules_ = false;
  }
  now_ = now;

  std::vector<std::string> names;
  bool all_up = true;
  bool digests_match = true;
  for (const auto& [name, peer] : peers_) {
    names.push_back(name);
    all_up = all_up && is_up(peer) && ledger_.members().contains(name);
    digests_match = digests_match && (!is_up(peer) || peer.last.digest == ledger_.digest());
  }
  const Time age = now - started_at_;
  synchronized_ = synchronized_ || (digests_match && (all_up || age > 2 * kFailureTimeout)) ||
                  age > 2 * kFailureTimeout + kLongestCatchUp;

  for (std::string& higher : election_.tick(names, now))
    actions_.to_send.push_back({std::move(higher), ElectionCall{}});
  if (election_.leads() != leads_since_.has_value()) {
    leads_since_ = election_.leads() ? std::optional(now) : std::nullopt;
    next_heartbeat_ = now;
    schedules_ = false;
    scheduler_.step_down();
  }
  schedules_ = schedules_ ||
               (leads_since_ && synchronized_ && (digests_match || now - *leads_since_ > kLongestCatchUp));
  if (schedules_) {
    for (PlanRequest& request : scheduler_.step(view())) actions_.to_plan.push_back(std::move(request));
  }

  catch_up();
  if (now < next_heartbeat_) return;
  next_heartbeat_ = now + (synchronized_ || age > 500ms ? kHeartbeatInterval : kHeartbeatInterval / 8);
  for (const std::string& name : names) send_heartbeat(name);
}

// Asks one peer at a time, or an agent that has been away would get every record from every peer.
void ClusterNode::catch_up() {
  if (now_ < next_catch_up_) return;
  std::vector<std::string> differing;
  for (const auto& [name, peer] : peers_) {
    if (is_up(peer) && peer.differs_since &&
        now_ - *peer.differs_since >= (synchronized_ ? kCatchUpInterval : 0s))
      differing.push_back(name);
  }
  if (differing.empty()) return;
  actions_.to_send.push_back({differing[random_.below(differing.size())], SyncRequest{ledger_.digests()}});
  next_catch_up_ = now_ + kCatchUpInterval;
}

void ClusterNode::send_heartbeat(const std::string& to) {
  actions_.to_send.push_back(
      {to, Heartbeat{self_.incarnation, election_.leads(), ledger_.digest(), host_status_}});
}

void ClusterNode::send_records(const std::string& to, const std::vector<Record>& records) {
  constexpr std::ptrdiff_t kMaxPerMessage = 2000;
  for (auto first = records.begin(); first != records.end();) {
    const auto end = first + std::min(kMaxPerMessage, records.end() - first);
    actions_.to_send.push_back({to, RecordBatch{{first, end}}});
    first = end;
  }
}

Actions ClusterNode::take_actions() {
  // New records go ahead of the heartbeats, whose digest already includes them.
  std::vector<Message> others = std::exchange(actions_.to_send, {});
  for (const auto& [name, peer] : peers_) {
    if (is_up(peer)) send_records(name, written_);
  }
  written_.clear();
  std::move(others.begin(), others.end(), std::back_inserter(actions_.to_send));
  return std::exchange(actions_, {});
}

ClusterView ClusterNode::view() const {
  ClusterView view{ledger_, {{self_.name, host_status_}}, now_};
  for (const auto& [name, peer] : peers_) {
    const auto member = ledger_.members().find(name);
    if (is_up(peer) && member != ledger_.members().end() &&
        member->second.incarnation == peer.last.incarnation) {
      view.up[name] = peer.last.status;
    }
  }
  return view;
}

std::vector<std::pair<std::string, std::string>> ClusterNode::files_to_replicate() {
  if (!synchronized_) return {};
  const ClusterView now = view();
  decltype(host_availability_) availability;
  for (const auto& [host, status] : now.up)
    availability[host] = {now.usable(host), ledger_.drain(host).draining};
  if (std::exchange(host_availability_, availability) != availability) {
    for (const auto& [id, job] : ledger_.jobs()) {
      for (const auto& [file, copies] : job.copies) files_to_check_.emplace(id, file);
    }
  }
  std::vector<std::pair<std::string, std::string>> files;
  std::erase_if(files_to_check_, [&](const auto& file) {
    const JobEntry& job = ledger_.jobs().at(file.first);
    if (job.record.stage == JobRecord::Stage::unknown) return false;
    if (now.reachable_copies(job, file.second).empty()) return true;
    const std::vector<std::string> missing = now.missing_replica_hosts(job, file.second);
    if (std::count(missing.begin(), missing.end(), self_.name) == 0) return true;
    files.push_back(file);
    return false;
  });
  return files;
}

}  // namespace litebed::leader
