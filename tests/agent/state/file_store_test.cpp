#include "agent/state/file_store.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(FileStore, RefusesNamesThatLeadElsewhere) {
  const agent::FileStore store("/nowhere");
  for (const char* name : {"..", "../x", "/etc", "a/b", ""}) {
    EXPECT_THAT(thrown_by([&] { static_cast<void>(store.path("j1", name)); }), HasSubstr("is no name"));
    EXPECT_THAT(thrown_by([&] { store.remove(name); }), HasSubstr("is no name"));
  }
}

TEST(FileStore, AFileThatArrivesDamagedLeavesNothing) {
  const io::TemporaryFolder folder;
  {
    agent::IncomingFile incoming(folder.path() / "file");
    incoming.append("contemts");
    EXPECT_THAT(thrown_by([&] {
                  incoming.commit({"j1", 0, "file", 8, io::Digest().add("contents").hex()});
                }),
                HasSubstr("checksum"));
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace litebed::test
