#include "agent/daemon/agent.hpp"

#include <random>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include "agent/daemon/control_service.hpp"
#include "agent/daemon/event_loop.hpp"
#include "agent/daemon/host_load.hpp"
#include "agent/daemon/worker_supervisor.hpp"
#include "agent/protocol/codec.hpp"
#include "agent/state/journal.hpp"
#include "agent/state/settings.hpp"
#include "io/input_error.hpp"
#include "io/log/log.hpp"
#include "io/system/version.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;
using srouter::local_time;

struct flock whole_file() {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  return lock;
}

leader::MemberRecord describe_self(const AgentSettings& settings, const AgentAddress& contact) {
  leader::Resources capacity = host_capacity();
  if (settings.cores > 0) capacity[leader::kCpu] = settings.cores;
  if (settings.memory > 0) capacity[leader::kMemory] = static_cast<double>(settings.memory);
  std::random_device entropy;
  return {contact.name,
          contact.address,
          contact.port,
          ::getpid(),
          machine_identity(),
          capacity,
          (std::uint64_t{entropy()} << 32 | entropy()) | 1U};
}

std::vector<std::string> names_of(const std::vector<AgentAddress>& addresses) {
  std::vector<std::string> names;
  names.reserve(addresses.size());
  for (const AgentAddress& contact : addresses) names.push_back(contact.name);
  return names;
}

/// Connects a leader::Node to the network, the disk and the workers.
class Agent {
 public:
  Agent(const Path& folder, AgentSettings settings)
      : switchboard_(ClusterKey::load(key_file(folder)), settings.self, settings.listen_address()),
        journal_(folder / "ledger.jsonl"),
        store_(folder),
        node_(describe_self(settings, switchboard_.self()), names_of(settings.seeds), journal_.load(),
              local_time()),
        courier_(node_, switchboard_, store_),
        crew_(node_, store_, courier_, folder),
        desk_(node_, switchboard_, store_, journal_) {
    if (settings.self != switchboard_.self()) {
      settings.self = switchboard_.self();
      settings.save(folder);
    }
    store_.tidy();
    for (const auto& [name, member] : node_.ledger().members())
      switchboard_.introduce({name, member.address, member.port});
    for (const AgentAddress& seed : settings.seeds) switchboard_.introduce(seed);
    io::log_info(
        fmt::format("{} runs litebed {} on port {}", settings.self.name, io::version(), settings.self.port));
  }

  void run() {
    std::vector<int> descriptors;
    do {
      step();
      descriptors = crew_.descriptors();
      descriptors.push_back(switchboard_.descriptor());
    } while (loop_.wait(descriptors, switchboard_.has_input() ? 0ms : node_.synchronized() ? 50ms : 10ms));
    io::log_info("ends, as it was asked to");
  }

 private:
  void step() {
    constexpr int kMostMessages = 256;  // or a flood could hold up the heartbeats
    for (int count = 0; count < kMostMessages; ++count) {
      const auto incoming = switchboard_.receive();
      if (!incoming) break;
      dispatch(*incoming);
    }
    const Time now = local_time();
    if (now >= next_survey_) survey(now);
    crew_.step(now);
    node_.tick(now);
    act();
    if (!stock_taken_ && node_.synchronized()) {
      courier_.take_stock();
      stock_taken_ = true;
    }
    crew_.step(now);
    std::vector<std::pair<std::string, std::string>> files;
    for (const std::string& job : crew_.lacks()) files.emplace_back(job, leader::kArchiveFile);
    for (auto& file : node_.files_to_replicate()) files.push_back(std::move(file));
    courier_.bring(files, now);
    act();
  }

  void dispatch(const ControlTransport::Incoming& incoming) {
    const Fields& fields = incoming.envelope.fields;
    try {
      if (fields.contains("ask")) return desk_.serve(incoming, local_time());
      if (incoming.peer.empty()) throw std::runtime_error("it asks nothing");
      if (!fields.contains("answers"))
        return node_.receive(message_from(incoming.peer, fields), local_time());
      if (fields["answers"].contains("client")) return desk_.relay(incoming.envelope);
      courier_.on_piece(incoming.envelope, local_time());
    } catch (const std::exception& error) {
      io::log_warning(fmt::format("dropped a message from {}: {}",
                                  incoming.peer.empty() ? "a client" : incoming.peer, error.what()));
    }
  }

  void survey(Time now) {
    next_survey_ = now + 500ms;
    journal_.append({});
    const bool full = store_.is_full() || !journal_.trouble().empty() || !courier_.trouble(now).empty();
    node_.set_host_status({load_.sample(crew_.processes(), now).load(), full, crew_.late_seats()});
    switchboard_.log_refusals();
    desk_.tidy(now);
  }

  void act() {
    leader::Actions actions = node_.take_actions();
    for (const leader::Record& record : actions.to_store) {
      if (const auto* member = std::get_if<leader::MemberRecord>(&record))
        switchboard_.introduce({member->name, member->address, member->port});
      const auto* job = std::get_if<leader::JobRecord>(&record);
      if (job != nullptr && job->stage == leader::JobRecord::Stage::removed) store_.remove(job->job);
    }
    if (!actions.to_store.empty()) journal_.append(actions.to_store);
    if (!journal_.trouble().empty()) next_survey_ = std::min(next_survey_, local_time() + 50ms);
    for (const leader::Message& message : actions.to_send)
      switchboard_.send(message.peer, {to_fields(message)});
    for (leader::PlanRequest& request : actions.to_plan) crew_.plan(std::move(request));
    if (node_.leader() != leader_) {
      leader_ = node_.leader();
      io::log_info(leader_.empty() ? "the leader is gone" : leader_ + " leads");
    }
  }

  EventLoop loop_;
  ControlTransport switchboard_;
  Journal journal_;
  FileStore store_;
  leader::ClusterNode node_;
  FileReplicator courier_;
  WorkerSupervisor crew_;
  ControlService desk_;
  HostLoad load_;
  Time next_survey_{};
  bool stock_taken_ = false;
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
