#include "agent/worker/mesh.hpp"

#include "agent/worker/partition_group.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using agent::Mesh;
using namespace std::chrono_literals;

/// Has seat 1 reach out to seat 2, and returns whether they got linked.
bool link_up(Mesh& earlier, Mesh& later, int tries) {
  const agent::PeerList roster{{1, "a", "", 0}, {2, "b", "127.0.0.1", later.listen("127.0.0.1", {})}};
  for (; tries > 0 && !later.linked(1); --tries) {
    earlier.reach_out(roster);
    later.wait(10ms, {});
    later.receive();
  }
  return later.linked(1);
}

TEST(Mesh, CarriesMessagesOfAnySizeInOrder) {
  const auto key = agent::ClusterKey::generate();
  Mesh earlier(key, 1);
  Mesh later(key, 2);
  ASSERT_TRUE(link_up(earlier, later, 3000));
  std::vector<std::string> sent{"", std::string(70 << 20, 'x') + "end"};
  for (int number = 0; number < 5000; ++number) sent.push_back(std::to_string(number));
  for (const std::string& bytes : sent) ASSERT_TRUE(later.send(1, Mesh::Kind::letter, 0, bytes));
  std::vector<std::string> received;
  for (int waits = 0; waits < 3000 && received.size() < sent.size(); ++waits, earlier.wait(10ms, {})) {
    while (auto message = earlier.receive()) received.push_back(std::move(message->bytes));
  }
  EXPECT_TRUE(received == sent);
}

TEST(Mesh, LinksNoSeatOfAnotherCluster) {
  Mesh stranger(agent::ClusterKey::generate(), 1);
  Mesh later(agent::ClusterKey::generate(), 2);
  EXPECT_FALSE(link_up(stranger, later, 50));
}

TEST(PartitionGroup, NamesTheHostWhoseWorkerDoesNotCome) {
  Mesh mesh(agent::ClusterKey::generate(), 1);
  auto ends = agent::Channel::open();
  agent::PartitionGroup team(mesh, ends.first, {1, {}, {{1, "here", "", 0}, {2, "tardy", "", 0}}}, 0, {1, 2});
  EXPECT_THAT(thrown_by([&] { team.assemble(50ms); }), HasSubstr("no connection to that on tardy"));
}

}  // namespace
}  // namespace litebed::test
