#include "agent/worker/peer_monitor.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(PeerMonitor, NamesTheHostWhoseWorkerDoesNotCome) {
  agent::Mesh mesh(agent::ClusterKey::generate(), 1, std::chrono::seconds(30));
  auto ends = io::open_socket_pair();
  agent::Channel worker(std::move(ends.first));
  const agent::Membership membership{1, 0, {1, 2}};
  agent::PeerMonitor peers(mesh, worker, membership, {{1, "here", "", 0}, {2, "tardy", "", 0}});
  EXPECT_THAT(thrown_by([&] { peers.connect_all(std::chrono::milliseconds(50)); }),
              HasSubstr("no connection to that on tardy"));
}

}  // namespace
}  // namespace litebed::test
