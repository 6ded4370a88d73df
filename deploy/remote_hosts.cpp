#include "deploy/remote_hosts.hpp"

#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include "io/system/interruption.hpp"

namespace litebed::deploy {

void RemoteHosts::for_each(const std::string& activity, const std::function<void(RemoteHost&)>& work) {
  constexpr std::size_t kMaxParallel = 8;  // below the number at which sshd, as a jump host, starts to refuse
  std::mutex mutex;
  std::condition_variable host_done;
  std::size_t next = 0;
  std::set<std::string> busy;
  const auto take_hosts = [&] {
    for (std::unique_lock lock(mutex); next < remaining.size(); host_done.notify_one()) {
      RemoteHost& host = remaining[next++];
      const std::string name = host.deployed.self.name;
      busy.insert(name);
      lock.unlock();
      try {
        work(host);
        lock.lock();
      } catch (const std::exception& error) {
        lock.lock();
        failures[name] = error.what();
      }
      busy.erase(name);
    }
  };
  std::vector<std::jthread> threads;
  while (threads.size() < std::min(kMaxParallel, remaining.size())) threads.emplace_back(take_hosts);
  agent::WaitNotice notice(notify_, activity);
  for (std::unique_lock lock(mutex); next < remaining.size() || !busy.empty();
       host_done.wait_for(lock, std::chrono::milliseconds(200)))
    notice.waiting_for({busy.begin(), busy.end()});
  threads.clear();
  if (io::interrupted()) throw agent::Interrupted();
  std::erase_if(remaining,
                [&](const RemoteHost& host) { return failures.contains(host.deployed.self.name); });
}

std::string RemoteHosts::run(const RemoteHost& host, const char* script, std::vector<std::string> arguments,
                             const Path& input, Time timeout) const {
  arguments.insert(arguments.begin(), host.deployed.folder);
  return ssh_.run(host.deployed.login, std::string("set -e; umask 077; root=${1%/hosts/*}; ") + script,
                  arguments, input, timeout);
}

}  // namespace litebed::deploy
