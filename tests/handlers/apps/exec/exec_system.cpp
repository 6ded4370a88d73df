#include <regex>

#include <sys/syscall.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class RealPrograms : public Sandbox {
 protected:
  void SetUp() override {
    if (start({"unshare", "--user", "--map-root-user", "--net", "ip", "tuntap", "add", "t", "mode", "tun"})
            .finish()
            .status != 0) {
      GTEST_SKIP() << "this user cannot make a TUN device in a user namespace";
    }
  }

  /// Runs the apps on a client and a server, which are on different agents.
  Json run_apps(std::string_view link, std::string_view apps, const Files& files = {}) {
    Json document = Json::parse(
        R"({"topology": {"links": [{"a": "client", "b": "server"}]}, "capture": [{"a": "client", "b": "server"}]})");
    document["links"] = Json::parse(link);
    document["apps"] = Json::parse(apps);
    return ask({"run", job(document, files), "--agents", "2", "-o", "out"})["runs"][0];
  }

  /// Every router of `at` runs the script.
  std::string script_job(const std::string& script, std::string_view app, std::string_view patch,
                         const Files& files = {}) {
    Json document = line_job(2, R"({"clock": "real", "tolerance": "10s", "links": {"delay": "1ms"}})");
    document["apps"] =
        Json::array({patched({{"use", "exec"}, {"at", 1}, {"command", {"sh", "-c", script}}}, app)});
    return job(patched(document, patch), files);
  }

  double logged(const char* pattern) {
    const std::string log = logs_in("out");
    std::smatch match;
    if (!std::regex_search(log, match, std::regex(pattern)))
      throw std::runtime_error("the log lacks the figure: " + log);
    return std::stod(match[1]);
  }
};

TEST_F(RealPrograms, EveryRunStartsFromTheJobsOwnFilesAndKeepsWhatItCollects) {
  const std::string folder = script_job(
      "cat seed >>notes; mkdir -p logs/deep; cp notes logs/deep/.copy; echo x >>seed; date >other",
      R"({"collect": ["not*", "logs/"]})", R"({"repeat": 2, "files": ["seed"]})", {{"seed", "once\n"}});
  for (const Words& where : {Words{"--threads", "1"}, Words{"--threads", "2"}, Words{"--agents", "2"}}) {
    SCOPED_TRACE(where[0] + where[1]);
    const Json runs = ask({"run", folder, "-o", "out", "--force", where[0], where[1]})["runs"];
    for (const char* file : {"001/files/notes", "002/files/notes", "002/files/logs/deep/.copy"})
      EXPECT_EQ(io::read_file(path("out/runs") / file), "once\n");
    EXPECT_THAT(runs[1]["notices"].dump(), HasSubstr(R"(wrote \"other\" and 1 more)"));
    EXPECT_EQ(runs[1]["warnings"], Json::array());
  }
  EXPECT_EQ(io::read_file(Path(folder) / "seed"), "once\n");
  EXPECT_FALSE(std::filesystem::exists(Path(folder) / "notes"));
}

TEST_F(RealPrograms, AnAbsolutePathIntoTheJobsFolderLeadsToTheCopy) {
  const std::string folder = script_job("sh .unlisted", R"({"collect": ["made", "missing"]})", "{}");
  io::write_file(Path(folder) / ".unlisted", "echo yes >" + folder + "/made");
  const Json run = ask({"run", folder, "-o", "out"})["runs"][0];
  EXPECT_EQ(io::read_file(path("out/runs/001/files/made")), "yes\n");
  EXPECT_FALSE(std::filesystem::exists(Path(folder) / "made"));
  EXPECT_THAT(run["warnings"].dump(), HasSubstr(R"(no file for \"missing\")"));
  EXPECT_THAT(litebed({"check", script_job("true", R"({"collect": ["../up"]})", "{}")}).err,
              HasSubstr("apps[0].collect"));
}

TEST_F(RealPrograms, FilesOfOneNameFromTwoHostsAreBothKept) {
  const std::string folder =
      script_job("hostname >name; echo same >same", R"({"at": "all", "collect": ["name", "same"]})", "{}");
  const Json run = ask({"run", folder, "-o", "out", "--agents", "2"})["runs"][0];
  std::multiset<std::string> texts;
  for (const auto& entry : std::filesystem::directory_iterator(path("out/runs/001/files")))
    texts.insert(io::read_file(entry));
  EXPECT_THAT(texts, ElementsAre("router-0\n", "router-1\n", "same\n"));
  EXPECT_THAT(run["warnings"].dump(), HasSubstr("programs on several hosts wrote name"));
}

