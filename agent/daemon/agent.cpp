#include "agent/daemon/agent.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "agent/daemon/asio.hpp"
#include "agent/daemon/control_service.hpp"
#include "agent/daemon/host_load.hpp"
#include "agent/daemon/worker_processes.hpp"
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
constexpr Time kUpdateSpacing = 8ms;

struct flock whole_file() {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  return lock;
}

leader::MemberRecord describe_self(const Path& folder, const AgentSettings& settings,
                                   const AgentAddress& listener, const leader::Ledger& ledger) {
  leader::Resources capacity = host_capacity();
  if (settings.cores > 0) capacity[leader::kCpu] = settings.cores;
  if (settings.memory > 0) capacity[leader::kMemory] = static_cast<double>(settings.memory);
  std::vector<leader::RandomId> retired;
  if (std::filesystem::remove(retirement_file(folder)) && ledger.members().contains(listener.name))
    retired.push_back(ledger.members().at(listener.name).incarnation);
  return {listener.name, listener.address, listener.port,       ::getpid(), machine_identity(),
          capacity,      io::random_id(),  settings.enrollment, retired};
}

leader::ClusterNode load_node(const Path& folder, const AgentSettings& settings, const AgentAddress& listener,
                              Journal& journal) {
  std::vector<std::string> seeds;
  seeds.reserve(settings.seeds.size());
  for (const AgentAddress& seed : settings.seeds) seeds.push_back(seed.name);
  leader::Ledger ledger = journal.load();
  leader::MemberRecord self = describe_self(folder, settings, listener, ledger);
  return {std::move(self), seeds, std::move(ledger), settings.grace(), local_time()};
}

/// The agent daemon: it connects an AgentCore to the network, the disk and the workers.
///
/// All of its state belongs to the one thread that runs the event loop. Every event (a message, a timer, a
/// worker's report, a completed disk operation) changes that state and schedules update(), which does what
/// follows from it. Only the constructor and the destructor wait for a disk or a child.
class Agent {
 public:
  Agent(const Path& folder, AgentSettings settings)
      : grace_(settings.grace()),
        transport_(
            loop_, ClusterKey::load(key_file(folder)), settings.self, settings.listen_address(),
            {std::bind_front(&Agent::on_request, this), std::bind_front(&Agent::on_peer_message, this)}),
        journal_(folder / "ledger.jsonl"),
        store_(folder),
        unlisted_jobs_(store_.recover()),
        node_(load_node(folder, settings, transport_.self(), journal_)),
        workers_(loop_, pool_, folder, schedule_update_) {
    if (settings.self != transport_.self()) {
      settings.self = transport_.self();
      settings.save(folder);
    }
    sample_ = take_sample({});
    for (const auto& [name, member] : node_.ledger().members()) connect_to(name);
    for (const AgentAddress& seed : settings.seeds) {
      if (!node_.ledger().is_forgotten(seed.name)) transport_.connect(seed);
    }
    io::log_info(
        fmt::format("{} runs litebed {} on port {}", settings.self.name, io::version(), settings.self.port));
  }

  /// Returns on SIGINT or SIGTERM, or when the host has been forgotten.
  void run() {
    end_signals_.async_wait(
        [this](const AsioError& /*error*/, int /*signal*/) { retire("it was asked to"); });
    await_child_exit();
    tick();
    schedule_sample();
    loop_.run();
    journal_writer_.write(node_.take_actions().to_store);
  }

 private:
  /// Tells the peers that this agent stops, if the disk allows that within a moment, and ends the loop.
  void retire(const std::string& reason) {
    if (std::exchange(retiring_, true)) return;
    io::log_info("ends, as " + reason);
    const auto stop_after = [this](Time delay) {
      stop_timer_.expires_after(delay);
      stop_timer_.async_wait([this](const AsioError& rescheduled) {
        if (!rescheduled) loop_.stop();
      });
    };
    stop_after(1s);
    node_.retire();
    journal_writer_.after_next_write([stop_after] { stop_after(20ms); });
    core_.flush();
  }

  void connect_to(const std::string& name) {
    const auto member = node_.ledger().members().find(name);
    if (member == node_.ledger().members().end() || node_.ledger().is_forgotten(name))
      return transport_.disconnect(name);
    transport_.connect({name, member->second.address, member->second.port});
  }

  void on_record(const leader::Record& record) {
    if (const auto* member = std::get_if<leader::MemberRecord>(&record)) connect_to(member->name);
    if (const auto* drain = std::get_if<leader::DrainRecord>(&record); drain != nullptr && drain->forgotten)
      connect_to(drain->name);
  }

  /// An agent whose disk hangs can neither run nor record anything. After the grace period it ignores all
  /// events until the disk is back, so that clients turn to another agent, and its runs start again
  /// elsewhere.
  [[nodiscard]] bool disk_is_hung() const {
    const auto too_long = [this](std::optional<Time> since) {
      return since && local_time() - *since > grace_;
    };
    return too_long(journal_writer_.writing_since()) || too_long(sampling_since_);
  }

