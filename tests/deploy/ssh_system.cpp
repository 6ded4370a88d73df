#include <set>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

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

TEST_F(SshCluster, GoesFromAHostListToResultsAndLeavesNothing) {
  const Words odd_folder{"--dir", "it's a $(touch oops) folder"};
  const Call first =
      deploy("node[01-02]\nnode03:2222  # no sshd there\nnode04  # its key is unknown\n", odd_folder);
  ASSERT_EQ(first.status, 1) << first.err;
  EXPECT_THAT(first.json()["failed"]["node03:2222"].get<std::string>(), HasSubstr("Connection refused"));
  EXPECT_THAT(first.json()["failed"]["node04"].get<std::string>(), HasSubstr("Host key verification failed"));
  EXPECT_EQ(shell({"find", "shared-home", "-name", "cluster.key", "-perm", "600", "-printf", "x"}), "xx");

  const Json before = node("node01");
  ASSERT_EQ(deploy("node[01-03]\n", odd_folder).status, 0);
  EXPECT_EQ(node("node01")["pid"], before["pid"]) << "it was restarted for nothing";

  std::string trace = "\xff\xfe";  // UTF-16, which needs the bundle's converters
  for (const char letter : std::string("object\na\nb\n")) trace += {letter, '\0'};
  const std::string id = submit(
      plugin_job(
          R"({"clock": "real", "placement": {"hosts": 3}, "content": {"origins": [0]}, "requests": {"trace": "t.csv", "rate": 10}})"),
      {{"plugins/a.cpp", plugin_with(R"(router.count("seen");)")}, {"t.csv", trace}});
  const Json run = finish(id);
  EXPECT_EQ(run["placement"].size(), 3U);
  EXPECT_EQ(run["counters"]["seen"], 1002);

  // Bytes after its end make the program another version.
  shell({"sh", "-c", R"(cp "$0" newer && echo >>newer)", LITEBED_PROGRAM});
  ASSERT_EQ(deploy("node[01-03]\n", {}, "./newer").status, 0);
  EXPECT_NE(node("node01")["pid"], before["pid"]);
  EXPECT_EQ(shell({"find", "shared-home", "-name", "litebed-loader", "-printf", "x"}), "x");
  EXPECT_EQ(ask({"fetch", id})["runs"][0], run);

  ask({"teardown"});
  EXPECT_EQ(shared_home(), "shared-home/notes\n");
  EXPECT_EQ(start({"ssh", "-F", "ssh-config", "node02", "grep -qs 'litebed-[l]oader' /proc/[0-9]*/cmdline"})
                .finish()
                .status,
            1);
}

TEST_F(SshCluster, ServesAUserWhoCanReachOnlySsh) {
  for (const int host : {1, 2}) firewall(host, "ip saddr 10.77.0.100 tcp dport != 22 drop;");
  const Call deployed = deploy("node01\nnode02\n", {"--ports", "9000-9002"});
  ASSERT_EQ(deployed.status, 0) << deployed.err;
  EXPECT_THAT(deployed.err, HasSubstr("through SSH"));
  EXPECT_EQ(finish(submit(steady_flow(1, 2)))["apps"]["flow"]["received"], 200);
  ask({"teardown"});
  EXPECT_EQ(shared_home(), "shared-home/notes\n");
}

TEST_F(SshCluster, NamesAHostThatTheOthersCannotReach) {
  firewall(2, "ip saddr 10.77.0.1 drop;");
  const Call deployed = deploy("node01\nnode02\n");
  EXPECT_NE(deployed.status, 0);
  EXPECT_THAT(deployed.err, HasSubstr("nothing from node01 reaches it"));
}