TEST_F(RealPrograms, ALoneRunStaysInTheJobsFolderAndWarnsOfChanges) {
  const std::string folder = script_job("test -e notes || echo once >notes", "{}", "{}");
  const auto warnings = [&] {
    return ask({"run", folder, "-o", folder + "/out", "--force"})["runs"][0]["warnings"];
  };
  EXPECT_THAT(warnings().dump(), HasSubstr(R"(programs changed \"notes\" in the job's folder)"));
  EXPECT_EQ(warnings(), Json::array());
}

TEST_F(RealPrograms, PingSeesTheDelayAndTsharkReadsTheCapture) {
  NEEDS_PROGRAM("ping");
  NEEDS_PROGRAM("tshark");
  run_apps(
      R"({"delay": "50ms"})",
      R"([{"use": "exec", "at": "client", "to": "server", "command": ["ping", "-c", "5", "-i", "0.2", "server"]}])");
  EXPECT_THAT(logged("mdev = ([0-9.]+)"), testing::AllOf(testing::Ge(99.5), testing::Lt(150)));
  const std::string types = shell(
      {"tshark", "-r", "out/runs/001/captures/1_client_server.pcap", "-T", "fields", "-e", "icmp.type"});
  EXPECT_EQ(std::count(types.begin(), types.end(), '8'), 5);
  EXPECT_EQ(std::count(types.begin(), types.end(), '0'), 5);
}

TEST_F(RealPrograms, PingSeesExactlyTheLossThatTheLinkCounts) {
  NEEDS_PROGRAM("ping");
  const Json run = run_apps(
      R"({"delay": "1ms", "loss": "20%"})",
      R"([{"use": "exec", "at": "client", "to": "server", "command": ["ping", "-q", "-c", "100", "-i", "0.01", "server"]}])");
  EXPECT_GT(run["drops"]["loss"], 15);
  // Ping may stop listening before the last few answers on a busy machine.
  EXPECT_NEAR(logged("([0-9]+) received"), 100 - run["drops"]["loss"].get<double>(), 5);
}

TEST_F(RealPrograms, Iperf3SeesTheBandwidth) {
  NEEDS_PROGRAM("iperf3");
  run_apps(R"({"delay": "5ms", "bandwidth": "5Mbps", "queue": {"packets": 50}})", R"([
    {"name": "s", "use": "exec", "at": "server", "command": ["iperf3", "-s"], "background": true},
    {"name": "c", "use": "exec", "at": "client", "start": "2s", "command": ["iperf3", "-c", "server", "-t", "2", "-f", "k"]}])");
  EXPECT_THAT(logged("([0-9]+) Kbits/sec +receiver"), testing::AllOf(testing::Gt(2500), testing::Le(5000)));
}

TEST_F(RealPrograms, CurlFetchesAFileAndNoProcessIsLeft) {
  NEEDS_PROGRAM("curl");
  NEEDS_PROGRAM("busybox");
  Json apps =
      Json::parse(R"([{"name": "s", "use": "exec", "at": "server", "background": true, "command": ["sh", "-c",
      "mkdir -p \"$TMPDIR/www\"; echo over the wire >\"$TMPDIR/www/page\"; busybox httpd -h \"$TMPDIR/www\"; sleep 600"]},
    {"name": "c", "use": "exec", "at": "client", "command": ["curl", "-sS", "--noproxy", "*", "--retry", "20", "--retry-connrefused", "http://server/page"]}])");
  EXPECT_EQ(run_apps(R"({"delay": "5ms"})", apps.dump())["apps"]["c"]["failed"], 0);
  EXPECT_THAT(logs_in("out"), HasSubstr("client c: over the wire"));
  EXPECT_TRUE(eventually([&] { return processes().empty(); }));
}

