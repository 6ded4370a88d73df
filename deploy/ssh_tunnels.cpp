#include "deploy/ssh_tunnels.hpp"

#include <fmt/format.h>

#include "io/system/interruption.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

/// A socket's path may have 107 bytes, of which `ssh` needs 17 for itself, and it reads ":" and "%"
/// specially.
Path parent_for_sockets() {
  constexpr std::size_t kLongest = 50;
  const std::string usual = fs::absolute(fs::temp_directory_path());
  return usual.size() <= kLongest && usual.find_first_of(":%$~[ ") == std::string::npos ? usual : "/tmp";
}

/// A server that forbids forwarding says so only when the tunnel is used. Empty if it has not.
std::string last_refusal(const std::string& log) {
  const std::size_t start = log.rfind("open failed: ");
  return start == std::string::npos ? "" : log.substr(start, log.find_first_of("\r\n", start) - start);
}

}  // namespace

void SshTunnels::start_masters() {
  constexpr std::size_t kMaxParallel = 3;
  tunnels_.clear();
  if (!folder_) folder_.emplace(parent_for_sockets());
  if (!ssh_) ssh_.emplace(cluster_.ssh_config);
  while (tunnels_.size() < std::min(kMaxParallel, cluster_.agents.size())) {
    const DeployedAgent& deployed = cluster_.agents[next_agent_++ % cluster_.agents.size()];
    const std::string stem = folder_->path() / std::to_string(tunnels_.size());
    for (const char* suffix : {".ssh", ".end", ".log"}) fs::remove(stem + suffix);
    tunnels_.push_back({&deployed, stem, ssh_->start_master(deployed.login, stem + ".ssh", stem + ".log")});
  }
}

void SshTunnels::advance(Tunnel& tunnel) {
  if (tunnel.is_ready || !tunnel.failure.empty()) return;
  if (const auto exit = tunnel.master.poll()) {
    tunnel.failure = Ssh::explain({*exit, "", io::read_file(tunnel.stem + ".log")});
  } else if (fs::exists(tunnel.stem + ".ssh")) {
    const agent::AgentAddress& self = tunnel.agent->self;
    const io::CommandResult result = Ssh::forward(
        tunnel.stem + ".ssh", fmt::format("{}.end:[{}]:{}", tunnel.stem, self.address, self.port));
    tunnel.is_ready = result.exit.succeeded();
    if (!tunnel.is_ready) tunnel.failure = result.error_summary();
  }
}

std::vector<agent::Endpoint> SshTunnels::open_next() {
  try {
    start_masters();
  } catch (const std::system_error& error) {
    start_failure_ = error.what();
    return {};
  }
  agent::WaitNotice notice(notify_, "open an SSH tunnel");
  for (Time deadline = srouter::local_time() + 1min;; io::interruptible_sleep(10ms)) {
    std::vector<agent::Endpoint> ready;
    std::vector<std::string> waiting;
    for (Tunnel& tunnel : tunnels_) {
      advance(tunnel);
      if (tunnel.is_ready)
        ready.push_back({"ipc://" + tunnel.stem + ".end", endpoint_of(tunnel.agent->self).name});
      if (!tunnel.is_ready && tunnel.failure.empty()) waiting.push_back(tunnel.agent->self.name);
    }
    // The others get a moment, in case the first host's agent is down.
    if (!ready.empty()) deadline = std::min(deadline, srouter::local_time() + 1s);
    if (waiting.empty() || io::interrupted() || srouter::local_time() > deadline) return ready;
    notice.waiting_for(waiting);
  }
}

std::string SshTunnels::failures() const {
  if (tunnels_.empty()) return start_failure_.empty() ? "" : "; there is no SSH tunnel: " + start_failure_;
  std::string text;
  for (const Tunnel& tunnel : tunnels_) {
    std::string failure = tunnel.failure;
    if (failure.empty())
      failure =
          tunnel.is_ready ? last_refusal(io::read_file(tunnel.stem + ".log")) : "ssh did not log in in time";
    if (!failure.empty()) text += fmt::format("; the SSH tunnel to {}: {}", tunnel.agent->self.name, failure);
  }
  return text;
}

}  // namespace litebed::deploy
