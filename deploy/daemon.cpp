#include "deploy/daemon.hpp"

#include <csignal>
#include <fstream>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include "agent/daemon/agent.hpp"
#include "deploy/cluster.hpp"
#include "io/system/machine.hpp"
#include "io/system/process.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr std::string_view kUnit = R"([Unit]
Description=litebed agent

[Service]
ExecStartPre=/bin/sh {launcher} agent {folder} --stop
ExecStart=/bin/sh {launcher} agent {folder}
Restart=on-failure
RestartSec=2

[Install]
WantedBy=default.target
)";

Path own_bundle() {
  Path bundle = Path(io::environment("LITEBED_LAUNCHER")).parent_path();
  if (bundle.empty())
    throw std::runtime_error("this option is for `litebed deploy`, which runs it from a bundle");
  return bundle;
}

std::string unit_quoted(const std::string& word) {
  std::string quoted = "\"";
  for (const char letter : word) {
    if (letter == '%' || letter == '$') quoted += letter;
    if (letter == '"' || letter == '\\' || letter == '\n') quoted += '\\';
    quoted += letter == '\n' ? 'n' : letter;
  }
  return quoted + "\"";
}

}  // namespace

void write_agent_folder(const Path& folder, const agent::AgentSettings& settings,
                        const agent::ClusterKey& key) {
  fs::create_directories(folder);
  fs::permissions(folder, fs::perms::owner_all);
  key.save(agent::key_file(folder));
  settings.save(folder);
}

void detach(const Path& log, const std::function<void(const std::function<void()>&)>& body) {
  const io::File output(log, io::File::Mode::append);
  const io::File nothing("/dev/null", io::File::Mode::read);
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) io::throw_errno("cannot make a pipe");
  const io::Descriptor read_end(ends[0]);
  io::Descriptor write_end(ends[1]);
  std::fflush(nullptr);
  const pid_t child = ::fork();
  if (child < 0) io::throw_errno("cannot start a process");
  if (child == 0) {
    constexpr int kReadyPipe = 3;
    ::setsid();
    ::dup2(nothing.descriptor(), STDIN_FILENO);
    ::dup2(output.descriptor(), STDOUT_FILENO);
    ::dup2(output.descriptor(), STDERR_FILENO);
    ::dup3(write_end.get(), kReadyPipe, O_CLOEXEC);
    // Whoever waits for our caller's descriptors to close must not wait for this process.
    io::close_descriptors_from(kReadyPipe + 1);
    bool ready = false;
    try {
      body([&] { ready = ::close(kReadyPipe) == 0; });
      ::_exit(0);
    } catch (const std::exception& error) {
      ::dprintf(ready ? STDERR_FILENO : kReadyPipe, "%s", error.what());
    }
    ::_exit(1);
  }
  write_end = {};
  std::array<char, 2048> error_summary{};
  if (TEMP_FAILURE_RETRY(::read(read_end.get(), error_summary.data(), error_summary.size() - 1)) > 0)
    throw std::runtime_error(error_summary.data());
}

void start_agent(const Path& folder) {
  if (agent::running_agent(folder)) return;
  const Path whole = fs::absolute(folder);
  detach(agent::agent_log(whole), [&](const std::function<void()>& ready) {
    fs::current_path("/");
    agent::run_agent(whole, ready);
  });
  if (!agent::running_agent(folder))
    throw std::runtime_error("the agent ended as it started; see " + agent::agent_log(whole).string());
}

void stop_agent(const Path& folder) {
  for (int waits = 0; const auto pid = agent::running_agent(folder); ++waits) {
    if (*pid <= 0 || waits > 2000) throw std::runtime_error("cannot end the agent in " + folder.string());
    // A full disk must not keep it from being stopped.
    if (waits == 0) std::ofstream(agent::retirement_file(folder)).close();
    if (waits % 1000 == 0) ::kill(*pid, waits == 0 ? SIGTERM : SIGKILL);
    std::this_thread::sleep_for(5ms);
  }
}

bool is_outdated(const Path& folder, double grace_seconds) {
  return !agent::runs_this_build(folder) || agent::AgentSettings::load(folder).grace_seconds != grace_seconds;
}

void stop_agent_unless_current(const Path& folder, const agent::InstallRequest& request) {
  if (!agent::running_agent(folder)) return;
  agent::AgentSettings before = agent::AgentSettings::load(folder);
  before.seeds = request.settings.seeds;  // new hosts announce themselves, so new seeds need no restart
  std::error_code no_link;
  if (before != request.settings || fs::read_symlink(folder / "bundle", no_link) != own_bundle())
    stop_agent(folder);
}

void install_agent(const Path& folder, const agent::InstallRequest& request) {
  const Path bundle = own_bundle();
  const agent::AgentSettings& settings = request.settings;
  stop_agent_unless_current(folder, request);
  write_agent_folder(folder, settings, agent::ClusterKey(request.key));
  fs::remove(folder / "bundle");
  fs::create_directory_symlink(bundle, folder / "bundle");
  const Path whole = fs::absolute(folder);
  io::write_file(folder / "litebed-agent.service",
                 fmt::format(kUnit, fmt::arg("launcher", unit_quoted(whole / "bundle/litebed")),
                             fmt::arg("folder", unit_quoted(whole))));
  start_agent(folder);
}

void check_agent(const Path& folder, const std::vector<std::string>& peers) {
  if (!agent::running_agent(folder)) {
    throw std::runtime_error(
        fmt::format("its agent started, but has ended; see {}. If the host ends a user's processes at "
                    "logout, run `loginctl enable-linger` there",
                    agent::agent_log(folder).string()));
  }
  const agent::AgentSettings settings = agent::AgentSettings::load(folder);
  agent::Client client(agent::ClusterKey::load(agent::key_file(folder)), endpoints_of({settings.self}));
  const std::vector<std::string> missing = await_agents(client, peers, 5s);
  if (missing.empty()) return;
  throw std::runtime_error(
      fmt::format("its agent runs, but nothing from {} reaches it at {} port {}; open that port, or give the "
                  "right address= in the host file",
                  fmt::join(missing, ", "), settings.self.address, settings.self.port));
}

}  // namespace litebed::deploy
