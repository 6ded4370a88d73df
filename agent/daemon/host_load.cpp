#include "agent/daemon/host_load.hpp"

#include <fstream>
#include <sstream>

#include <sched.h>
#include <utmpx.h>

#include "agent/daemon/network_cards.hpp"
#include "io/system/digest.hpp"
#include "io/system/machine.hpp"

namespace litebed::agent {
namespace {

cpu_set_t allowed_cores() {
  cpu_set_t allowed{};
  ::sched_getaffinity(0, sizeof allowed, &allowed);
  return allowed;
}

/// Busy and all ticks of the cores that this process may use.
std::pair<double, double> core_ticks() {
  const cpu_set_t allowed = allowed_cores();
  double idle = 0;
  double all = 0;
  std::ifstream lines("/proc/stat");
  for (std::string line; std::getline(lines, line) && line.starts_with("cpu");) {
    std::istringstream numbers(line.substr(3));
    if (std::size_t core = 0; line[3] == ' ' || !(numbers >> core) || !CPU_ISSET(core, &allowed)) continue;
    double ticks = 0;
    for (int column = 0; column < 8 && numbers >> ticks; ++column) {
      all += ticks;
      if (column == 3 || column == 4) idle += ticks;
    }
  }
  return {all - idle, all};
}

double process_ticks(pid_t pid) {
  std::string line;
  std::getline(std::ifstream("/proc/" + std::to_string(pid) + "/stat"), line);
  std::istringstream columns(line.substr(line.rfind(')') + 1));
  for (int column = 3; column < 14; ++column) columns >> line;
  double user = 0;
  double system = 0;
  columns >> user >> system;
  return user + system;
}

double logins() {
  double count = 0;
  ::setutxent();
  while (const utmpx* entry = ::getutxent()) count += entry->ut_type == USER_PROCESS ? 1 : 0;
  ::endutxent();
  return count;
}

}  // namespace

leader::Resources host_capacity() {
  return {{static_cast<double>(io::usable_cores()), static_cast<double>(io::usable_memory()),
           NetworkCards().speed(), NetworkCards().speed()}};
}

std::string machine_identity() {
  std::string boot = io::host_name();
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  const cpu_set_t allowed = allowed_cores();
  return io::Digest().add(boot).add({reinterpret_cast<const char*>(&allowed), sizeof allowed}).hex();
}

leader::HostActivity HostLoad::sample(const std::vector<pid_t>& own, Time now) {
  constexpr double kLoginsOfABusyHost = 10;
  static const double speed = NetworkCards().speed();
  const auto [busy, all] = core_ticks();
  Counts counts{now, busy, all, NetworkCards().bytes()};
  double ours = 0;
  for (const pid_t pid : own)
    ours += std::max(0.0, (counts.own_ticks[pid] = process_ticks(pid)) - last_.own_ticks[pid]);

  if (last_.all_ticks > 0 && all > last_.all_ticks) {
    const auto smooth = [](double& mean, double share) { mean += (std::clamp(share, 0.0, 1.0) - mean) / 2; };
    smooth(activity_.cpu, (busy - last_.busy_ticks - ours) / (all - last_.all_ticks));
    smooth(activity_.traffic,
           8 * (counts.network_bytes - last_.network_bytes) / to_seconds(now - last_.at) / (2 * speed));
  }
  activity_.memory = 1 - static_cast<double>(io::memory_figure("MemAvailable")) /
                             static_cast<double>(io::memory_figure("MemTotal"));
  activity_.users = std::min(1.0, logins() / kLoginsOfABusyHost);
  last_ = std::move(counts);
  return activity_;
}

}  // namespace litebed::agent
