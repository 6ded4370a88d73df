#include <regex>
#include <set>

#include "agent/client/client.hpp"
#include "agent/protocol/codec.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class Security : public Sandbox {
 protected:
  /// Every TCP socket that this test's own processes listen on.
  std::set<std::string> listening() {
    std::set<std::string> addresses;
    const std::string table = shell({"ss", "-Hltnp"});
    for (const pid_t pid : processes()) {
      const std::regex row("(\\S+:[0-9]+) +\\S+:\\* .*pid=" + std::to_string(pid) + ",");
      for (auto match = std::sregex_iterator(table.begin(), table.end(), row);
           match != std::sregex_iterator(); ++match)
        addresses.insert((*match)[1]);
    }
    return addresses;
  }

  agent::ClusterKey key() { return agent::ClusterKey::load(path("home/cluster.key")); }
  bool agent_logs(const char* words) {
    return eventually([&] {
      return io::read_file(path("home/agents/local-1/agent.log")).find(words) != std::string::npos;
    });
  }

  /// Whether a client with these keys gets through the handshake. With none it uses no encryption.
  static bool is_admitted(const std::string& address, const agent::ClusterKey* server,
                          const agent::ClusterKey* own) {
    zmq::context_t context;
    zmq::socket_t socket(context, zmq::socket_type::dealer);
    socket.set(zmq::sockopt::linger, 0);
    if (own != nullptr) {
      socket.set(zmq::sockopt::curve_serverkey, server->public_part());
      socket.set(zmq::sockopt::curve_publickey, own->public_part());
      socket.set(zmq::sockopt::curve_secretkey, own->secret());
    }
    zmq_socket_monitor(socket.handle(), "inproc://events",
                       ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED);
    zmq::socket_t events(context, zmq::socket_type::pair);
    events.set(zmq::sockopt::rcvtimeo, 30'000);
    events.connect("inproc://events");
    socket.connect("tcp://" + address);
    agent::send_message(
        socket, "", agent::ClientRequest{1, agent::DrainHost{"local-1", own != server || own == nullptr}});
    zmq::message_t event;
    if (!events.recv(event)) throw std::runtime_error("no handshake ended at " + address);
    zmq_socket_monitor(socket.handle(), nullptr, 0);
    return *event.data<std::uint16_t>() == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
  }
};

TEST_F(Security, EverySocketIsOnLoopbackAndAdmitsOnlyTheClustersKey) {
  ask({"deploy", "--local", "3"});
  const std::set<std::string> agents = listening();
  ASSERT_EQ(agents.size(), 3U);
  const std::string id = submit(steady_flow(6, 3));
  // Three agents, and all workers but the first.
  ASSERT_TRUE(eventually([&] { return listening().size() == 3 + 2; }));
  const agent::ClusterKey ours = key();
  const auto theirs = agent::ClusterKey::generate();
  for (const std::string& address : listening()) {
    ASSERT_THAT(address, testing::StartsWith("127.0.0.1:"));
    // The workers' sockets are SecureStreams, which have tests of their own.
    if (!agents.contains(address)) continue;
    EXPECT_TRUE(is_admitted(address, &ours, &ours));
    EXPECT_FALSE(is_admitted(address, nullptr, nullptr));
    EXPECT_FALSE(is_admitted(address, &theirs, &theirs));
    EXPECT_FALSE(is_admitted(address, &ours, &theirs)) << "knowing the public key was enough";
  }
  EXPECT_TRUE(agent_logs("does not have the cluster's key"));
  EXPECT_EQ(node("local-1")["state"], "up");
  EXPECT_EQ(finish(id)["apps"]["flow"]["received"], 1200);
}

TEST_F(Security, AWrongKeyIsNamedAsThatAndTheAgentsLogNothingOfIt) {
  ask({"deploy", "--local", "3"});
  for (int call = 0; call < 10; ++call) ask({"nodes"});
  const agent::ClusterKey right = key();
  agent::ClusterKey::generate().save(path("home/cluster.key"));
  const Call call = litebed({"nodes"});
  EXPECT_EQ(call.status, 3);
  EXPECT_THAT(call.err, HasSubstr("the key is wrong"));
  right.save(path("home/cluster.key"));
  for (const std::string host : {"local-1", "local-2", "local-3"}) {
    shell({LITEBED_PROGRAM, "agent", "home/agents/" + host, "--stop"});
    EXPECT_THAT(io::read_file(path("home/agents") / host / "agent.log"), testing::Not(HasSubstr("key")));
  }
  EXPECT_THAT(litebed({"nodes"}).err, testing::Not(HasSubstr("key")));
}

TEST_F(Security, MalformedAndOversizedMessagesAreDroppedAndLogged) {
  ask({"deploy", "--local", "1"});
  const Json before = node("local-1");
  agent::CurveContext curve(key());
  zmq::socket_t socket = curve.open(zmq::socket_type::dealer);
  curve.connect(socket, "tcp://" + *listening().begin());
  const auto send = [&](const Words& frames) {
    for (const std::string& frame : frames)
      socket.send(zmq::buffer(frame),
                  &frame == &frames.back() ? zmq::send_flags::none : zmq::send_flags::sndmore);
  };
  const std::string protocol(agent::kProtocol);
  const std::string bad_record = agent::encode<agent::ControlMessage>(agent::PeerMessage{
      {"x", "127.0.0.1", before["port"]}, leader::RecordBatch{{leader::JobRecord{"../.."}}}});
  for (const auto& [frames, words] : std::vector<std::pair<Words, const char*>>{
           {{"hello"}, "not of litebed's protocol"},
           {{protocol, "{", "", ""}, "parse error"},
           {{protocol, std::string(100'000, '['), "", ""}, "nested too deeply"},
           {{protocol, "{}", "piece", "0"}, "checksum"},
           {{protocol, "{}", std::string(2 << 20, 'x'), ""}, "too large"},
           {{protocol, agent::encode<agent::ControlMessage>(agent::ClientReply{}), "", ""}, "asks nothing"},
           {{protocol, R"({"kind": "gossip"})", "", ""}, "unknown kind"},
           {{protocol, bad_record, "", ""}, "is no name"},
           {{"litebed protocol 99", "{}", "", ""}, "one side speaks \"litebed protocol 99\""},
           {{protocol, std::string(65 << 20, ' '), "", ""}, "more than 64 MiB"}}) {
    send(frames);
    EXPECT_TRUE(agent_logs(words)) << words;
  }
  EXPECT_EQ(node("local-1")["pid"], before["pid"]);
  EXPECT_EQ(finish(submit(torus_job()))["state"], "done");
}

TEST_F(Security, AClientIsToldInWordsThatTheAgentsSpeakAnotherProtocol) {
  ask({"deploy", "--local", "1"});
  const std::uint16_t port = node("local-1")["port"];
  shell({LITEBED_PROGRAM, "agent", "home/agents/local-1", "--stop"});
  agent::CurveContext curve(key());
  zmq::socket_t future_agent = curve.open(zmq::socket_type::router);
  ASSERT_EQ(curve.listen(future_agent, "127.0.0.1", port), port);
  Running client = start_litebed({"jobs"});
  ASSERT_TRUE(eventually([&] {
    auto frames = agent::receive_frames(future_agent);
    return frames && future_agent.send(frames->front(), zmq::send_flags::sndmore) &&
           future_agent.send(zmq::str_buffer("litebed protocol 99"));
  }));
  const Call call = client.finish();
  EXPECT_EQ(call.status, 3);
  EXPECT_THAT(call.err, HasSubstr("litebed protocol 99"));
}

}  // namespace
}  // namespace litebed::test
