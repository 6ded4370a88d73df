// `litebed exec`.
#include <csignal>

#include "support/live.hpp"

namespace litebed::test {
namespace {

class UsersPrograms : public LiveSandbox {
 protected:
  Call at_router(const std::string& target, const std::string& router, Words command) {
    command.insert(command.begin(), {"exec", target, router, "--"});
    return litebed(command);
  }

  /// For a script that calls litebed as $0.
  Call script(const std::string& text) {
    return start({"bash", "-c", "set -o pipefail; " + text, LITEBED_PROGRAM}).finish();
  }
};

TEST_F(UsersPrograms, GetTheCallersStreamsAndGiveTheirStatus) {
  const Running running = run_live(interactive_job(), {}, {{"note.txt", "in the job's folder\n"}});
  const Call call = at_router(
      "out", "2",
      {"sh", "-c", R"(hostname; cat note.txt; echo "$@" >&2; exit 7)", "sh", "[a,b]", "--json", "--"});
  EXPECT_EQ(call.status, 7);
  EXPECT_EQ(call.out, "router-2\nin the job's folder\n");
  EXPECT_EQ(call.err, "[a,b] --json --\n");
  EXPECT_EQ(
      script("head -c 5000000 /dev/urandom >data; $0 exec out 1 -- cat <data | (sleep 1; cmp - data)").status,
      0);
  EXPECT_EQ(script("$0 exec out 1 -- yes | head -1").status, 128 + SIGPIPE);
  EXPECT_EQ(script("echo 'echo $((6 * 7))' | $0 exec out 1").out, "42\n");
  EXPECT_EQ(at_router("out", "1", {"sh", "-c", "kill -TERM $$"}).status, 128 + SIGTERM);
  const Call absent = at_router("out", "1", {"no-such-program"});
  EXPECT_EQ(absent.status, 127);
  EXPECT_THAT(absent.err, HasSubstr("cannot run no-such-program"));
  EXPECT_THAT(at_router("out", "9", {"true"}).err, HasSubstr(R"(no router "9")"));
  EXPECT_THAT(litebed({"exec", "out", "1", "true"}).err, HasSubstr("put -- before true"));
  ask({"stop", "out"});
  const Json run = Json::parse(io::read_file(path("out/runs/001/run.json")));
  EXPECT_THAT(run["notices"].dump(), HasSubstr("which a repeat of the run lacks"));
  EXPECT_EQ(run["apps"], Json::object());
}

TEST_F(UsersPrograms, ReachIdleRoutersEachOtherAndTheJobsOwnPrograms) {
  NEEDS_PROGRAM("traceroute");
  const Running running = run_live(
      interactive_job(
          R"({"apps": [{"use": "exec", "at": 1, "background": true, "command": ["busybox", "httpd", "-f"]}]})"),
      {"--threads", "2"}, {{"index.html", "served\n"}});
  EXPECT_THAT(at_router("out", "0", {"ping", "-c", "1", "-s", "4000", "router-3"}).out,
              HasSubstr("4008 bytes from router-3"));
  EXPECT_THAT(at_router("out", "0", {"traceroute", "-q", "1", "router-3"}).out,
              testing::ContainsRegex("1  router-1.*\n 2  router-2.*\n 3  router-3[^\n]*\n$"));
  const auto fetch = [&](const char* address) {
    return at_router("out", "0", {"curl", "-sS", "--noproxy", "*", "-m", "20", address});
  };
  constexpr int kRefused = 7;
  EXPECT_EQ(fetch("router-3").status, kRefused);
  EXPECT_TRUE(eventually([&] { return fetch("router-1").out == "served\n"; }));
  const Running server = start_litebed({"exec", "out", "3", "--", "busybox", "httpd", "-f"});
  EXPECT_TRUE(eventually([&] { return fetch("router-3").out == "served\n"; }));
  server.send(SIGINT);
  EXPECT_TRUE(eventually([&] { return fetch("router-3").status == kRefused; }));
}

TEST_F(UsersPrograms, GetATerminalIfTheCallerHasOne) {
  const Running running = run_live(interactive_job());
  const std::string seen = shell({"SHELL=/bin/sh", LITEBED_PYTHON, "-c", R"(
import fcntl, os, pty, struct, sys, termios
child, terminal = pty.fork()
if child == 0:
    os.execv(sys.argv[1], [sys.argv[1], "exec", "out", "2"])
seen = b""
def until(text):
    global seen
    start = len(seen)
    while text not in seen[start:]:
        seen += os.read(terminal, 1)
until(b"# ")
fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 33, 99, 0, 0))
os.write(terminal, b"stty size; ping router-0\n")
until(b"icmp_seq=1")
os.write(terminal, b"\x03")
until(b"packet loss")
until(b"# ")
os.write(terminal, b"exit 5\n")
print(seen.decode(), os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), bool(termios.tcgetattr(terminal)[3] & termios.ECHO)))",
                                  LITEBED_PROGRAM});
  EXPECT_THAT(seen,
              testing::AllOf(HasSubstr("33 99"), HasSubstr("from router-0"), testing::EndsWith(" 5 True\n")));
}

TEST_F(UsersPrograms, NeedAnInteractiveJobInRealTime) {
  for (const auto& [patch, cause] :
       {std::pair{R"({"interactive": false})", "interactive"}, {R"({"time_scale": 2})", "time_scale of 1"}}) {
    Running running = run_live(interactive_job(patch), {"--force"});
    const Call call = at_router("out", "0", {"true"});
    EXPECT_EQ(call.status, 2);
    EXPECT_THAT(call.err, HasSubstr(cause));
    ask({"stop", "out"});
    running.finish();
    std::filesystem::remove_all(path("out"));
  }
}

TEST_F(UsersPrograms, OnAClusterPinOnlyTheirOwnRouterAndEndWithTheRun) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(interactive_job());
  const std::string first = under_way(id)["placement"].begin().key();
  Running pinned = start_litebed({"exec", id, "0", "--", "sh", "-c", "echo here; sleep 200"});
  ASSERT_TRUE(eventually([&] { return pinned.out() == "here\n"; }));
  ask({"drain", first});
  ASSERT_TRUE(eventually([&] { return under_way(id)["placement"].size() == 2; }));
  EXPECT_EQ(under_way(id)["placement"][first], 1);
  EXPECT_EQ(at_router(id, "3", {"ping", "-c", "1", "router-0"}).status, 0);
  ask({"stop", id});
  EXPECT_THAT(pinned.finish().err, HasSubstr("run 001 has ended"));
  EXPECT_TRUE(eventually([&] { return processes("sleep 200").empty(); }));
}

}  // namespace
}  // namespace litebed::test
