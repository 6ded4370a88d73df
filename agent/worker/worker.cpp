#include "agent/worker/worker.hpp"

#include <list>

#include <fmt/format.h>
#include <unistd.h>

#include "agent/protocol/codec.hpp"
#include "agent/state/file_store.hpp"
#include "agent/worker/forked_task.hpp"
#include "agent/worker/partition_instance.hpp"
#include "io/system/archive.hpp"
#include "io/system/machine.hpp"
#include "jobs/job.hpp"
#include "leader/planner.hpp"
#include "results/outcome.hpp"

namespace litebed::agent {
namespace {

namespace fs = std::filesystem;
using leader::RandomId;
using State = leader::InstanceReport::State;

OutputFile describe(const Path& file) {
  io::File(file, io::File::Mode::read).sync();
  return {file.filename(), fs::file_size(file), io::Digest().add_file(file).hex()};
}

class JobWorker {
 public:
  JobWorker(const Path& folder, std::string job)
      : settings_(AgentSettings::load(folder)),
        key_(ClusterKey::load(key_file(folder))),
        store_(folder),
        id_(std::move(job)) {}

  void run() {
    while (!agent_.closed()) {
      while (const auto order = agent_.receive()) {
        if (!order->contains("archive")) {
          obey(*order);
        } else if (!archive_is(order->at("archive"))) {
          return agent_.send({{"damaged", true}});
        }
      }
      for (auto seat = seats_.begin(); seat != seats_.end();)
        seat = follow(seat->first, seat->second) ? seats_.erase(seat) : std::next(seat);
      plans_.remove_if([this](Planning& planning) { return follow(planning); });
      agent_.drain();
      std::vector<int> descriptors{agent_.descriptor()};
      for (auto& [id, seat] : seats_) descriptors.push_back(seat.task.channel().descriptor());
      for (Planning& planning : plans_) descriptors.push_back(planning.task.channel().descriptor());
      if (!agent_.closed()) io::await_input(descriptors, std::chrono::milliseconds(100));
    }
  }

 private:
  struct InstanceProcess {
    /// It outlasts the task that works in it.
    std::shared_ptr<const jobs::ProgramFolder> program_folder;
    /// First it runs the partition, then it packs the files.
    ForkedTask task;
    std::optional<InstanceResult> ending{};
    bool stopped = false;
  };
  struct Planning {
    ForkedTask task;
    leader::PlanRequest request;
  };

  [[nodiscard]] bool archive_is(const std::string& digest) const {
    const Path archive = store_.path(id_, leader::kArchiveFile);
    return fs::exists(archive) && io::Digest().add_file(archive).hex() == digest;
  }

  jobs::Job& job() {
    if (!job_)
      job_.emplace(store_.path(id_, leader::kArchiveFile), jobs::Overrides{},
                   [](const std::string& /*told when it was submitted*/) {});
    return *job_;
  }

  [[nodiscard]] Path run_folder(RandomId seat) const { return store_.scratch(id_) / std::to_string(seat); }

  void obey(const Fields& order) {
    if (order.contains("plan")) return plan(plan_request_from(order["plan"]));
    if (order.contains("take")) return take(order["take"]);
    const auto seat = seats_.find(order.at("seat"));
    if (seat == seats_.end()) return;
    if (order.contains("drop")) {
      const RandomId id = seat->first;
      seats_.erase(seat);
      for (const Path& left :
           {run_folder(id), store_.path(id_, log_file(id)), store_.path(id_, output_file(id))})
        fs::remove_all(left);
    } else if (seat->second.ending) {
      return;
    } else if (order.contains("roster")) {
      seat->second.task.channel().send(order);
    } else {
      seat->second.stopped = true;
      seat->second.task.kill();
    }
  }

  void refuse(const leader::PlanRequest& request, const std::string& cause) {
    std::vector<leader::Plan> plans;
    plans.reserve(request.runs.size());
    for (const std::uint32_t run : request.runs)
      plans.push_back({run, leader::Plan::Verdict::refused, cause});
    agent_.send({{"plans", to_fields(plans)}});
  }

