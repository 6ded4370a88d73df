#include <csignal>

#include <sched.h>
#include <sys/mount.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class Faults : public Sandbox {
 protected:
  void kill_agent(const std::string& name) { ::kill(node(name)["pid"], SIGKILL); }
  std::vector<pid_t> workers_of(const std::string& host) {
    return processes("worker " + (path("home/agents") / host).string());
  }
};

TEST_F(Faults, AJobWhoseWorkersLiveGoesOnWhenTheLeaderDies) {
  ask({"deploy", "--local", "3"});
  ASSERT_TRUE(eventually([&] { return leader() == "local-3"; }));
  ask({"drain", "local-3"});
  const std::string id = submit(steady_flow(5, 2));
  hosts_of(id);
  kill_agent("local-3");
  EXPECT_TRUE(eventually([&] { return leader() == "local-2"; }));
  const Json run = finish(id);
  EXPECT_EQ(run["apps"]["flow"]["received"], 1000);
  EXPECT_THAT(run["warnings"].dump(), testing::Not(HasSubstr("started again")));
}

TEST_F(Faults, WorkersEndWithTheirAgentAndTheRunStartsAgainElsewhere) {
  ask({"deploy", "--local", "3"});
  const std::string id = submit(steady_flow(4, 2));
  const std::string victim = hosts_of(id)[0];
  ASSERT_FALSE(workers_of(victim).empty());
  kill_agent(victim);
  EXPECT_TRUE(eventually([&] { return workers_of(victim).empty(); }));
  const Json run = finish(id);
  EXPECT_EQ(run["apps"]["flow"]["received"], 800);
  EXPECT_FALSE(run["placement"].contains(victim));
  EXPECT_THAT(run["warnings"].dump(), HasSubstr("started again"));
}

TEST_F(Faults, ARunWhoseWorkerIsKilledStartsAgain) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(steady_flow(4, 2));
  for (const pid_t pid : workers_of(hosts_of(id)[1])) ::kill(pid, SIGKILL);
  const Json run = finish(id);
  EXPECT_EQ(run["apps"]["flow"]["received"], 800);
  EXPECT_THAT(run["warnings"].dump(), HasSubstr("SIGKILL"));
}

TEST_F(Faults, APluginsCrashFailsItsJobAloneAndIsNamed) {
  ask({"deploy", "--local", "2"});
  const std::string bystander = submit(steady_flow(4, 2));
  const Json before = ask({"nodes"});
  const Call crashed = litebed(
      {"submit",
       job(plugin_job(R"({"placement": {"hosts": 2}})"), {{"plugins/a.cpp", plugin_with("std::abort();")}}),
       "--wait"});
  EXPECT_EQ(crashed.status, 1);
  EXPECT_THAT(crashed.err, HasSubstr("handler \"plugin\" at router 1 crashed with SIGABRT"));
  EXPECT_EQ(finish(bystander)["apps"]["flow"]["received"], 800);
  for (const Json& agent : before) EXPECT_EQ(node(agent["name"])["state"], "up");
}

TEST_F(Faults, KillingEveryAgentLosesNoJobAndNoResult) {
  ask({"deploy", "--local", "3"});
  const std::string finished = submit(torus_job());
  const Json result = finish(finished);
  const std::string fresh = submit(steady_flow(1, 2));
  ASSERT_TRUE(kill_processes());
  EXPECT_EQ(litebed({"jobs"}).status, 3);
  ask({"deploy", "--local", "3"});
  EXPECT_EQ(finish(fresh)["apps"]["flow"]["received"], 200);

  kill_agent(result["placement"].begin().key());
  EXPECT_EQ(ask({"fetch", finished, "-o", "again"})["runs"][0], result);
}

TEST_F(Faults, ADamagedCopyOfAResultIsPassedOverAndMended) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(torus_job());
  const Json result = finish(id);
  const auto damage = [&](const char* host) {
    shell({"find", path("home/agents") / host, "-name", "*.out", "-exec", "truncate", "-s", "-9", "{}", "+"});
  };
  damage("local-1");
  EXPECT_EQ(ask({"fetch", id})["runs"][0], result);
  const auto intact_copies = [&] {
    return shell({"sh", "-c", "md5sum home/agents/*/jobs/*/*.out | cut -c1-32 | uniq -d"});
  };
  EXPECT_TRUE(eventually([&] { return !intact_copies().empty(); })) << "it was not mended";
  damage("local-2");
  EXPECT_EQ(ask({"fetch", id})["runs"][0], result);
  ASSERT_TRUE(eventually([&] { return !intact_copies().empty(); }));
  shell({"sh", "-c", "truncate -s -9 home/agents/*/jobs/*/*.out"});
  EXPECT_THAT(litebed({"fetch", id}).err, testing::ContainsRegex("checksum|no host has it"));
  EXPECT_TRUE(
      eventually([&] { return listed(id)["note"] == "no host that is up has the results of run 1"; }));
}

