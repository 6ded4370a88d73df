#include "deploy/ssh.hpp"

#include <fmt/format.h>

#include "io/system/interruption.hpp"

namespace litebed::deploy {
namespace {

std::vector<std::string> ssh_command(const Cluster& cluster, const SshLogin& login,
                                     const std::vector<std::string>& options = {}) {
  // Many run at once, so none can ask for a password or about a host key.
  std::vector<std::string> command{
      "ssh", "-T", "-o", "BatchMode=yes", "-o", "ConnectTimeout=15", "-o", "ServerAliveInterval=10"};
  if (!cluster.ssh_config.empty()) command.insert(command.end(), {"-F", cluster.ssh_config});
  if (login.port != 0) command.insert(command.end(), {"-p", std::to_string(login.port)});
  command.insert(command.end(), options.begin(), options.end());
  command.insert(command.end(), {"--", login.target});
  return command;
}

}  // namespace

std::string run_remotely(const Cluster& cluster, const SshLogin& login, const std::string& script,
                         const std::vector<std::string>& arguments, const Path& input) {
  std::string line = "sh -c " + shell_quoted(script) + " sh";
  for (const std::string& argument : arguments) line += " " + shell_quoted(argument);
  std::vector<std::string> command = ssh_command(cluster, login);
  command.push_back(line);
  const CommandResult result = run_command(command, input, std::chrono::minutes(30));
  if (result.exit.code == 255 && result.output.find("Host key verification failed") != std::string::npos) {
    throw std::runtime_error(result.error_summary() + " Log in once with ssh to check its key.");
  }
  return result.require();
}

std::vector<std::string> SshTunnels::open_next() {
  constexpr std::size_t kMaxParallel = 3;
  processes_.clear();
  if (!folder_) folder_.emplace();
  std::vector<Path> sockets;
  std::vector<std::string> endpoints;
  while (sockets.size() < std::min(kMaxParallel, cluster_.agents.size())) {
    const DeployedAgent& deployed = cluster_.agents[next_agent_++ % cluster_.agents.size()];
    const Path& socket = sockets.emplace_back(folder_->path() / std::to_string(sockets.size()));
    std::filesystem::remove(socket);
    const std::string forwarding =
        fmt::format("{}:[{}]:{}", socket.string(), deployed.self.address, deployed.self.port);
    // A shared connection would keep the forwarding after this process has gone.
    const auto command =
        ssh_command(cluster_, deployed.login,
                    {"-N", "-o", "ExitOnForwardFailure=yes", "-o", "ControlPath=none", "-L", forwarding});
    processes_.push_back(io::ChildProcess::start(command, {.output = "/dev/null"}));
    endpoints.push_back("ipc://" + socket.string());
  }
  const auto is_ready = [](const Path& socket) { return std::filesystem::exists(socket); };
  const auto has_ended = [](io::ChildProcess& process) { return process.poll().has_value(); };
  while (std::none_of(sockets.begin(), sockets.end(), is_ready)) {
    if (io::interrupted() || std::all_of(processes_.begin(), processes_.end(), has_ended)) return {};
    io::interruptible_sleep(std::chrono::milliseconds(10));
  }
  return endpoints;
}

}  // namespace litebed::deploy
