#include "support/simulated_host.hpp"

#include <utility>

#include "agent/protocol/job_files.hpp"
#include "agent/protocol/overloaded.hpp"
#include "support/simulated_cluster.hpp"

namespace litebed::test {

class SimulatedHost::IncomingFile final : public Incoming {
 public:
  IncomingFile(SimulatedHost& host, leader::FileId file) : host_(host), file_(std::move(file)) {}

  void write(std::uint64_t /*offset*/, std::string piece, agent::Completion completion) override {
    digest_ += piece;
    host_.disk_operations_.emplace_back([completion = std::move(completion)] { completion(nullptr); });
  }
  void commit(leader::FileCopy expected, agent::Completion completion) override {
    host_.disk_operations_.emplace_back(
        [&host = host_, file = file_, digest = digest_, expected, completion] {
          if (digest != expected.digest)
            return completion(std::make_exception_ptr(std::runtime_error("damaged")));
          host.files[file] = digest;
          completion(nullptr);
        });
  }

 private:
  SimulatedHost& host_;
  leader::FileId file_;
  std::string digest_;
};

void SimulatedHost::start() {
  const leader::MemberRecord self{.name = name,
                                  .address = "",
                                  .machine = name,
                                  .capacity = {{2, 1e9, 1e9, 1e9}},
                                  .incarnation = cluster_.random() | 1U};
  node = std::make_unique<leader::ClusterNode>(self, cluster_.names(), journal, cluster_.grace, cluster_.now);
  const auto transmit = [this](const std::string& peer, agent::PeerMessage message) {
    cluster_.transmit(*this, peer, std::move(message));
  };
  core_ = std::make_unique<agent::AgentCore>(
      *node, agent::AgentCore::Environment{
                 *this, *this, *this, transmit,
                 [this](const leader::Record& record) { cluster_.on_record(*this, record); }, 2});
}

void SimulatedHost::lose_instances(const std::string& job) {
  for (const auto* table : {&instances, &unreported_}) {
    for (const auto& [id, instance] : *table) {
      if (job.empty() || instance.run.job == job) cluster_.on_instance_killed(instance);
    }
  }
}

void SimulatedHost::crash() {
  lose_instances("");
  unreported_.clear();
  core_.reset();
  node.reset();
  instances.clear();
  inbox_.clear();
  after_write_.clear();
  disk_operations_.clear();
  worker_events_.clear();
  workers_.clear();
  unacknowledged_.clear();
  paused_until = {};
}

void SimulatedHost::retire() {
  node->retire();
  core_->flush();
  complete_disk_operations();
  crash();
}

void SimulatedHost::lose_disk() {
  for (const auto& [file, digest] : files) cluster_.on_file_lost(file.second);
  journal = {};
  files.clear();
}

void SimulatedHost::damage(const leader::FileId& file) {
  files.at(file) = "rubbish";
  cluster_.on_file_lost(file.second);
}

bool SimulatedHost::is_paused() const { return cluster_.now < paused_until; }

void SimulatedHost::receive(agent::PeerMessage message) {
  constexpr std::size_t kSocketBuffer = 256;
  if (is_running() && inbox_.size() < kSocketBuffer) inbox_.push_back(std::move(message));
}

void SimulatedHost::complete_disk_operations() {
  for (const auto& operation : std::exchange(disk_operations_, {})) operation();
}

void SimulatedHost::step() {
  if (!is_running() || is_paused()) return;
  for (agent::PeerMessage& message : std::exchange(inbox_, {}))
    core_->on_peer_message(std::move(message), cluster_.now);
  if (cluster_.now >= disk_stalled_until) complete_disk_operations();
  for (const auto& event : std::exchange(worker_events_, {})) event();
  std::erase_if(unacknowledged_, [this](const std::string& id) {
    if (!node->secure_job(*node->ledger().find(id))) return false;
    after_next_write([this, id] { cluster_.acknowledged.insert(id); });
    return true;
  });
  core_->update({.load = load}, cluster_.now);
}

void SimulatedHost::submit(leader::JobRecord record) {
  const auto [file, size, digest] = create_file(record.job, leader::kArchiveFile);
  unacknowledged_.insert(record.job);
  node->record_own_copy({record.job, 0, file, size, digest}, true);
  node->write(std::move(record));
}

agent::OutputFile SimulatedHost::create_file(const std::string& job, const std::string& file) {
  const std::string& digest = files[{job, file}] = "#" + file;
  return {file, digest.size(), digest};
}

void SimulatedHost::write(std::vector<leader::Record> records) {
  if (records.empty() && after_write_.empty()) return;
  disk_operations_.emplace_back(
      [this, records = std::move(records), callbacks = std::exchange(after_write_, {})] {
        for (const leader::Record& record : records) journal.merge(record);
        for (const auto& callback : callbacks) callback();
      });
}

std::unique_ptr<agent::FileStorage::Incoming> SimulatedHost::receive(const std::string& job,
                                                                     const std::string& file,
                                                                     bool /*needs_room*/) {
  return std::make_unique<IncomingFile>(*this, leader::FileId{job, file});
}

void SimulatedHost::read(const agent::FilePosition& position,
                         std::function<void(agent::ReadResult)> completion) {
  disk_operations_.emplace_back([this, position, completion = std::move(completion)] {
    const auto file = files.find({position.job, position.file});
    if (file == files.end())
      return completion(agent::Failure{agent::Failure::Cause::missing_file, "missing"});
    completion(
        agent::FilePiece{file->second.substr(std::min<std::size_t>(position.offset, file->second.size()))});
  });
}

void SimulatedHost::remove(const std::string& job, const std::string& file) {
  disk_operations_.emplace_back([this, job, file] {
    std::erase_if(files, [&](const auto& entry) {
      return entry.first.first == job && (file.empty() || entry.first.second == file);
    });
  });
}

void SimulatedHost::verify(std::vector<leader::FileCopy> copies,
                           std::function<void(const std::vector<bool>&)> completion) {
  disk_operations_.emplace_back([this, copies = std::move(copies), completion = std::move(completion)] {
    std::vector<bool> intact;
    for (const leader::FileCopy& copy : copies) {
      const auto file = files.find({copy.job, copy.file});
      intact.push_back(file != files.end() && file->second == copy.digest);
    }
    completion(intact);
  });
}

void SimulatedHost::post_from_worker(const std::string& job, std::function<void(const Handlers&)> call) {
  worker_events_.emplace_back([this, job, serial = workers_.at(job).serial, call = std::move(call)] {
    if (workers_.contains(job) && workers_.at(job).serial == serial)
      call(Handlers(workers_.at(job).handlers));
  });
}

void SimulatedHost::emit(const std::string& job, const agent::WorkerEvent& event) {
  post_from_worker(job, [event](const Handlers& handlers) { handlers.on_event(event); });
}

void SimulatedHost::end_instance(leader::InstanceId id, agent::InstanceResult result) {
  const std::string job = unreported_.insert(instances.extract(id)).position->second.run.job;
  using State = leader::InstanceReport::State;
  if (result.state == State::finished || result.state == State::moved)
    result.files.push_back(create_file(job, agent::output_file(id)));
  emit(job, agent::InstanceEnded{id, std::move(result)});
  post_from_worker(job, [this, id](const Handlers& /*handlers*/) { unreported_.erase(id); });
}

void SimulatedHost::start(const std::string& job, Handlers handlers) {
  workers_[job] = {std::move(handlers), ++workers_started_};
  if (cannot_start_workers) end_worker(job, "exited with status 127");
}

void SimulatedHost::end_worker(const std::string& job, const std::string& how) {
  post_from_worker(job, [this, job, how](const Handlers& handlers) {
    lose_instances(job);
    stop(job);
    handlers.on_exit(how);
  });
}

void SimulatedHost::kill_worker() {
  if (!workers_.empty()) end_worker(workers_.begin()->first, "was ended by SIGKILL");
}

void SimulatedHost::stop(const std::string& job) {
  workers_.erase(job);
  std::erase_if(instances, [&](const auto& instance) { return instance.second.run.job == job; });
}

void SimulatedHost::send(const std::string& job, const agent::WorkerRequest& request) {
  if (cannot_start_workers) return;
  const auto start_instance = [&](const agent::StartInstance& start) {
    const auto& all = start.run.instances;
    const auto self =
        std::find_if(all.begin(), all.end(), [&](const auto& other) { return other.id == start.instance; });
    instances[start.instance] = {start.run, *self, self->prior_owners.empty()};
    emit(job, agent::InstanceStarted{start.instance, 1});
    emit(job, agent::InstanceListening{start.instance, 1});
  };
  const auto stop_instance = [&](const agent::StopInstance& stop) {
    if (!instances.contains(stop.instance)) return;
    cluster_.on_instance_stopped(instances.at(stop.instance));
    end_instance(stop.instance, {leader::InstanceReport::State::stopped});
  };
  std::visit(
      agent::Overloaded{
          [&](const agent::CheckArchive& /*check*/) { emit(job, agent::WorkerReady{}); },
          [&](const leader::PlanRequest& plan) { emit(job, agent::PlansReady{cluster_.plan(plan)}); },
          start_instance, [](const agent::UpdatePeers& /*peers*/) {}, stop_instance,
          [](const agent::FinishInstance& /*finish*/) {}, [](const agent::LiveQuestion& /*question*/) {},
          [&](const agent::DiscardInstance& discard) { instances.erase(discard.instance); }},
      request);
}

}  // namespace litebed::test
