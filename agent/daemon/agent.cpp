#include "agent/daemon/agent.hpp"

#include <random>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include "agent/daemon/asio.hpp"
#include "agent/daemon/control_service.hpp"
#include "agent/daemon/host_load.hpp"
#include "agent/daemon/worker_processes.hpp"
#include "agent/daemon/worker_supervisor.hpp"
#include "agent/protocol/overloaded.hpp"
#include "agent/state/journal.hpp"
#include "agent/state/settings.hpp"
#include "io/input_error.hpp"
#include "io/log/log.hpp"
#include "io/system/machine.hpp"
#include "io/system/version.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;
using srouter::local_time;

constexpr std::size_t kDiskThreads = 4;
constexpr Time kDiskHungAfter = 15s;

struct flock whole_file() {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  return lock;
}

leader::MemberRecord describe_self(const AgentSettings& settings, const AgentAddress& listener) {
  leader::Resources capacity = host_capacity();
  if (settings.cores > 0) capacity[leader::kCpu] = settings.cores;
  if (settings.memory > 0) capacity[leader::kMemory] = static_cast<double>(settings.memory);
  std::random_device entropy;
  return {listener.name,
          listener.address,
          listener.port,
          ::getpid(),
          machine_identity(),
          capacity,
          (std::uint64_t{entropy()} << 32 | entropy()) | 1U};
}

std::vector<std::string> names_of(const std::vector<AgentAddress>& agents) {
  std::vector<std::string> names;
  names.reserve(agents.size());
  for (const AgentAddress& listener : agents) names.push_back(listener.name);
  return names;
}

/// The agent daemon: it connects a leader::ClusterNode to the network, the disk and the workers.
///
/// All of its state belongs to the one thread that runs the event loop. Every event (a message, a timer, a
/// worker's report, a completed disk operation) changes that state and schedules update(), which does what
/// follows from it. Only the constructor and the destructor wait for a disk or a child.
class Agent {
 public:
  Agent(const Path& folder, AgentSettings settings)
      : transport_(
            loop_, ClusterKey::load(key_file(folder)), settings.self, settings.listen_address(),
            {std::bind_front(&Agent::on_request, this), std::bind_front(&Agent::on_peer_message, this)}),
        journal_(folder / "ledger.jsonl"),
        store_(folder),
        node_(describe_self(settings, transport_.self()), names_of(settings.seeds), journal_.load(),
              local_time()),
        workers_(loop_, pool_, folder, schedule_update_) {
    if (settings.self != transport_.self()) {
      settings.self = transport_.self();
      settings.save(folder);
    }
    store_.remove_leftovers();
    sample_ = take_sample({});
    for (const auto& [name, member] : node_.ledger().members())
      transport_.connect({name, member.address, member.port});
    for (const AgentAddress& seed : settings.seeds) transport_.connect(seed);
    io::log_info(
        fmt::format("{} runs litebed {} on port {}", settings.self.name, io::version(), settings.self.port));
  }

  /// Returns on SIGINT or SIGTERM.
  void run() {
    end_signals_.async_wait([this](const AsioError& /*error*/, int /*signal*/) { loop_.stop(); });
    await_child_exit();
    tick();
    schedule_sample();
    loop_.run();
    journal_writer_.write(node_.take_actions().to_store);
    io::log_info("ends, as it was asked to");
  }

 private:
  struct HostSample {
    double load = 0;
    bool disk_full = false;
  };
  enum class CopyCheck : std::uint8_t { waiting, running, done };

  /// An agent whose disk hangs can neither run nor record anything. It ignores all events until the disk is
  /// back, so that clients turn to another agent, and its runs start again elsewhere.
  [[nodiscard]] bool disk_is_hung() const {
    const auto too_long = [](std::optional<Time> since) {
      return since && local_time() - *since > kDiskHungAfter;
    };
    return too_long(journal_writer_.writing_since()) || too_long(sampling_since_);
  }

  void on_request(const ReturnAddress& client, ClientRequest::Body request) {
    if (disk_is_hung()) return;
    schedule_update_();
    service_.on_request(client, std::move(request), local_time());
  }

  void on_peer_message(const std::string& peer, PeerMessage::Body body) {
    if (disk_is_hung()) return;
    schedule_update_();
    std::visit(Overloaded{[&](PieceRequest& request) { service_.on_read(peer, request); },
                          [&](ForwardedRead& request) { service_.on_read(peer, request); },
                          [&](ForwardedReply& reply) { service_.on_forwarded_reply(std::move(reply)); },
                          [&](PieceReply& reply) { replicator_.on_reply(std::move(reply)); },
                          [&](auto& for_node) {
                            node_.receive({peer, std::move(for_node)}, local_time());
                          }},
               body);
  }

  void await_child_exit() {
    child_signals_.async_wait([this](const AsioError& /*error*/, int /*signal*/) {
      workers_.reap();
      await_child_exit();
    });
  }

  /// Drives the heartbeats, and the timeouts of the node, the replicator and the supervisor.
  void tick() {
    journal_writer_.retry();
    schedule_update_();
    tick_timer_.expires_after(node_.synchronized() ? 50ms : 10ms);
    tick_timer_.async_wait([this](const AsioError& /*error*/) { tick(); });
  }

  /// Reads files, so it runs on the pool once the loop has started.
  HostSample take_sample(const std::vector<pid_t>& own_processes) {
    return {load_.sample(own_processes, local_time()).load(), store_.is_full()};
  }

