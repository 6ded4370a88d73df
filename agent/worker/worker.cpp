#include "agent/worker/worker.hpp"

#include <list>

#include <fmt/format.h>
#include <unistd.h>

#include "agent/protocol/job_files.hpp"
#include "agent/state/file_store.hpp"
#include "agent/worker/instance_process.hpp"
#include "io/system/machine.hpp"
#include "jobs/job.hpp"
#include "leader/planner.hpp"
#include "results/metrics/metrics.hpp"

namespace litebed::agent {
namespace {

namespace fs = std::filesystem;
using leader::InstanceId;

/// Serves an agent's requests for one job. It loads the job once, and does each piece of work in a fork. It
/// therefore starts no thread and opens no ZeroMQ context itself.
class JobWorker {
 public:
  JobWorker(const Path& folder, std::string job)
      : settings_(AgentSettings::load(folder)),
        key_(ClusterKey::load(key_file(folder))),
        store_(folder),
        id_(std::move(job)) {}

  void run() {
    while (!agent_.closed()) {
      while (const auto request = agent_.receive<WorkerRequest>()) {
        std::visit([this](const auto& body) { handle(body); }, *request);
        if (!is_ready_) return agent_.drain();
      }
      for (auto instance = instances_.begin(); instance != instances_.end();) {
        const auto result = instance->second.poll(agent_);
        if (result) report(instance->first, *result);
        if (result && small_instances_.erase(instance->first) > 0) keep_fork(instance->second);
        instance = result ? instances_.erase(instance) : std::next(instance);
      }
      plans_.remove_if([this](Planning& planning) { return poll(planning); });
      agent_.drain();
      std::vector<int> descriptors{agent_.descriptor()};
      for (auto& [id, instance] : instances_)
        descriptors.insert(descriptors.end(), {instance.descriptor(), instance.link().descriptor()});
      for (Planning& planning : plans_) descriptors.push_back(planning.task.channel().descriptor());
      if (!agent_.closed()) io::await_input(descriptors, std::chrono::milliseconds(100));
    }
  }

 private:
  using State = leader::InstanceReport::State;
  struct Planning {
    ForkedTask task;
    leader::PlanRequest request;
    std::optional<WorkerEvent> answer{};
  };

  jobs::Job& job() {
    if (!job_)
      job_.emplace(store_.path(id_, leader::kArchiveFile), jobs::Overrides{},
                   [](const std::string& /*told when it was submitted*/) {});
    return *job_;
  }