TEST_F(RealPrograms, AFailureIsAWarningAndAMissingProgramFailsTheRun) {
  EXPECT_THAT(run_apps("{}", R"([{"use": "exec", "at": "client", "command": ["false"]}])")["warnings"].dump(),
              HasSubstr("false exited with status 1"));
  const Call call = litebed(
      {"run",
       job(line_job(
           1, R"({"clock": "real", "apps": [{"use": "exec", "at": 0, "command": ["no-such-program"]}]})"))});
  EXPECT_EQ(call.status, 1);
  EXPECT_THAT(call.err, HasSubstr("cannot run no-such-program"));
}

TEST_F(RealPrograms, SayWhenTheSystemForbidsNamespaces) {
  const std::string folder =
      job(line_job(1, R"({"clock": "real", "apps": [{"use": "exec", "at": 0, "command": ["true"]}]})"));
  // The limit holds only inside the namespace that this makes.
  const Call call =
      start({"unshare", "--user", "--map-root-user", "sh", "-c",
             R"(echo 0 >/proc/sys/user/max_user_namespaces && exec "$0" run "$1")", LITEBED_PROGRAM, folder})
          .finish();
  if (call.err.find("/proc/sys/user") != std::string::npos) GTEST_SKIP() << "/proc/sys is read-only";
  EXPECT_THAT(call.err,
              testing::ContainsRegex("cannot make user and network namespaces.*user.max_user_namespaces"));
}

TEST_F(RealPrograms, NameTheWayOutOfAppArmorsRefusal) {
  const std::string unshare = std::to_string(SYS_unshare);
  const Call call = start({LITEBED_REFUSE_CALLS, unshare, unshare, std::to_string(EACCES), LITEBED_PROGRAM,
                           "run", script_job("true", "{}", "{}")})
                        .finish();
  EXPECT_EQ(call.status, 1);
  EXPECT_THAT(call.err, HasSubstr("sysctl kernel.apparmor_restrict_unprivileged_userns=0"));
}

TEST_F(RealPrograms, RunOnLinux4WithoutInheritingFiles) {
  shell({LITEBED_REFUSE_CALLS, "424", "999", std::to_string(ENOSYS), LITEBED_PROGRAM, "run", "-o", "out",
         script_job("echo open: $(ls /proc/self/fd).", "{}", "{}")});
  EXPECT_THAT(logs_in("out"), HasSubstr("open: 0 1 2 3."));
}

TEST_F(RealPrograms, RunAtManyRoutersUnderTheUsualLimitOnFilesAndNameAHardOne) {
  const std::string folder = job(line_job(
      150,
      R"({"clock": "real", "tolerance": "60s", "apps": [{"name": "a", "use": "exec", "at": "all", "command": ["true"]}]})"));
  const Call usual =
      start({"prlimit", "--nofile=1024:4096", LITEBED_PROGRAM, "run", folder, "--json"}).finish();
  ASSERT_EQ(usual.status, 0) << usual.err;
  EXPECT_EQ(usual.json()["runs"][0]["apps"]["a"]["failed"], 0);
  // Each of these lacks a descriptor at another step of a router's setup.
  for (int limit = 60; limit < 72; ++limit) {
    const Call call =
        start({"prlimit", "--nofile=" + std::to_string(limit), LITEBED_PROGRAM, "run", folder}).finish();
    EXPECT_THAT(call.err, HasSubstr("ulimit -Hn")) << limit;
  }
}

TEST_F(RealPrograms, FindRoutersByNameWhateverAnswersForTheHost) {
  if (::geteuid() != 0 || !std::filesystem::exists("/usr/sbin/nscd"))
    GTEST_SKIP() << "this needs root and nscd";
  const char* lab = R"sh(
    mount -t tmpfs tmpfs /run; mkdir /run/nscd; ip link set lo up
    printf '192.0.2.9 router-0\n' >hosts; mount --bind hosts /etc/hosts
    printf 'enable-cache hosts yes\npersistent hosts no\n' >nscd.conf; /usr/sbin/nscd -F -f nscd.conf &
    until [ -S /run/nscd/socket ]; do sleep 0.02; done
    getent hosts router-0
    printf 'hosts: dns\n' >services; mount --bind services /etc/nsswitch.conf
    "$0" run "$1" -o out)sh";
  EXPECT_THAT(shell({"unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc", "sh", "-ec", lab,
                     LITEBED_PROGRAM, script_job("getent hosts router-0", "{}", "{}")}),
              HasSubstr("192.0.2.9"));
  EXPECT_THAT(logs_in("out"), testing::ContainsRegex(": 10\\.[0-9.]+ +router-0"));
}