  /// Twice a second: samples the host's load and free space, and does other infrequent work.
  void schedule_sample() {
    sample_timer_.expires_after(500ms);
    sample_timer_.async_wait([this](const AsioError& /*error*/) {
      transport_.log_refusals();
      service_.expire_uploads(local_time());
      std::vector<pid_t> pids = workers_.pids();
      for (const pid_t pid : supervisor_.instance_pids()) pids.push_back(pid);
      const auto sample = std::make_shared<HostSample>();
      sampling_since_ = local_time();
      sample_pool_.run(
          "host load", [this, pids, sample] { *sample = take_sample(pids); },
          [this, sample](const std::exception_ptr& error) {
            sampling_since_.reset();
            if (!error) sample_ = *sample;
            schedule_sample();
          });
    });
  }

  void update() {
    update_scheduled_ = false;
    if (disk_is_hung()) return;
    const Time now = local_time();
    const bool cannot_write =
        sample_.disk_full || !journal_writer_.error().empty() || !replicator_.disk_error().empty();
    node_.set_host_status({sample_.load, cannot_write, supervisor_.late_instances()});
    node_.tick(now);
    perform_actions();

    if (copy_check_ == CopyCheck::waiting && node_.synchronized()) {
      copy_check_ = CopyCheck::running;
      replicator_.verify_copies([this] { copy_check_ = CopyCheck::done; });
    }
    // A worker that was started for an archive that has vanished would cost its run an attempt.
    if (copy_check_ != CopyCheck::running) supervisor_.reconcile(now);
    std::vector<FileReplicator::FileId> wanted;
    for (const std::string& job : supervisor_.missing_archives())
      wanted.emplace_back(job, leader::kArchiveFile);
    for (auto& file : node_.files_to_replicate()) wanted.push_back(std::move(file));
    replicator_.replicate(wanted, now);
    perform_actions();
  }

  void perform_actions() {
    leader::Actions actions = node_.take_actions();
    for (const leader::Record& record : actions.to_store) {
      if (const auto* member = std::get_if<leader::MemberRecord>(&record))
        transport_.connect({member->name, member->address, member->port});
      const auto* job = std::get_if<leader::JobRecord>(&record);
      if (job != nullptr && job->stage == leader::JobRecord::Stage::removed) files_.remove(job->job);
    }
    for (leader::Message& message : actions.to_send) {
      const bool has_records = std::holds_alternative<leader::RecordBatch>(message.body);
      auto send = [this, message = std::move(message)]() mutable {
        std::visit([&](auto& body) { transport_.send(message.peer, std::move(body)); }, message.body);
      };
      // Peers count on a record being on its sender's disk. Heartbeats go at once, so that a slow disk does
      // not make this agent look dead.
      has_records ? journal_writer_.after_next_write(std::move(send)) : send();
    }
    journal_writer_.write(std::move(actions.to_store));
    for (leader::PlanRequest& request : actions.to_plan) supervisor_.request_plan(std::move(request));
    if (node_.leader() != leader_) {
      leader_ = node_.leader();
      io::log_info(leader_.empty() ? "the leader is gone" : leader_ + " leads");
    }
  }

  asio::io_context loop_{1};
  asio::signal_set end_signals_{loop_, SIGINT, SIGTERM};
  asio::signal_set child_signals_{loop_, SIGCHLD};
  asio::steady_timer tick_timer_{loop_};
  asio::steady_timer sample_timer_{loop_};
  bool update_scheduled_ = false;
  /// The events of one round of the loop share one update.
  const std::function<void()> schedule_update_ = [this] {
    if (!std::exchange(update_scheduled_, true)) asio::post(loop_, [this] { update(); });
  };

  ControlTransport transport_;
  // The order matters at the end: the pools finish their work after their users have given them the last of
  // it, and before the objects that it works on are destroyed.
  Journal journal_;
  FileStore store_;
  HostLoad load_;
  leader::ClusterNode node_;
  DiskPool pool_{loop_, kDiskThreads, schedule_update_};
  /// Apart from the others, so that a sample is late only if the disk is.
  DiskPool sample_pool_{loop_, 1, schedule_update_};
  JournalWriter journal_writer_{loop_, journal_, schedule_update_};
  AsyncFileStore files_{pool_, store_};
  WorkerProcesses workers_;
  FileReplicator replicator_{node_, files_, [this](const std::string& peer, PieceRequest request) {
                               transport_.send(peer, std::move(request));
                             }};
  WorkerSupervisor supervisor_{node_, workers_, replicator_, io::usable_cores()};
  ControlService service_{node_, transport_, files_, journal_writer_};

  HostSample sample_;
  std::optional<Time> sampling_since_;
  CopyCheck copy_check_ = CopyCheck::waiting;
  /// As last logged.
  std::string leader_;
};

}  // namespace

std::optional<pid_t> running_agent(const Path& folder) {
  const io::Descriptor file(::open((folder / "lock").c_str(), O_RDONLY | O_CLOEXEC));
  struct flock lock = whole_file();
  if (file.get() < 0 || ::fcntl(file.get(), F_GETLK, &lock) != 0 || lock.l_type == F_UNLCK)
    return std::nullopt;
  return lock.l_pid;
}

void run_agent(const Path& folder, const std::function<void()>& on_ready) {
  AgentSettings settings = AgentSettings::load(folder);
  const io::File lock_file(folder / "lock", io::File::Mode::append);
  if (struct flock lock = whole_file(); ::fcntl(lock_file.descriptor(), F_SETLK, &lock) != 0) {
    if (errno != EAGAIN && errno != EACCES) io::throw_errno("cannot lock " + folder.string());
    throw InputError("an agent already runs in " + folder.string());
  }
  // Each peer takes three descriptors.
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 65'536));
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  Agent agent(std::filesystem::absolute(folder), std::move(settings));
  on_ready();
  agent.run();
}

}  // namespace litebed::agent
