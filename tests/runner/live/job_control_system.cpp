#include <csignal>

#include <sys/stat.h>

#include "io/system/line_channel.hpp"
#include "io/system/local_socket.hpp"
#include "runner/live/live_messages.hpp"
#include "support/live.hpp"

namespace litebed::test {
namespace {

using ControlSocket = LiveSandbox;

TEST_F(ControlSocket, IsForItsOwnerAloneWhateverTheFoldersPath) {
  const std::string folder = std::string(120, 'x') + "/out";
  const Running running = start({"sh", "-c", R"(umask 0; exec "$@")", "sh", LITEBED_PROGRAM, "run",
                                 job(interactive_job()), "-o", folder});
  under_way(folder);
  struct stat file {};
  ASSERT_EQ(::stat(path(folder + "/.control").c_str(), &file), 0);
  EXPECT_EQ(file.st_mode & 0777, 0600U);
  if (::geteuid() != 0) return;
  // Even with the file opened to all, another user is not served.
  ::chmod(path().c_str(), 0755);
  ::chmod(path(folder + "/.control").c_str(), 0777);
  EXPECT_EQ(shell({LITEBED_PYTHON, "-c", R"(
import os, socket, sys
os.chdir(sys.argv[1]); os.setuid(54321)
client = socket.socket(socket.AF_UNIX); client.connect(".control")
print(client.recv(1)))",
                   folder}),
            "b''\n");
}

TEST_F(ControlSocket, CutsOffSlowLongAndMalformedRequestsAndGoesOn) {
  const Running running = run_live(interactive_job());
  const auto connect = [&] { return io::LineChannel(io::connect_locally(path("out/.control"))); };
  const auto is_cut_off = [](io::LineChannel& client) {
    return eventually([&] { return !client.receive_line() && client.closed(); });
  };
  std::vector<io::LineChannel> silent;
  while (silent.size() < 100) silent.push_back(connect());
  io::LineChannel wordy = connect();
  wordy.send_line(std::string(8 << 20, 'x'));
  for (const char* nonsense : {"hello", "live1:////////////", "live1:AgAAAAAAAAA="}) {
    io::LineChannel client = connect();
    client.send_line(nonsense);
    std::optional<std::string> reply;
    ASSERT_TRUE(eventually([&] { return (reply = client.receive_line()).has_value(); }));
    EXPECT_TRUE(
        std::holds_alternative<runner::Refusal>(runner::from_line<runner::LiveReply>(reply.value_or(""))))
        << nonsense;
  }
  EXPECT_EQ(under_way("out")["state"], "running");
  EXPECT_TRUE(is_cut_off(wordy));
  EXPECT_TRUE(is_cut_off(silent.back()));
}

TEST_F(ControlSocket, ARunGoesOnWhileNobodyTakesItsAnswers) {
  const Running running = run_live(interactive_job(R"({"events": [{"at": "3s", "loss": 0}]})"));
  std::vector<io::LineChannel> stalled;
  while (stalled.size() < 30) {
    stalled.emplace_back(io::connect_locally(path("out/.control")))
        .send_line(runner::to_line(runner::ControlRequest(runner::AskProcess{0, 0, runner::TakeSample{}})));
  }
  under_way("out");
  running.send(SIGSTOP);
  EXPECT_TRUE(eventually([&] { return logs_in("out").find("event: loss=0") != std::string::npos; }));
  running.send(SIGCONT);
  EXPECT_EQ(ask({"stop", "out"})["runs"][0]["state"], "done");
}

}  // namespace
}  // namespace litebed::test
