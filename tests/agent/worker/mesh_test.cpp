#include "agent/worker/mesh.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using agent::Mesh;
using namespace std::chrono_literals;

/// Has instance 1 connect to instance 2, and returns whether that succeeded.
bool connect_meshes(Mesh& earlier, Mesh& later, int tries) {
  const agent::PeerList peers{{1, "a", "", 0}, {2, "b", "127.0.0.1", later.listen("127.0.0.1", {})}};
  for (; tries > 0 && !(later.connected(1) && earlier.connected(2)); --tries) {
    earlier.connect(peers);
    later.wait(1ms, {});
    earlier.wait(1ms, {});
  }
  return later.connected(1) || earlier.connected(2);
}

std::vector<agent::MeshMessage> deliver(Mesh& from, Mesh& to, std::size_t count) {
  std::vector<agent::MeshMessage> received;
  for (int waits = 0; waits < 30'000 && received.size() < count;
       ++waits, from.wait(0ms, {}), to.wait(1ms, {})) {
    while (auto next = to.receive()) received.push_back(std::move(next->message));
  }
  return received;
}

TEST(Mesh, CarriesMessagesOfAnySizeInOrder) {
  const auto key = agent::ClusterKey::generate();
  Mesh earlier(key, 1, 30s);
  Mesh later(key, 2, 30s);
  ASSERT_TRUE(connect_meshes(earlier, later, 3000));
  std::vector<std::string> sent{"", std::string(70 << 20, 'x') + "end"};
  for (int number = 0; number < 5000; ++number) sent.push_back(std::to_string(number));
  for (const std::string& bytes : sent) ASSERT_TRUE(later.send(1, agent::PartitionData{0, bytes}));
  std::vector<std::string> received;
  for (agent::MeshMessage& message : deliver(later, earlier, sent.size()))
    received.push_back(std::get<agent::PartitionData>(std::move(message)).bytes);
  EXPECT_TRUE(received == sent);
}

TEST(Mesh, ConnectsNoInstanceOfAnotherClusterOrRun) {
  const auto key = agent::ClusterKey::generate();
  Mesh earlier(key, 1, 30s);
  Mesh stranger(agent::ClusterKey::generate(), 2, 30s);
  EXPECT_FALSE(connect_meshes(earlier, stranger, 50));
  Mesh of_another_run(key, 3, 30s);
  EXPECT_FALSE(connect_meshes(earlier, of_another_run, 50));
  EXPECT_FALSE(of_another_run.connected(1));
}

TEST(Mesh, RefusesToSendOnceThePeerIsGone) {
  const auto key = agent::ClusterKey::generate();
  Mesh earlier(key, 1, 30s);
  {
    Mesh later(key, 2, 30s);
    ASSERT_TRUE(connect_meshes(earlier, later, 3000));
    EXPECT_TRUE(earlier.send(2, agent::Ping{}));
  }
  earlier.wait(10s, {});
  EXPECT_FALSE(earlier.send(2, agent::Ping{}));
}

TEST(Mesh, CarriesEveryKindOfMessage) {
  using namespace agent;
  const auto key = ClusterKey::generate();
  Mesh earlier(key, 1, 30s);
  Mesh later(key, 2, 30s);
  ASSERT_TRUE(connect_meshes(earlier, later, 3000));
  const std::vector<MeshMessage> sent{Ping{},
                                      Goodbye{},
                                      GoodbyeAck{},
                                      PartitionData{1, "data"},
                                      MoveRequest{{7, 2}},
                                      RunPausing{},
                                      MoveOrder{{8, 3}},
                                      MoveState{4, "saved"},
                                      MoveRefusal{"pinned"},
                                      MoveResult{9, {3}},
                                      CheckpointOrder{},
                                      SteeringOrder{6, R"({"loss": 1})"},
                                      runner::Standstill{.arrivals = {{2, 5ms}}}};
  ASSERT_EQ(sent.size(), std::variant_size_v<MeshMessage>);
  for (const MeshMessage& message : sent) ASSERT_TRUE(later.send(1, message));
  const std::vector<MeshMessage> received = deliver(later, earlier, sent.size());
  ASSERT_EQ(received.size(), sent.size());
  for (std::size_t index = 0; index < sent.size(); ++index) EXPECT_EQ(received[index].index(), index);
  EXPECT_EQ(std::get<PartitionData>(received[3]).epoch, 1U);
  EXPECT_EQ(std::get<MoveRequest>(received[4]).move.target, 7U);
  EXPECT_EQ(std::get<MoveOrder>(received[6]).move.partition, 3U);
  EXPECT_EQ(std::get<MoveState>(received[7]).epoch, 4U);
  EXPECT_EQ(std::get<MoveState>(received[7]).saved, "saved");
  EXPECT_EQ(std::get<MoveRefusal>(received[8]).reason, "pinned");
  EXPECT_EQ(std::get<MoveResult>(received[9]).owner, 9U);
  EXPECT_EQ(std::get<SteeringOrder>(received[11]).event, R"({"loss": 1})");
  EXPECT_EQ(std::get<runner::Standstill>(received[12]).arrivals.at(2), 5ms);
  EXPECT_THAT(std::get<MoveResult>(received[9]).staying, ElementsAre(3));
}

}  // namespace
}  // namespace litebed::test