  void on_request(const ReturnAddress& client, ClientRequest::Body request) {
    if (retiring_ || disk_is_hung()) return;
    schedule_update_();
    service_.on_request(client, std::move(request), local_time());
  }

  void on_peer_message(PeerMessage message) {
    if (retiring_ || disk_is_hung()) return;
    schedule_update_();
    if (auto for_client = core_.on_peer_message(std::move(message), local_time()))
      service_.on_peer_message(std::move(*for_client));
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
  leader::HostStatus take_sample(const std::vector<pid_t>& own_processes) {
    return {load_.sample(own_processes, local_time()).load(), store_.is_full()};
  }

  /// Twice a second: samples the host's load and free space, and does other infrequent work.
  void schedule_sample() {
    sample_timer_.expires_after(500ms);
    sample_timer_.async_wait([this](const AsioError& /*error*/) {
      transport_.log_refusals();
      service_.expire_uploads(local_time());
      std::vector<pid_t> pids = workers_.pids();
      for (const pid_t pid : core_.instance_pids()) pids.push_back(pid);
      const auto sample = std::make_shared<leader::HostStatus>();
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
    next_update_ = asio::steady_timer::clock_type::now() + kUpdateSpacing;
    if (retiring_) return core_.flush();
    if (disk_is_hung()) return;
    std::erase_if(unlisted_jobs_, [this](const std::string& job) { return node_.ledger().lists(job); });
    sample_.unlisted_jobs = unlisted_jobs_;
    python_.update(node_, sample_, local_time());
    core_.update(sample_, local_time());
    if (node_.ledger().is_forgotten(node_.self().name)) retire("this host has been taken out of the cluster");
    if (node_.leader() != leader_) {
      leader_ = node_.leader();
      io::log_info(leader_.empty() ? "the leader is gone" : leader_ + " leads");
    }
  }

  Time grace_;
  asio::io_context loop_{1};
  asio::signal_set end_signals_{loop_, SIGINT, SIGTERM};
  asio::signal_set child_signals_{loop_, SIGCHLD};
  asio::steady_timer tick_timer_{loop_};
  asio::steady_timer sample_timer_{loop_};
  asio::steady_timer stop_timer_{loop_};
  bool retiring_ = false;
  bool update_scheduled_ = false;
  asio::steady_timer update_timer_{loop_};
  asio::steady_timer::time_point next_update_;
  /// Events that come in quick succession share one update, and so one write to the disk and one message.
  const std::function<void()> schedule_update_ = [this] {
    if (std::exchange(update_scheduled_, true)) return;
    update_timer_.expires_at(next_update_);
    update_timer_.async_wait([this](const AsioError& /*error*/) { update(); });
  };

  ControlTransport transport_;
  // The order matters at the end: the pools finish their work after their users have given them the last of
  // it, and before the objects that it works on are destroyed.
  Journal journal_;
  FileStore store_;
  /// The jobs that had output on the disk at the start, until the ledger lists them.
  std::vector<std::string> unlisted_jobs_;
  HostLoad load_;
  leader::ClusterNode node_;
  DiskPool pool_{loop_, kDiskThreads, schedule_update_};
  /// Apart from the others, so that a sample is late only if the disk is.
  DiskPool sample_pool_{loop_, 1, schedule_update_};
  JournalWriter journal_writer_{loop_, journal_, schedule_update_};
  AsyncFileStore files_{pool_, store_, node_.self().name};
  WorkerProcesses workers_;
  AgentCore core_{node_,
                  {journal_writer_, files_, workers_, std::bind_front(&ControlTransport::send, &transport_),
                   std::bind_front(&Agent::on_record, this), io::usable_cores()}};
  PythonProbe python_{loop_, schedule_update_};
  ControlService service_{node_, core_, transport_, files_, journal_writer_, python_};

  leader::HostStatus sample_;
  std::optional<Time> sampling_since_;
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

bool runs_this_build(const Path& folder) {
  return std::filesystem::exists(folder / "build") && io::read_file(folder / "build") == io::build_id();
}

void run_agent(const Path& folder, const std::function<void()>& on_ready) {
  AgentSettings settings = AgentSettings::load(folder);
  const io::File lock_file(folder / "lock", io::File::Mode::append);
  if (struct flock lock = whole_file(); ::fcntl(lock_file.descriptor(), F_SETLK, &lock) != 0) {
    if (errno != EAGAIN && errno != EACCES) io::throw_errno("cannot lock " + folder.string());
    throw InputError("an agent already runs in " + folder.string());
  }
  if (!runs_this_build(folder)) io::write_file(folder / "build", io::build_id());
  const io::BackgroundLog log;
  Agent agent(std::filesystem::absolute(folder), std::move(settings));
  on_ready();
  agent.run();
}

}  // namespace litebed::agent
