#include <fcntl.h>
#include <sys/stat.h>

#include "agent/client/client.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using AgentLoop = Sandbox;

TEST_F(AgentLoop, KeepsAnsweringAndRunningJobsWhileADiskOperationIsStuck) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(torus_job());
  finish(id);
  // Opening a FIFO blocks until it has a writer.
  const Path fifo = path("home/agents/local-1/jobs") / id / "stuck.log";
  ASSERT_EQ(::mkfifo(fifo.c_str(), 0600), 0);

  agent::CurveContext curve(agent::ClusterKey::load(path("home/cluster.key")));
  zmq::socket_t socket = curve.open(zmq::socket_type::dealer);
  curve.connect(socket, agent::tcp_endpoint("127.0.0.1", node("local-1")["port"]));
  const auto next_reply_number = [&] {
    std::optional<std::vector<zmq::message_t>> frames;
    const bool came = eventually([&] { return (frames = agent::receive_frames(socket)).has_value(); });
    return came ? std::get<agent::ClientReply>(agent::parse_frames(*frames)).number : 0;
  };
  agent::send_message(socket, "", agent::ClientRequest{1, agent::ReadFile{{id, "stuck.log"}, 0, "local-1"}});
  agent::send_message(socket, "", agent::ClientRequest{2, agent::Hello{}});
  ASSERT_EQ(next_reply_number(), 2U);

  // It lasts longer than the failure timeout, and needs both agents.
  const Json run = finish(submit(steady_flow(2, 2)));
  EXPECT_TRUE(run["placement"].contains("local-1"));
  EXPECT_THAT(run["warnings"].dump(), testing::Not(HasSubstr("started again")));

  EXPECT_FALSE(agent::receive_frames(socket).has_value());
  const io::Descriptor writer(::open(fifo.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC));
  EXPECT_GE(writer.get(), 0) << "no reader was waiting";
  EXPECT_EQ(next_reply_number(), 1U);
}

TEST_F(AgentLoop, CountsAsDownWhileItsLedgersDiskHangs) {
  // This fsync waits for as long as the file "hang" exists, if it is for local-1's ledger.
  io::write_file(path("hang.cpp"), R"source(
    #include <string.h>
    #include <stdio.h>
    #include <sys/syscall.h>
    #include <unistd.h>
    extern "C" int fsync(int descriptor) {
      char link[64], file[4096] = "";
      snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
      if (readlink(link, file, sizeof file - 1) > 0 && strstr(file, "local-1/ledger.jsonl"))
        while (access(FLAG, F_OK) == 0) usleep(10000);
      return syscall(SYS_fsync, descriptor);
    })source");
  shell({"c++", "-shared", "-fPIC", "-DFLAG=\"" + path("hang").string() + "\"", "hang.cpp", "-o", "hang.so"});
  shell(
      {"LD_PRELOAD=" + path("hang.so").string(), LITEBED_PROGRAM, "deploy", "--local", "3", "--grace", "3s"});
  io::write_file(path("hang"), "");
  auto drain = start_litebed({"drain", "local-3"});
  EXPECT_EQ(node("local-1")["state"], "up");
  EXPECT_TRUE(eventually([&] { return node("local-1")["state"] == "down"; }));
  EXPECT_FALSE(finish(submit(torus_job()))["placement"].contains("local-1"));
  std::filesystem::remove(path("hang"));
  EXPECT_TRUE(eventually([&] { return node("local-1")["state"] == "up"; }));
  EXPECT_EQ(drain.finish().status, 0);
}

}  // namespace
}  // namespace litebed::test
