#pragma once

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>

#include "support/sandbox.hpp"

namespace litebed::test {

/// The test's process is the laptop, in a network of its own with three hosts that share a home folder.
class SshCluster : public Sandbox {
 protected:
  void SetUp() override {
    if (::geteuid() != 0 || !std::filesystem::exists("/usr/sbin/sshd") || ::unshare(CLONE_NEWNET) != 0)
      GTEST_SKIP() << "this needs root and sshd";
    shell({"sh", "-ec",
           R"sh(chmod 755 .; mkdir shared-home; chown 54321:54321 shared-home; echo mine >shared-home/notes
      for key in host-key user-key; do ssh-keygen -q -t ed25519 -N '' -f $key; done; chmod 644 user-key.pub
      echo "10.77.0.1,10.77.0.2,10.77.0.3 $(cat host-key.pub)" >known-hosts
      ip link set lo up; ip link add hub0 type bridge; ip address add 10.77.0.100/24 dev hub0; ip link set hub0 up)sh"});
    std::string config;
    for (int host = 1; host <= 4; ++host) {
      const std::string address = fmt::format("10.77.0.{}", host);
      config += fmt::format("Host node0{}\n HostName {}\n", host, address);
      const pid_t pid = hosts_
                            .emplace_back(io::ChildProcess::start(
                                {"unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc", "sh",
                                 std::string(LITEBED_SOURCE) + "/tests/deploy/ssh_host.sh", path(), address},
                                {.output = path("sshd.log")}))
                            .pid();
      ASSERT_TRUE(eventually([&] {
        return std::filesystem::read_symlink(fmt::format("/proc/{}/ns/net", pid)) !=
               std::filesystem::read_symlink("/proc/thread-self/ns/net");
      }));
      shell({"sh", "-ec",
             fmt::format(
                 "ip link add to{0} type veth peer name eth0 netns {1}; ip link set to{0} master hub0 up",
                 host, pid)});
    }
    io::write_file(path("ssh-config"),
                   config + fmt::format("Host *\n User tester\n IdentityFile {0}user-key\n IdentityAgent "
                                        "none\n UserKnownHostsFile {0}known-hosts\n",
                                        path().string()));
    for (const char* host : {"node01", "node02", "node03"}) {
      ASSERT_TRUE(eventually([&] {
        return start({"ssh", "-F", "ssh-config", host, "true"}).finish().status == 0;
      })) << io::read_file(path("sshd.log"));
    }
  }

  void TearDown() override { ::setns(original_network_.get(), CLONE_NEWNET); }

  Call deploy(const std::string& hosts, Words flags = {}, const std::string& program = LITEBED_PROGRAM) {
    io::write_file(path("hosts.txt"), hosts);
    flags.insert(flags.begin(), {program, "deploy", "hosts.txt", "--ssh-config", "ssh-config", "--json"});
    return start(flags).finish();
  }

  /// Puts these lines first in the SSH configuration, where they take precedence.
  void configure_ssh(const std::string& lines) {
    io::write_file(path("ssh-config"), lines + io::read_file(path("ssh-config")));
  }

  /// Replaces the rules for what comes in at a host.
  void firewall(int host, const std::string& rules) {
    shell({"nsenter", "--net", "--target",
           std::to_string(hosts_.at(static_cast<std::size_t>(host - 1)).pid()), "nft",
           "flush ruleset; table ip lab { chain in { type filter hook input priority 0; " + rules + " }; }"});
  }

  std::string shared_home() { return shell({"find", "shared-home", "-mindepth", "1"}); }

 private:
  io::Descriptor original_network_{::open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC)};
  std::vector<io::ChildProcess> hosts_;
};

}  // namespace litebed::test
