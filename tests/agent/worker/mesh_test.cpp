#include "agent/worker/mesh.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using agent::Mesh;
using namespace std::chrono_literals;

/// Has instance 1 connect to instance 2, and returns whether that succeeded.
bool connect_meshes(Mesh& earlier, Mesh& later, int tries) {
  const agent::PeerList peers{{1, "a", "", 0}, {2, "b", "127.0.0.1", later.listen("127.0.0.1", {})}};
  for (; tries > 0 && !later.connected(1); --tries) {
    earlier.connect(peers);
    later.wait(10ms, {});
    later.receive();
  }
  return later.connected(1);
}

TEST(Mesh, CarriesMessagesOfAnySizeInOrder) {
  const auto key = agent::ClusterKey::generate();
  Mesh earlier(key, 1);
  Mesh later(key, 2);
  ASSERT_TRUE(connect_meshes(earlier, later, 3000));
  std::vector<std::string> sent{"", std::string(70 << 20, 'x') + "end"};
  for (int number = 0; number < 5000; ++number) sent.push_back(std::to_string(number));
  for (const std::string& bytes : sent) ASSERT_TRUE(later.send(1, agent::PartitionData{0, bytes}));
  std::vector<std::string> received;
  for (int waits = 0; waits < 3000 && received.size() < sent.size(); ++waits, earlier.wait(10ms, {})) {
    while (auto message = earlier.receive())
      received.push_back(std::get<agent::PartitionData>(std::move(message->message)).bytes);
  }
  EXPECT_TRUE(received == sent);
}

TEST(Mesh, ConnectsNoInstanceOfAnotherCluster) {
  Mesh stranger(agent::ClusterKey::generate(), 1);
  Mesh later(agent::ClusterKey::generate(), 2);
  EXPECT_FALSE(connect_meshes(stranger, later, 50));
}

TEST(Mesh, CarriesEveryKindOfMessage) {
  using namespace agent;
  const auto key = ClusterKey::generate();
  Mesh earlier(key, 1);
  Mesh later(key, 2);
  ASSERT_TRUE(connect_meshes(earlier, later, 3000));
  const std::vector<MeshMessage> sent{
      Handshake{},         Ping{},       Goodbye{},         GoodbyeAck{},          PartitionData{1, "data"},
      MoveRequest{{7, 2}}, RunPausing{}, MoveOrder{{8, 3}}, MoveState{4, "saved"}, MoveRefusal{"pinned"},
      MoveResult{9}};
  ASSERT_EQ(sent.size(), std::variant_size_v<MeshMessage>);
  for (const MeshMessage& message : sent) ASSERT_TRUE(later.send(1, message));
  std::vector<MeshMessage> received;
  for (int waits = 0; waits < 3000 && received.size() < sent.size(); ++waits, earlier.wait(10ms, {})) {
    while (auto next = earlier.receive()) received.push_back(std::move(next->message));
  }
  ASSERT_EQ(received.size(), sent.size());
  for (std::size_t index = 0; index < sent.size(); ++index) EXPECT_EQ(received[index].index(), index);
  EXPECT_EQ(std::get<PartitionData>(received[4]).epoch, 1U);
  EXPECT_EQ(std::get<MoveRequest>(received[5]).move.target, 7U);
  EXPECT_EQ(std::get<MoveOrder>(received[7]).move.partition, 3U);
  EXPECT_EQ(std::get<MoveState>(received[8]).epoch, 4U);
  EXPECT_EQ(std::get<MoveState>(received[8]).saved, "saved");
  EXPECT_EQ(std::get<MoveRefusal>(received[9]).reason, "pinned");
  EXPECT_EQ(std::get<MoveResult>(received[10]).owner, 9U);
}

TEST(Mesh, SkipsMessagesThatAreMalformedOrOfAnotherVersion) {
  const auto key = agent::ClusterKey::generate();
  Mesh mesh(key, 2);
  agent::CurveContext curve(key);
  zmq::socket_t sender = curve.open(zmq::socket_type::dealer);
  sender.set(zmq::sockopt::routing_id, "1");
  curve.connect(sender, agent::tcp_endpoint("127.0.0.1", mesh.listen("127.0.0.1", {})));
  const auto frame = [](std::uint32_t version, std::uint32_t number, auto body) {
    std::string bytes;
    State::saving_to(bytes)(version, number, body);
    return bytes;
  };
  const agent::MeshMessage handshake = agent::Handshake{};
  for (const std::string& bytes :
       {std::string("x"), frame(agent::kDataVersion + 1, 0, handshake),
        frame(agent::kDataVersion, 0, std::size_t{99}), frame(agent::kDataVersion, 0, handshake),
        frame(agent::kDataVersion, 1, agent::MeshMessage(agent::Ping{}))})
    sender.send(zmq::buffer(bytes), zmq::send_flags::none);
  std::vector<std::size_t> kinds;
  for (int waits = 0; waits < 3000 && kinds.size() < 2; ++waits, mesh.wait(10ms, {})) {
    while (const auto next = mesh.receive()) kinds.push_back(next->message.index());
  }
  EXPECT_THAT(kinds, ElementsAre(0, 1));
}

}  // namespace
}  // namespace litebed::test
