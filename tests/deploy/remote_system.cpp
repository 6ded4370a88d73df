#include <set>
#include <thread>

#include "deploy/ssh_lab.hpp"

namespace litebed::test {
namespace {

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

  const Json in_python = finish(submit(plugin_job(R"({"placement": {"hosts": 3}})"), {{"plugins/a.py", R"(
import litebed
class Plugin(litebed.Handler, name="plugin"):
    def on_packet(self, packet, router): router.count("seen")
)"}}));
  EXPECT_EQ(in_python["counters"]["seen"], 1000);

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

TEST_F(SshCluster, NamesTheWayOutOfANoexecOrClosedFolder) {
  for (const auto& [folder, cause] :
       Files{{"/run/noexec/mine", "noexec"}, {"/etc/mine", "cannot be written"}}) {
    const Call call = deploy("node01\n", {"--dir", folder});
    EXPECT_THAT(call.err, testing::ContainsRegex("node01: .*" + cause + ".*--dir"));
  }
  EXPECT_EQ(deploy("node01\n").status, 0);
}

TEST_F(SshCluster, GivesAHostThatSshReachesOnLoopbackItsRealAddress) {
  configure_ssh("Host node01\n HostName 127.0.1.1\n HostKeyAlias 10.77.0.1\n ProxyJump 10.77.0.1\n");
  const Call call = deploy("node01\nnode02\n");
  ASSERT_EQ(call.status, 0) << call.err;
  EXPECT_EQ(call.json()["agents"][0]["address"], "10.77.0.1");
}

TEST_F(SshCluster, NamesAHostThatEndsProcessesAtLogout) {
  io::write_file(
      path("user-key.pub"),
      R"(command="eval \"$SSH_ORIGINAL_COMMAND\" && { kill -9 $(grep -l litebed /proc/[0-9]*/comm | cut -d/ -f3) 2>&-; sleep 0.2; }" )" +
          io::read_file(path("user-key.pub")));
  EXPECT_THAT(deploy("node01\n").err, testing::ContainsRegex("node01: .*loginctl enable-linger"));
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
  // Each agent times the silence for itself, so one may know the new leader first.
  EXPECT_TRUE(eventually([&] { return node("node03")["state"] == "down"; }))
      << "the client stayed with the agent that is cut off";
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
