#include "leader/cluster_node.hpp"

#include <utility>

namespace litebed::leader {
namespace {

using namespace std::chrono_literals;

/// Records in transit make digests differ for less than this.
constexpr Time kCatchUpInterval = 400ms;
constexpr Time kLongestCatchUp = 2s;

}  // namespace

ClusterNode::ClusterNode(MemberRecord self, const std::vector<std::string>& seeds, Ledger ledger, Time grace,
                         Time now)
    : self_(std::move(self)),
      ledger_(std::move(ledger)),
      grace_(grace),
      random_(self_.incarnation, 0, "stamps"),
      detector_(self_.name, grace, now),
      election_(self_.name),
      scheduler_([this](Record record) { write(std::move(record)); }, Random(self_.incarnation, 0, "seats")),
      now_(now),
      started_at_(now),
      next_heartbeat_at_(now),
      next_catch_up_(now) {
  for (const std::string& seed : seeds) detector_.add(seed);
  for (const auto& [name, member] : ledger_.members()) detector_.add(name);
  announce_self();
}

void ClusterNode::announce_self() {
  constexpr std::size_t kMostRetired = 32;
  self_.revision = 1;
  if (const auto known = ledger_.members().find(self_.name); known != ledger_.members().end()) {
    self_.revision = known->second.revision + 1;
    std::vector<RandomId> retired = known->second.retired;
    std::copy_if(self_.retired.begin(), self_.retired.end(), std::back_inserter(retired),
                 [&](RandomId incarnation) { return !known->second.has_retired(incarnation); });
    self_.retired.assign(retired.end() - static_cast<std::ptrdiff_t>(std::min(kMostRetired, retired.size())),
                         retired.end());
  }
  write(self_);
}

void ClusterNode::retire() {
  self_.retired.push_back(self_.incarnation);
  announce_self();
}

void ClusterNode::set_host_status(HostStatus status) {
  // The leader has to know before the report of the failure makes it choose a host again.
  if (status.set_aside != host_status_.set_aside || status.disk_full != host_status_.disk_full)
    next_heartbeat_at_ = now_;
  // A client or a job waits for these.
  if (status.python_asked != host_status_.python_asked || status.python_faults != host_status_.python_faults)
    next_heartbeat_at_ = now_;
  host_status_ = std::move(status);
  host_status_.cut_off_from = detector_.heard_only_through_others();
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
  replicas_.on_record(record);
  return true;
}

void ClusterNode::receive(const Message& message, Time now) {
  if (message.peer == self_.name) return;
  advance_to(now);
  detector_.add(message.peer);
  std::visit([&](const auto& body) { handle(message, body); }, message.body);
}

void ClusterNode::handle(const Message& message, const Heartbeat& heartbeat) {
  const std::string& from = message.peer;
  const FailureDetector::Peer& peer = detector_.peers().at(from);
  const bool is_new = peer.last.incarnation != heartbeat.incarnation;
  const bool is_back = !detector_.is_heard(peer);
  if (!detector_.on_heartbeat(from, heartbeat, message.relayed)) return;
  if (is_new) send_records(from, {ledger_.members().at(self_.name)});
  if (is_new || is_back) actions_.to_send.push_back({from, next_heartbeat()});
  if (heartbeat.digest == ledger_.digest()) {
    differs_since_.erase(from);
  } else {
    differs_since_.try_emplace(from, now_);
  }
  if (!ledger_.is_forgotten(from)) election_.on_heartbeat({heartbeat.fitness, from}, heartbeat.leads, now_);
}

void ClusterNode::handle(const Message& /*message*/, const RecordBatch& batch) {
  for (const Record& record : batch.records) {
    const auto* member = std::get_if<MemberRecord>(&record);
    if (!merge(record) || member == nullptr) continue;
    // An agent that has lost its disk receives its own earlier record, and must outrank it.
    member->name == self_.name ? announce_self() : detector_.add(member->name);
  }
}

void ClusterNode::handle(const Message& message, const JobAnnouncement& announcement) {
  merge(announcement.record);
  actions_.to_send.push_back({message.peer, JobReceipt{announcement.record.job}});
}

void ClusterNode::handle(const Message& message, const JobReceipt& receipt) {
  if (receipts_.contains(receipt.job)) receipts_.at(receipt.job).from.insert(message.peer);
}

bool ClusterNode::secure_job(const JobEntry& job) {
  const ClusterView now = view();
  Receipts& receipts = receipts_[job.record.job];
  const bool repeat = now_ - receipts.announced_at >= kHeartbeatInterval;
  if (repeat) receipts.announced_at = now_;
  bool known_to_all = true;
  for (const auto& [host, status] : now.up) {
    if (host == self_.name || receipts.from.contains(host)) continue;
    known_to_all = false;
    if (repeat) actions_.to_send.push_back({host, JobAnnouncement{job.record}});
  }
  return known_to_all && now.is_replicated(job, kArchiveFile) && synchronized_ && !suspects_itself();
}

void ClusterNode::advance_to(Time now) {
  now_ = now;
  const Time pause = detector_.advance_to(now);
  if (pause == Time::zero()) return;
  election_.discount_pause(pause);
  if (in_minority_since_) *in_minority_since_ += pause;
  // Others may have taken over meanwhile, and the first heartbeats to be read are from before that.
  catching_up_since_ = now + 2 * kHeartbeatInterval;
  scheduler_.step_down();
}

bool ClusterNode::is_expected(const std::string& peer) const {
  const auto member = ledger_.members().find(peer);
  return !ledger_.is_forgotten(peer) &&
         (member == ledger_.members().end() || !member->second.has_retired(member->second.incarnation));
}

void ClusterNode::assess_contact() {
  std::size_t expected = 1;
  std::size_t up = 1;
  bool all_known = true;
  bool digests_match = true;
  for (const auto& [name, peer] : detector_.peers()) {
    if (!is_expected(name)) continue;
    ++expected;
    if (!detector_.is_up(peer)) continue;
    ++up;
    all_known = all_known && ledger_.members().contains(name);
    digests_match = digests_match && peer.last.digest == ledger_.digest();
  }
  const Time age = now_ - started_at_;
  synchronized_ = synchronized_ ||
                  (digests_match && ((up == expected && all_known) || age > 2 * kFailureTimeout)) ||
                  age > 2 * kFailureTimeout + kLongestCatchUp;

  if (const bool in_minority = 2 * up <= expected; in_minority != in_minority_since_.has_value()) {
    in_minority_since_ = in_minority ? std::optional(now_) : std::nullopt;
    if (!in_minority) detector_.restart_grace();
    catching_up_since_ = std::max(now_, catching_up_since_.value_or(now_));
  }
  if (catching_up_since_ && now_ >= *catching_up_since_ + (digests_match ? Time::zero() : kLongestCatchUp))
    catching_up_since_.reset();
}

Fitness ClusterNode::own_fitness() const {
  if (in_minority_since_) return Fitness::in_minority;
  const auto is_faulty = [](const HostStatus& host) { return host.disk_full || !host.fault.empty(); };
  const Fitness usual = is_faulty(host_status_) ? Fitness::faulty : Fitness::sound;
  if (host_status_.python_faults.empty()) return usual;
  const ClusterView now = view();
  const PythonSurvey survey = now.survey_for_leader();
  if (survey.faults.contains(self_.name)) return std::min(usual, Fitness::lacks_python);
  // A fault is cleared by a run that starts, and only one of these hosts can plan that run.
  const bool is_needed = std::ranges::count(survey.fitting, self_.name) > 0 &&
                         std::ranges::all_of(survey.fitting, [&](const std::string& host) {
                           return is_faulty(now.up.at(host));
                         });
  return is_needed ? Fitness::sound : usual;
}

void ClusterNode::hold_election() {
  const Fitness fitness = own_fitness();
  if (fitness != election_.fitness()) next_heartbeat_at_ = now_;
  election_.set_fitness(fitness);
  std::vector<Candidate> candidates;
  for (const auto& [name, peer] : detector_.peers()) {
    if (is_expected(name) && !detector_.is_silent(peer))
      candidates.push_back({detector_.is_heard(peer) ? peer.last.fitness : fitness, name});
  }
  for (std::string& higher : election_.tick(candidates, now_))
    actions_.to_send.push_back({std::move(higher), ElectionCall{}});
  if (std::exchange(leads_, election_.leads()) == leads_) return;
  next_heartbeat_at_ = now_;
  if (leads_) catching_up_since_ = std::max(now_, catching_up_since_.value_or(now_));
}

void ClusterNode::tick(Time now) {
  advance_to(now);
  assess_contact();
  hold_election();
  if (leads_ && synchronized_ && !catching_up_since_ && !suspects_itself() &&
      !ledger_.is_forgotten(self_.name)) {
    for (PlanRequest& request : scheduler_.step(view())) actions_.to_plan.push_back(std::move(request));
  } else {
    scheduler_.step_down();
  }
  std::erase_if(receipts_, [&](const auto& job) { return now - job.second.announced_at > 1min; });

  catch_up();
  if (now < next_heartbeat_at_) return;
  next_heartbeat_at_ =
      now + (synchronized_ || now - started_at_ > 500ms ? kHeartbeatInterval : kHeartbeatInterval / 8);
  const Heartbeat heartbeat = next_heartbeat();
  for (const auto& [name, peer] : detector_.peers()) {
    // A forgotten agent that still runs has to catch up, to learn that it is.
    if (detector_.is_heard(peer) || !ledger_.is_forgotten(name))
      actions_.to_send.push_back({name, heartbeat});
  }
}

// Asks one peer at a time, or an agent that has been away would get every record from every peer.
void ClusterNode::catch_up() {
  if (now_ < next_catch_up_) return;
  const Time patience = synchronized_ && !catching_up_since_ ? kCatchUpInterval : 0s;
  std::vector<std::string> differing;
  for (const auto& [name, since] : differs_since_) {
    if (detector_.is_up(detector_.peers().at(name)) && now_ - since >= patience) differing.push_back(name);
  }
  if (differing.empty()) return;
  actions_.to_send.push_back({differing[random_.below(differing.size())], SyncRequest{ledger_.digests()}});
  next_catch_up_ = now_ + kCatchUpInterval;
}

Heartbeat ClusterNode::next_heartbeat() {
  Heartbeat heartbeat{self_.incarnation,
                      ++heartbeats_,
                      election_.fitness(),
                      election_.leads(),
                      ledger_.digest(),
                      host_status_,
                      {},
                      {}};
  detector_.describe_contact(heartbeat);
  return heartbeat;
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
  for (const auto& [name, peer] : detector_.peers()) {
    if (detector_.is_heard(peer)) send_records(name, written_);
  }
  written_.clear();
  std::move(others.begin(), others.end(), std::back_inserter(actions_.to_send));
  return std::exchange(actions_, {});
}

ClusterView ClusterNode::view() const {
  ClusterView view{ledger_,   {{self_.name, host_status_}}, {}, in_minority_since_.has_value(), now_,
                   self_.name};
  for (const auto& [name, peer] : detector_.peers()) {
    const auto member = ledger_.members().find(name);
    if (ledger_.is_forgotten(name) || (detector_.is_gone(peer) && !suspects_itself())) {
      view.gone.insert(name);
    } else if (detector_.is_up(peer) && is_expected(name) && member != ledger_.members().end() &&
               member->second.incarnation == peer.last.incarnation) {
      view.up[name] = peer.last.status;
    }
  }
  return view;
}

}  // namespace litebed::leader