TEST_F(Faults, ADamagedArchiveIsCopiedAnewAndTheRunMovesAllTheSame) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(steady_flow(6, 1));
  const std::string busy = hosts_of(id)[0];
  const std::string other = busy == "local-1" ? "local-2" : "local-1";
  // The leader's worker has read it already, for the mapping.
  for (const pid_t pid : workers_of(other)) ::kill(pid, SIGKILL);
  io::write_file(path("home/agents") / other / "jobs" / id / "job.tar.zst", "rubbish");
  ask({"drain", busy});
  const Json run = finish(id);
  EXPECT_EQ(run["apps"]["flow"]["received"], 1200);
  EXPECT_TRUE(run["placement"].contains(other));
  EXPECT_THAT(run["warnings"].dump(), testing::Not(HasSubstr("started again")));
}

TEST_F(Faults, ARunWhoseFilesAreGoneKeepsNeitherTheOthersFromFetchNorTeardownFromRefusing) {
  ask({"deploy", "--local", "1"});
  const std::string id = ask({"submit", job(torus_job(R"({"repeat": 3})")), "--wait"})["id"];
  shell({"sh", "-c", "rm $(ls -tr home/agents/local-1/jobs/*/*.out | head -n 1)"});
  const Call fetched = litebed({"fetch", id, "--json"});
  EXPECT_EQ(fetched.status, 1);
  const Json runs = fetched.json()["runs"];
  EXPECT_EQ(std::count_if(runs.begin(), runs.end(), [](const Json& run) { return run["state"] == "done"; }),
            2);
  EXPECT_THAT(litebed({"teardown"}).err, HasSubstr("Nothing was removed"));
  io::write_file(path("home/agents/mine"), "");
  ask({"teardown", "--discard"});
  EXPECT_EQ(shell({"ls", "home/agents"}), "mine\n");
}

TEST_F(Faults, AFullDiskIsAClearFailure) {
  std::filesystem::create_directories(path("home/agents"));
  if (::unshare(CLONE_NEWNS) != 0 || ::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) != 0 ||
      ::mount("small", path("home/agents").c_str(), "tmpfs", 0, "size=8m") != 0) {
    GTEST_SKIP() << "this user cannot mount a small file system";
  }
  ask({"deploy", "--local", "1"});
  const Call call = litebed(
      {"submit", job(plugin_job(), {{"plugins/a.cpp", plugin_with("router.log(std::string(20000, 'x'));")}}),
       "--wait"});
  EXPECT_EQ(call.status, 1);
  EXPECT_THAT(call.err, HasSubstr("No space left on device"));
  EXPECT_TRUE(eventually([&] { return node("local-1")["disk_full"]; }));
  EXPECT_THAT(litebed({"submit", job(torus_job())}).err, HasSubstr("the disk is full"));

  ask({"remove", call.out.substr(0, call.out.size() - 1)});
  EXPECT_TRUE(eventually([&] { return !node("local-1")["disk_full"]; }));
  EXPECT_EQ(finish(submit(torus_job()))["state"], "done");
  ::umount2(path("home/agents").c_str(), MNT_DETACH);
}

TEST_F(Faults, APausedAgentsRunGoesOnAndAGoneOnesStartsAgain) {
  ask({"deploy", "--local", "3", "--grace", "5s"});
  for (const int seconds : {3, 60}) {
    const std::string id = submit(steady_flow(seconds == 3 ? 4 : 1, 1));
    const pid_t agent = node(hosts_of(id)[0])["pid"];
    ::kill(agent, SIGSTOP);
    eventually([&] { return seconds > 3 && listed(id)["ended"]; }, std::chrono::seconds(seconds));
    ::kill(agent, SIGCONT);
    EXPECT_EQ(finish(id)["warnings"].dump().find("started again") != std::string::npos, seconds > 3);
  }
}