TEST_F(RealPrograms, TracerouteShowsEveryRouterOfThePath) {
  if (!has_program("traceroute")) GTEST_SKIP() << "this needs traceroute";
  const std::string folder = script_job(
      "for how in --udp --icmp; do traceroute -n -q 1 $how router-3 | awk 'NR > 1 { printf $2 \" \" }'; "
      "echo; done; ping -c 1 router-3",
      R"({"at": 0, "to": [3]})", R"({"topology": {"routers": 4}})");
  for (const Words& where : {Words{"--threads", "1"}, Words{"--agents", "2"}}) {
    const Json result = ask({"run", folder, "-o", "out", "--force", where[0], where[1]})["runs"][0];
    EXPECT_THAT(logs_in("out"), testing::ContainsRegex("(: 10.0.0.2 10.0.0.3 10.0.0.4 \n.*){2}"));
    EXPECT_EQ(logged("ttl=(\\d+)"), 62);
    EXPECT_EQ(result["counters"]["exec.time_exceeded"], 4);
  }
}

TEST_F(RealPrograms, APathOfOver64LinksStillWorks) {
  ask({"run",
       script_job("ping -c 1 router-79", R"({"at": 0, "to": [79]})", R"({"topology": {"routers": 80}})"),
       "-o", "out"});
  EXPECT_EQ(logged("ttl=(\\d+)"), 255 - 78);
}

TEST_F(RealPrograms, ReportFiguresThatASweepSummarizes) {
  const std::string script =
      R"(echo "{\"n\": {{n}}$(uname -n | tr -dc 0-9), \"none\": null}" >$LITEBED_FIGURES)";
  const std::string folder = script_job(script, R"({"at": "all"})", R"({"sweep": {"n": [1, 2]}})");
  const Json summary = ask({"run", folder, "-o", "out", "--agents", "2"});
  EXPECT_EQ(summary["points"][0]["metrics"]["apps.exec.n"]["mean"], 10.5);
  EXPECT_EQ(summary["points"][1]["metrics"]["apps.exec.n"]["mean"], 20.5);
  EXPECT_TRUE(summary["runs"][0]["apps"]["exec"].at("none").is_null());
  EXPECT_THAT(io::read_file(path("out/report.html")), HasSubstr("exec.n"));
}

TEST_F(RealPrograms, FiguresThatCannotBeReadGiveAWarning) {
  for (const auto& [script, warning] : Files{{R"(printf '{"a": 1, \377' >)", "not valid JSON"},
                                             {"echo '[1]' >", "one JSON object"},
                                             {R"(echo '{"a": "1"}' >)", "no number for"},
                                             {R"(echo '{"failed": 9}' >)", "another name"},
                                             {"mkfifo ", "no plain file"},
                                             {"yes | head -c 70000 >", "64 KiB"}}) {
    const Json result =
        ask({"run", script_job(script + "$LITEBED_FIGURES", "{}", "{}"), "-o", "out", "--force"})["runs"][0];
    EXPECT_THAT(result["warnings"].dump(), HasSubstr(warning));
    EXPECT_EQ(result["apps"]["exec"], Json::parse(R"({"programs": 1, "failed": 0})")) << script;
  }
}

TEST_F(RealPrograms, NginxHitsOnTheSameRequestsAsTheBuiltInLru) {
  if (!has_program("nginx") && !has_program("/usr/sbin/nginx")) GTEST_SKIP() << "this needs nginx";
  const Path example = Path(LITEBED_SOURCE) / "jobs/examples/nginx-cache";
  const Json result = ask({"run", example, "--set", "objects=127", "-o", "out"})["runs"][0];
  EXPECT_DOUBLE_EQ(result["apps"]["curl"]["hit_ratio"], result["metrics"]["hit_ratio"]);
  std::istringstream answers(io::read_file(path("out/runs/001/files/answers.txt")));
  std::string answer;
  for (const auto& row : parse_csv(io::read_file(path("out/runs/001/requests.csv")))) {
    std::getline(answers, answer);
    ASSERT_EQ(answer.starts_with("HIT"), row.at("outcome") == "hit") << row.at("request");
  }
}

}  // namespace
}  // namespace litebed::test
