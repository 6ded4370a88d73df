#include "leader/cluster_view.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <litebed/random.hpp>

namespace litebed::leader {

bool ClusterView::has_retired(const PartitionInstance& instance) const {
  const auto member = ledger.members().find(instance.host);
  return member != ledger.members().end() && member->second.has_retired(instance.incarnation);
}

bool ClusterView::agent_has_ended(const PartitionInstance& instance) const {
  // Only a heartbeat shows that the member's record is not the older of the two.
  return has_retired(instance) || (up.contains(instance.host) &&
                                   ledger.members().at(instance.host).incarnation != instance.incarnation);
}

const PartitionInstance* ClusterView::lost_owner(const JobEntry& job, const RunRecord& attempt) const {
  for (const PartitionInstance* owner : job.owners(attempt)) {
    if (owner != nullptr && !job.has_ended(owner->id) && host_lost(*owner)) return owner;
  }
  return nullptr;
}

std::map<std::string, std::vector<const PartitionInstance*>> ClusterView::running_instances(
    const AttemptFilter& left_out) const {
  std::map<std::string, std::vector<const PartitionInstance*>> instances;
  ledger.for_each_open_attempt([&](const JobEntry& job, const RunRecord& attempt) {
    if ((left_out && left_out(attempt)) || lost_owner(job, attempt) != nullptr) return;
    for (const PartitionInstance& instance : attempt.instances) {
      if (!job.has_ended(instance.id) && !host_lost(instance)) instances[instance.host].push_back(&instance);
    }
  });
  return instances;
}

std::vector<Host> ClusterView::hosts(const AttemptFilter& left_out) const {
  auto instances = running_instances(left_out);
  std::vector<Host> hosts;
  for (const auto& [name, status] : up) {
    if (!takes_work(name)) continue;
    const Resources& capacity = ledger.members().at(name).capacity;
    Host& host = hosts.emplace_back(Host{name, capacity, capacity, status.load, status.cut_off_from});
    for (const PartitionInstance* instance : instances[name]) host.reserve(instance->reserved);
    for (const auto& [other, theirs] : up) {
      if (std::count(theirs.cut_off_from.begin(), theirs.cut_off_from.end(), name) > 0)
        host.cut_off_from.push_back(other);
    }
  }
  return hosts;
}

std::string PythonSurvey::describe_faults() const {
  std::map<std::string, std::vector<std::string>> hosts_by_fault;
  for (const auto& [host, fault] : faults) hosts_by_fault[fault].push_back(host);
  std::string text;
  for (const auto& [fault, hosts] : hosts_by_fault)
    text += fmt::format("{}On {}: {}", text.empty() ? "" : ". ", fmt::join(hosts, ", "), fault);
  return text;
}

std::set<PythonImports> ClusterView::python_wanted() const {
  std::set<PythonImports> wanted;
  for (const std::string& job : ledger.active()) wanted.insert(ledger.jobs().at(job).record.python);
  for (const auto& [host, status] : up) wanted.insert(status.python_asked.begin(), status.python_asked.end());
  wanted.erase("");
  return wanted;
}

PythonSurvey ClusterView::survey_python(const PythonImports& imports) const {
  PythonSurvey survey;
  for (const auto& [host, status] : up) {
    const auto fault = status.python_faults.find(imports);
    if (fault == status.python_faults.end()) {
      survey.untried.push_back(host);
    } else if (fault->second.empty()) {
      survey.fitting.push_back(host);
    } else {
      survey.faults[host] = fault->second;
    }
  }
  return survey;
}

std::vector<Host> ClusterView::able_to_run(const JobEntry& job, std::vector<Host> hosts) const {
  if (job.record.python.empty()) return hosts;
  const std::vector<std::string> fitting = survey_python(job.record.python).fitting;
  std::erase_if(hosts, [&](const Host& host) { return std::ranges::count(fitting, host.name) == 0; });
  return hosts;
}

PythonSurvey ClusterView::survey_for_leader() const {
  std::map<std::tuple<bool, double, std::string>, PythonSurvey> by_turn;
  for (const std::string& id : ledger.active()) {
    const JobEntry& job = ledger.jobs().at(id);
    if (job.record.python.empty()) continue;
    PythonSurvey survey = survey_python(job.record.python);
    std::erase_if(survey.fitting, [this](const std::string& host) { return !takes_work(host); });
    if (!survey.fitting.empty()) by_turn[{job.queued.empty(), job.record.submitted, id}] = std::move(survey);
  }
  return by_turn.empty() ? PythonSurvey() : by_turn.begin()->second;
}

std::vector<std::string> ClusterView::unlisted_jobs(const std::string& host) const {
  if (!up.contains(host)) return {};
  std::vector<std::string> jobs = up.at(host).unlisted_jobs;
  std::erase_if(jobs, [this](const std::string& job) { return ledger.lists(job); });
  return jobs;
}

bool ClusterView::is_lost(const JobEntry& job, const std::string& file) const {
  const std::vector<const FileCopy*> copies = job.held_copies(file);
  return std::all_of(copies.begin(), copies.end(),
                     [this](const FileCopy* copy) { return gone.contains(copy->host); });
}

std::vector<const FileCopy*> ClusterView::reachable_copies(const JobEntry& job,
                                                           const std::string& file) const {
  std::vector<const FileCopy*> copies = job.held_copies(file);
  std::erase_if(copies, [this](const FileCopy* copy) { return !up.contains(copy->host); });
  return copies;
}

std::vector<std::string> ClusterView::missing_replica_hosts(const JobEntry& job,
                                                            const std::string& file) const {
  constexpr std::size_t kCopies = 2;
  const std::vector<const FileCopy*> copies = reachable_copies(job, file);
  const auto lasting =
      static_cast<std::size_t>(std::count_if(copies.begin(), copies.end(), [&](const FileCopy* copy) {
        return !ledger.drain(copy->host).draining;
      }));
  if (lasting >= kCopies) return {};
  // Rendezvous hashing: all agents put the candidates in the same order, which differs from file to file.
  std::map<std::pair<bool, std::uint64_t>, std::string> candidates;
  for (const auto& [host, status] : up) {
    if (status.disk_full || job.is_held_by(file, host)) continue;
    const std::uint64_t order =
        Random(Name::of(job.record.job).hash(), Name::of(file).hash(), Name::of(host))();
    candidates[{ledger.drain(host).draining, order}] = host;
  }
  std::vector<std::string> missing;
  for (const auto& [order, host] : candidates) {
    const bool is_draining = order.first;
    if ((is_draining ? copies.size() : lasting) + missing.size() < kCopies) missing.push_back(host);
  }
  return missing;
}

bool ClusterView::is_replicated(const JobEntry& job, const std::string& file) const {
  const std::size_t copies = reachable_copies(job, file).size();
  if (copies == 0 || !missing_replica_hosts(job, file).empty()) return false;
  const auto is_down = [&](const auto& member) {
    return !up.contains(member.first) && !gone.contains(member.first);
  };
  return copies > 1 || std::none_of(ledger.members().begin(), ledger.members().end(), is_down);
}

}  // namespace litebed::leader