TEST_F(Faults, AHostThatCannotStartWorkersIsSetAsideEvenIfItLeads) {
  ask({"deploy", "--local", "3"});
  for (const char* host : {"local-1", "local-3"}) io::write_file(path("home/agents") / host / "scratch", "");
  const std::string id = submit(torus_job(R"({"repeat": 12})"));
  EXPECT_EQ(finish(id)["placement"].begin().key(), "local-2");
  EXPECT_EQ(listed(id)["runs_failed"], 0);
  EXPECT_THAT(node("local-1")["fault"].get<std::string>(), HasSubstr("scratch"));
  EXPECT_THAT(litebed({"nodes"}).out, HasSubstr("is set aside"));
  EXPECT_EQ(leader(), "local-2");
}

TEST_F(Faults, AnAgentThatHasLostItsLedgerOrItsWholeDiskGetsAllBack) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(torus_job());
  const Json result = finish(id);
  for (const char* damage : {": >home/agents/local-2/ledger.jsonl", "rm -r home/agents/local-1"}) {
    ASSERT_TRUE(kill_processes());
    shell({"sh", "-c", damage});
    ask({"deploy", "--local", "2"});
    EXPECT_EQ(ask({"fetch", id})["runs"][0], result);
    EXPECT_EQ(litebed({"jobs"}).err, "");
    EXPECT_TRUE(eventually([&] {
      return shell({"find", "home/agents", "-name", "*.out", "-printf", "x"}) == "xx";
    }));
  }
}

TEST_F(Faults, ARunGoesOnFromItsCheckpointOnOtherHostsAfterAMigration) {
  ask({"deploy", "--local", "3", "--grace", "2s"});
  const Json document =
      torus_job(R"({"checkpoint": "100ms", "placement": {"hosts": 2}, "capture": [{"a": 0, "b": 1}],
                                      "requests": {"count": 400000, "log": true}})");
  const std::string id = submit(document);
  const Words first = hosts_of(id);
  ask({"drain", first[0]});
  ASSERT_TRUE(eventually([&] { return listed(id)["hosts"].dump().find(first[0]) == std::string::npos; }));
  const double moved_at = listed(id)["progress"];
  ASSERT_TRUE(eventually([&] { return listed(id)["progress"] > moved_at + 0.1; }));
  kill_agent(first[1]);
  const Json resumed = finish(id);
  EXPECT_GT(resumed["timing"]["resumed_at_seconds"], 0);
  EXPECT_THAT(resumed["warnings"].dump(), HasSubstr("went on from a checkpoint"));
  EXPECT_EQ(resumed["metrics"], ask({"run", job(document), "-o", "whole"})["runs"][0]["metrics"]);
  shell(
      {"sh", "-ec",
       R"(for file in links.csv timeline.csv captures/1_0_1.pcap; do cmp $0/runs/001/$file whole/runs/001/$file; done
      head -n 1 $0/runs/001/requests.csv | grep ^request,; sort $0/runs/001/requests.csv >sorted; sort whole/runs/001/requests.csv | cmp sorted)",
       id});
  EXPECT_TRUE(eventually([&] {
    return shell({"find", "home/agents", "-name", "*.checkpoint", "-not", "-path", "*/" + first[1] + "/*"})
        .empty();
  }));
}

TEST_F(Faults, ClocksThatDifferByHoursDoNotDisturbARun) {
  if (start({"unshare", "--time", "true"}).finish().status != 0)
    GTEST_SKIP() << "this user cannot make a time namespace";
  ask({"deploy", "--local", "2"});
  shell({LITEBED_PROGRAM, "agent", "home/agents/local-1", "--stop"});
  shell({"unshare", "--time", "--monotonic", "25200", "--fork", LITEBED_PROGRAM, "agent",
         "home/agents/local-1", "--detach"});
  ask({"deploy", "--local", "2"});
  const Json run = finish(
      submit(patched(steady_flow(0, 2),
                     R"({"apps": [{"use": "ping", "at": 0, "to": 5, "count": 50, "interval": "20ms"}]})")));
  EXPECT_NEAR(run["apps"]["ping"]["rtt_median_ms"].get<double>(), 50, 20);
  EXPECT_NEAR(std::abs(run["fidelity"]["hosts"][1]["clock_offset_us"].get<double>()), 25'200e6, 20'000);
}

}  // namespace
}  // namespace litebed::test