TEST_F(SshCluster, UpgradesAnyNumberOfTimesUnderARunningJobAndSaysWhatAFailureLeaves) {
  ASSERT_EQ(deploy("node[01-03]\n").status, 0);
  const std::string id = submit(steady_flow(12, 3));
  shell({"cp", LITEBED_PROGRAM, "newer"});
  for (int upgrade = 0; upgrade < 5; ++upgrade) {
    ASSERT_TRUE(eventually([&] { return listed(id)["hosts"].size() == 3; }));
    shell({"sh", "-c", "echo >>newer"});
    const Call call = deploy("node[01-03]\n", {}, "./newer");
    ASSERT_EQ(call.status, 0) << call.err;
  }
  const Json run = finish(id);
  EXPECT_EQ(run["apps"]["flow"]["received"], 2400);
  EXPECT_THAT(run["warnings"].dump(), HasSubstr("stopped or upgraded"));
  EXPECT_THAT(run["warnings"].dump(), testing::Not(HasSubstr("attempt")));

  firewall(2, "tcp dport 22 reject;");
  const Json before = node("node02");
  EXPECT_THAT(deploy("node[01-03]\n").json()["failed"]["node02"].get<std::string>(),
              HasSubstr("still runs the earlier version"));
  EXPECT_EQ(node("node02")["pid"], before["pid"]);
}

TEST_F(SshCluster, WorksOnWhileTheLeaderDropsOneFollowersPackets) {
  ASSERT_EQ(deploy("node[01-03]\n").status, 0);
  ASSERT_TRUE(eventually([&] { return leader() == "node03"; }));
  const std::string running = submit(steady_flow(6, 1));
  hosts_of(running);
  firewall(3, "ip saddr 10.77.0.2 drop;");
  Words ids;
  for (int count = 0; count < 8; ++count) {
    ids.push_back(submit(torus_job()));
    EXPECT_EQ(ask({"jobs"}).size(), ids.size() + 1);
    for (const Json& host : ask({"nodes"})) EXPECT_EQ(host["state"], "up") << host["name"];
    std::this_thread::sleep_for(std::chrono::milliseconds(400));
  }
  ids.push_back(running);
  ids.push_back(submit(steady_flow(1, 3)));
  for (const std::string& id : ids)
    EXPECT_THAT(finish(id)["warnings"].dump(), testing::Not(HasSubstr("started again")));
  EXPECT_EQ(leader(), "node03");
}

TEST_F(SshCluster, ARunOnAllHostsOutlastsAShortCutAndAHostCanBeForgotten) {
  ASSERT_EQ(deploy("node[01-03]\n").status, 0);
  const Json document = torus_job(R"({"placement": {"hosts": 3}, "requests": {"count": 200000}})");
  const std::string id = submit(document);
  hosts_of(id);
  firewall(3, "iif eth0 ip saddr != 10.77.0.100 drop;");
  ASSERT_TRUE(eventually([&] { return leader() == "node02"; }));
  EXPECT_EQ(node("node03")["state"], "down") << "the client stayed with the agent that is cut off";
  EXPECT_FALSE(listed(id)["ended"]);
  firewall(3, "");
  const Json run = finish(id);
  EXPECT_THAT(run["warnings"].dump(), testing::Not(HasSubstr("started again")));
  EXPECT_THAT(run["warnings"].dump(), HasSubstr("waiting for the others"));

  ask({"forget", "node03"});
  EXPECT_EQ(ask({"nodes"}).size(), 2U);
  EXPECT_THAT(shared_home(), testing::Not(HasSubstr("node03")));
  EXPECT_EQ(ask({"fetch", id})["runs"][0], run);
}

TEST_F(SshCluster, HealsFromAPartitionWithOneLeaderAndOneResult) {
  ASSERT_EQ(deploy("node[01-03]\n", {"--grace", "3s"}).status, 0);
  const std::string id = submit(steady_flow(5, 3));
  hosts_of(id);
  firewall(3, "iif eth0 drop;");
  EXPECT_TRUE(eventually([&] { return leader() == "node02"; }));
  const Json during = finish(id);
  EXPECT_EQ(during["apps"]["flow"]["received"], 1000);
  EXPECT_THAT(during["warnings"].dump(), HasSubstr("started again"));

  firewall(3, "");
  EXPECT_TRUE(eventually([&] { return leader() == "node03" && node("node01")["state"] == "up"; }));
  // Each side may have run it. Whichever agent a client gets, they come to give the same.
  EXPECT_TRUE(eventually([&] {
    std::set<Json> results;
    for (int fetch = 0; fetch < 6; ++fetch) results.insert(litebed({"fetch", id, "--json"}).out);
    return results.size() == 1 && !results.contains("");
  }));
}

}  // namespace
}  // namespace litebed::test
