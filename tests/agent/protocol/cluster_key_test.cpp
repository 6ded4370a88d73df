#include "agent/protocol/cluster_key.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(ClusterKey, IsPrivateAndRefusedIfItIsNot) {
  const io::TemporaryFolder folder;
  const auto key = agent::ClusterKey::generate();
  key.save(folder.path() / "key");
  EXPECT_EQ(agent::ClusterKey::load(folder.path() / "key").public_part(), key.public_part());
  std::filesystem::permissions(folder.path() / "key", std::filesystem::perms::others_read,
                               std::filesystem::perm_options::add);
  EXPECT_THAT(thrown_by([&] { agent::ClusterKey::load(folder.path() / "key"); }), HasSubstr("chmod 600"));
}

}  // namespace
}  // namespace litebed::test