  void plan(const leader::PlanRequest& request) {
    try {
      // Here, so that the inputs are loaded for every later task.
      if (!job_) job().prepare(request.runs.front());
    } catch (const InputError&) {
      // The planner meets it again, and blames only the runs that it concerns.
    } catch (const std::system_error& error) {
      job_.reset();
      const std::string reason =
          fmt::format("waits for the leader, {}: {}", settings_.self.name, error.what());
      return agent_.send({{"plans", to_fields(std::vector<leader::Plan>{
                                        {request.runs.front(), leader::Plan::Verdict::postponed, reason}})}});
    } catch (const std::exception& error) {
      job_.reset();
      return refuse(request, fmt::format("on {}: {}", settings_.self.name, error.what()));
    }
    const auto work = [&](Channel& /*channel*/) { return to_fields(leader::plan_runs(job(), request)); };
    plans_.push_back({ForkedTask(work, "/dev/null"), request});
  }

  bool follow(Planning& planning) {
    if (!planning.task.follow([](const Fields& /*message*/) {})) return false;
    if (planning.task.result()) {
      agent_.send({{"plans", *planning.task.result()}});
    } else {
      refuse(planning.request, "mapping failed: " + planning.task.cause());
    }
    return true;
  }

  void take(const StartInstance& order) {
    try {
      const auto experiment = job().prepare(order.run.at("run"));
      if (results::needs_betweenness(*experiment) && job().sweep().runs() > 1)
        static_cast<void>(experiment->topology->betweenness());
      const InstanceContext place{settings_, key_, run_folder(order.seat),
                                  store_.path(id_, log_file(order.seat))};
      fs::create_directories(place.run_folder);
      const auto work = [&](Channel& channel) {
        return to_fields(run_instance(*experiment, order, place, channel));
      };
      const InstanceProcess& seat =
          seats_.emplace(order.seat, InstanceProcess{experiment->program_folder, ForkedTask(work, place.log)})
              .first->second;
      agent_.send({{"seat", order.seat}, {"pid", seat.task.pid()}});
    } catch (const std::system_error& error) {
      report(order.seat, {State::lost, fmt::format("on {}: {}", settings_.self.name, error.what())});
    } catch (const std::exception& error) {
      report(order.seat, {State::failed, error.what()});
    }
  }

  void report(RandomId seat, InstanceResult ending) {
    if (ending.state == State::failed)
      ending.cause = fmt::format("on {}: {}", settings_.self.name, ending.cause);
    agent_.send({{"seat", seat}, {"ending", to_fields(ending)}});
    fs::remove_all(run_folder(seat));
  }

  /// Returns whether it is done with.
  bool follow(RandomId id, InstanceProcess& seat) {
    const auto pass_on = [&](Fields message) {
      message["seat"] = id;
      agent_.send(message);
    };
    ForkedTask& task = seat.task;
    if (!task.follow(pass_on)) return false;
    if (seat.ending) {
      if (task.result()) {
        seat.ending->products = *task.result();
      } else if (seat.ending->state == State::finished || seat.ending->state == State::moved) {
        seat.ending = {State::failed, task.cause()};
      }
      report(id, *seat.ending);
      return true;
    }
    if (task.result()) {
      seat.ending = ending_from(*task.result());
    } else if (task.was_killed()) {
      seat.ending = {seat.stopped ? State::stopped : State::lost,
                     fmt::format("on {}: {}", settings_.self.name, task.cause())};
    } else {
      seat.ending = {State::failed, task.cause()};
    }
    task =
        ForkedTask([&](Channel& /*channel*/) { return Fields(pack(id, seat.ending->state)); }, "/dev/null");
    return false;
  }

  [[nodiscard]] std::vector<OutputFile> pack(RandomId seat, State state) const {
    std::vector<OutputFile> products{describe(store_.path(id_, log_file(seat)))};
    if ((state == State::finished || state == State::moved) && !fs::is_empty(run_folder(seat))) {
      io::pack_archive(run_folder(seat), store_.path(id_, output_file(seat)));
      products.push_back(describe(store_.path(id_, output_file(seat))));
    }
    return products;
  }

  AgentSettings settings_;
  ClusterKey key_;
  FileStore store_;
  std::string id_;
  Channel agent_{io::Descriptor(STDIN_FILENO)};
  std::optional<jobs::Job> job_;
  std::map<RandomId, InstanceProcess> seats_;
  std::list<Planning> plans_;
};

}  // namespace

void run_worker(const Path& agent_folder, const std::string& job) {
  // What the job unpacks is then removed by the agent, however this process ends.
  const Path scratch = FileStore(agent_folder).scratch(job);
  std::error_code told_with_the_first_order;
  fs::create_directories(scratch, told_with_the_first_order);
  ::setenv("TMPDIR", scratch.c_str(), 1);
  JobWorker(agent_folder, job).run();
}

}  // namespace litebed::agent
