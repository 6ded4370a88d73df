#include <csignal>

#include "deploy/ssh_lab.hpp"
#include "support/live.hpp"

namespace litebed::test {
namespace {

TEST_F(SshCluster, QuotesAJumpHostsQuestionInsteadOfWaitingOnTheTerminal) {
  configure_ssh("Host node01\n ProxyJump node04\nHost node02\n ProxyJump stranger@node03\n");
  io::write_file(path("hosts.txt"), "node01\nnode02\nnode03\n");
  const std::string terminal = start({std::string("PROGRAM=") + LITEBED_PROGRAM, "script", "-qec",
                                      "$PROGRAM deploy hosts.txt --ssh-config ssh-config", "/dev/null"})
                                   .finish()
                                   .out;
  EXPECT_THAT(terminal,
              testing::ContainsRegex("node01: the jump host asks [^\n]*10.77.0.4[^\n]*Log in to it once"));
  EXPECT_THAT(terminal, testing::ContainsRegex("node02: the jump host asks [^\n]*[Pp]assword"));
  EXPECT_THAT(terminal, HasSubstr("The cluster has 1 agent;"));
  EXPECT_THAT(io::read_file(path("sshd.log")),
              testing::Not(testing::ContainsRegex("Failed (password|none)")));
}

TEST_F(SshCluster, TriesNoPasswordAtAJumpHostThoughTheTemporaryFolderIsNoexec) {
  configure_ssh("Host node02\n ProxyJump stranger@node03\n");
  io::write_file(path("hosts.txt"), "node02\n");
  const Call call = start({"unshare", "--mount", "sh", "-ec",
                           "mount -t tmpfs -o noexec none tmp; $0 deploy hosts.txt --ssh-config ssh-config",
                           LITEBED_PROGRAM})
                        .finish();
  EXPECT_THAT(call.err, HasSubstr("the jump host asks"));
  EXPECT_THAT(io::read_file(path("sshd.log")),
              testing::Not(testing::ContainsRegex("Failed (password|none)")));
}

TEST_F(SshCluster, BlamesNoPassphraseForAClosedPortBehindTheJumpHost) {
  shell({"sh", "-c", "ssh-keygen -q -t ed25519 -N secret -f locked-key; cat locked-key.pub >>user-key.pub"});
  configure_ssh("Host node01\n ProxyJump node03\nHost node03\n IdentityFile locked-key\n");
  const std::string failure = deploy("node01:2222\n").json()["failed"]["node01:2222"];
  EXPECT_THAT(failure, HasSubstr("Connection refused"));
  EXPECT_THAT(failure, testing::Not(testing::ContainsRegex("passphrase|\r")));
}

TEST_F(SshCluster, LeavesOutWhatTheUserHasConfiguredForLogins) {
  // The second forwarding cannot have its port.
  configure_ssh(
      "Host node01\n ProxyJump node03\n"
      "Host node01 node02\n RemoteCommand tmux attach\n RequestTTY force\n StdinNull yes\n"
      " PermitLocalCommand yes\n LocalCommand touch local-command\n ExitOnForwardFailure yes\n"
      " LocalForward 10.77.0.100:8888 localhost:1\n LocalForward 10.77.0.100:8888 localhost:2\n"
      " ControlMaster auto\n ControlPath shared-%h\n ControlPersist 5\n");
  for (const int host : {1, 2}) firewall(host, "ip saddr 10.77.0.100 tcp dport != 22 drop;");
  const Call deployed = deploy("node01\nnode02\n");
  ASSERT_EQ(deployed.status, 0) << deployed.err;
  const std::string long_folder = path(std::string(100, 'x'));
  std::filesystem::create_directory(long_folder);
  EXPECT_THAT(shell({"TMPDIR=" + long_folder, LITEBED_PROGRAM, "nodes"}), HasSubstr("node02"));
  ask({"teardown"});
  for (const char* file : {"local-command", "shared-10.77.0.2"})
    EXPECT_FALSE(std::filesystem::exists(path(file))) << file;
}

TEST_F(SshCluster, ARunIsSeenSteeredAndStoppedThroughATunnel) {
  for (const int host : {1, 2}) firewall(host, "ip saddr 10.77.0.100 tcp dport != 22 drop;");
  ASSERT_EQ(deploy("node01\nnode02\n").status, 0);
  const std::string id = submit(interactive_job(R"({"placement": {"hosts": 2}})"));
  ask({"steer", id, "a=1", "b=2", "delay=100ms"});
  EXPECT_EQ(ask({"status", id})["runs"][0]["placement"].size(), 2U);
  const Call call = litebed({"exec", id, "3", "--", "hostname"});
  if (std::filesystem::exists("/dev/net/tun")) {
    EXPECT_EQ(call.out, "router-3\n") << call.err;
    EXPECT_THAT(litebed({"exec", id, "3", "--", "ping", "-c", "1", "router-0"}).out,
                HasSubstr("bytes from router-0"));
  } else {
    EXPECT_THAT(call.err, HasSubstr("cannot make a TUN device"));
  }
  ask({"stop", id});
  EXPECT_EQ(finish(id)["events"].size(), 1U);
}

TEST_F(SshCluster, SaysWhyThereIsNoTunnel) {
  firewall(1, "ip saddr 10.77.0.100 tcp dport != 22 drop;");
  const std::string key = io::read_file(path("user-key.pub"));
  io::write_file(path("user-key.pub"), "no-port-forwarding " + key);
  EXPECT_THAT(deploy("node01\n").json()["failed"]["node01"].get<std::string>(),
              HasSubstr("administratively prohibited"));
  io::write_file(path("user-key.pub"), "");
  EXPECT_THAT(litebed({"nodes"}).err, testing::ContainsRegex("tunnel to node01: .*Permission denied"));
}

TEST_F(SshCluster, SaysWhichHostItWaitsForAndCanBeInterrupted) {
  configure_ssh("Host node02\n ProxyCommand sh -c 'sleep 7; exec ssh -F ssh-config -W %h:%p node03'\n");
  io::write_file(path("hosts.txt"), "node01\nnode02\n");
  Running deploying =
      start({"sh", "-c", "exec $0 deploy hosts.txt --ssh-config ssh-config 2>&1", LITEBED_PROGRAM});
  EXPECT_TRUE(
      eventually([&] { return deploying.out().find("node02 to let ssh log in") != std::string::npos; }));
  deploying.send(SIGINT);
  EXPECT_EQ(deploying.finish().status, 130);
}

}  // namespace
}  // namespace litebed::test