  /// Whether the job opens and its plugins load.
  bool loads_here() {
    try {
      job().registry();
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }

  [[nodiscard]] InstanceContext context_of(InstanceId instance) const {
    return {settings_,
            key_,
            store_.path(id_, leader::kArchiveFile).parent_path(),
            store_.scratch(id_) / std::to_string(instance),
            store_.path(id_, log_file(instance)),
            store_.path(id_, output_file(instance))};
  }

  InstanceProcess::Prepared prepare(const StartInstance& request) {
    InstanceProcess::Prepared run{job(), job().prepare(request.run.run), context_of(request.instance)};
    if (const auto& precision = job().sweep().precision()) run.context.repeats_until = precision->metric;
    return run;
  }

  /// Plugins and programs get a fresh process for each run, since they may keep state in it or print.
  bool may_share_fork(const jobs::Experiment& experiment, const leader::RunRecord& run) {
    constexpr Bytes kSmall{32 << 20};
    return !job().has_plugins() && experiment.programs.empty() && run.instances.size() == 1 &&
           experiment.clock == jobs::Clock::virtual_time && experiment.forecast.memory <= kSmall;
  }

  void keep_fork(InstanceProcess& instance) {
    if (auto fork = instance.take_fork()) idle_forks_.push_back(std::move(*fork));
  }

  void handle(const CheckArchive& request) {
    const Path archive = store_.path(id_, leader::kArchiveFile);
    try {
      fs::create_directories(store_.scratch(id_));
      if (!fs::exists(archive) || io::digest_of_file(archive) != request.digest)
        return agent_.send(ArchiveDamaged{});
    } catch (const std::system_error& error) {
      return agent_.send(HostFault{error.what()});
    }
    is_ready_ = true;
    agent_.send(WorkerReady{});
  }

  void handle(const leader::PlanRequest& request) {
    try {
      // In this process, so that every later fork finds the inputs loaded.
      if (!job_) job().prepare(request.runs.front());
    } catch (const std::exception& error) {
      // The client could load the job, so this host is at fault. A mistake in one run is the planner's to
      // refuse.
      if (dynamic_cast<const InputError*>(&error) == nullptr || !loads_here()) {
        is_ready_ = false;
        return agent_.send(HostFault{error.what()});
      }
    }
    const auto work = [&](ForkedTask::Ends& /*ends*/) {
      return PlansReady{leader::plan_runs(job(), request)};
    };
    plans_.push_back({ForkedTask(work, "/dev/null"), request});
  }

  void handle(const StartInstance& request) {
    try {
      const InstanceProcess::Prepared run = prepare(request);
      // Computed before the fork, so that all runs share it.
      if (results::needs_betweenness(*run.experiment) && job().sweep().runs() > 1)
        static_cast<void>(run.experiment->topology->betweenness());
      const bool is_small = may_share_fork(*run.experiment, request.run);
      std::erase_if(idle_forks_,
                    [](ForkedTask& fork) { return fork.poll([](const WorkerEvent& /*none*/) {}); });
      if (is_small && !idle_forks_.empty()) {
        instances_.try_emplace(request.instance, run, request, std::move(idle_forks_.back()));
        idle_forks_.pop_back();
      } else {
        instances_.try_emplace(request.instance, run, request, std::bind_front(&JobWorker::prepare, this));
      }
      if (is_small) small_instances_.insert(request.instance);
      agent_.send(InstanceStarted{request.instance, instances_.at(request.instance).pid()});
    } catch (const std::exception& error) {
      // The leader's host has prepared the same run, so this host is at fault.
      report(request.instance, {State::unstarted, error.what()});
    }
  }

  void handle(const UpdatePeers& request) {
    if (instances_.contains(request.instance)) instances_.at(request.instance).update_peers(request);
  }

  void handle(const StopInstance& request) {
    if (instances_.contains(request.instance)) instances_.at(request.instance).stop();
  }

  void handle(const FinishInstance& request) {
    if (instances_.contains(request.instance)) instances_.at(request.instance).link().ask_to_stop();
  }

  void handle(const LiveQuestion& request) {
    const auto answer = [this, ticket = request.ticket](std::string line) {
      agent_.send(LiveAnswer{ticket, std::move(line)});
    };
    instances_.contains(request.instance) ? instances_.at(request.instance).link().ask(request.line, answer)
                                          : answer("");
  }

  void handle(const DiscardInstance& request) {
    if (instances_.contains(request.instance)) instances_.at(request.instance).link().give_up();
    small_instances_.erase(request.instance);
    if (instances_.erase(request.instance) == 0) return;
    const InstanceContext context = context_of(request.instance);
    for (const Path& path : {context.run_folder, context.log, context.output}) fs::remove_all(path);
  }

  void refuse(const leader::PlanRequest& request, const std::string& cause) {
    PlansReady answer;
    for (const std::uint32_t run : request.runs)
      answer.plans.push_back({run, leader::Plan::Verdict::refused, cause});
    agent_.send(answer);
  }

  /// Returns whether the request has been answered.
  bool poll(Planning& planning) {
    if (!planning.task.poll([&](WorkerEvent event) { planning.answer = std::move(event); })) return false;
    if (planning.answer) {
      agent_.send(*planning.answer);
    } else {
      refuse(planning.request, "mapping failed: " + planning.task.cause());
    }
    return true;
  }

  void report(InstanceId instance, InstanceResult result) {
    if (result.state == State::failed)
      result.cause = fmt::format("on {}: {}", settings_.self.name, result.cause);
    agent_.send(InstanceEnded{instance, std::move(result)});
    std::error_code deleted_with_the_scratch_folder;
    fs::remove_all(context_of(instance).run_folder, deleted_with_the_scratch_folder);
  }

  AgentSettings settings_;
  ClusterKey key_;
  FileStore store_;
  std::string id_;
  Channel agent_{io::Descriptor(STDIN_FILENO)};
  bool is_ready_ = false;
  std::optional<jobs::Job> job_;
  std::map<InstanceId, InstanceProcess> instances_;
  /// Those of them for which may_share_fork() holds.
  std::set<InstanceId> small_instances_;
  std::vector<ForkedTask> idle_forks_;
  std::list<Planning> plans_;
};

}  // namespace

void run_worker(const Path& agent_folder, const std::string& job) {
  // The agent removes the scratch folder however this process ends, and so all that the job unpacks.
  ::setenv("TMPDIR", FileStore(agent_folder).scratch(job).c_str(), 1);
  JobWorker(agent_folder, job).run();
}

}  // namespace litebed::agent
