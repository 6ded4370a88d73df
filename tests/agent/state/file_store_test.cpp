#include "agent/state/file_store.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(FileStore, RefusesNamesThatLeadElsewhere) {
  const agent::FileStore store("/nowhere");
  for (const char* name : {"..", "../x", "/etc", "a/b", ""}) {
    EXPECT_THAT(thrown_by([&] { static_cast<void>(store.path("j1", name)); }), HasSubstr("is no name"));
    EXPECT_THAT(thrown_by([&] { store.remove(name, ""); }), HasSubstr("is no name"));
  }
}

TEST(CopyVerifier, FindsAFileThatIsChangedGoneOrBack) {
  const io::TemporaryFolder folder;
  const agent::FileStore store(folder.path());
  const leader::FileCopy copy{"j1", 0, "file", 8, io::Digest().add("contents").hex()};
  const Path file = store.path("j1", "file");
  std::filesystem::create_directories(file.parent_path());
  agent::CopyVerifier verifier(store);
  std::filesystem::file_time_type written;
  for (const std::string contents : {"contents", "contemts", "", "contents"}) {
    io::write_file(file, contents);
    std::filesystem::last_write_time(file, written += std::chrono::seconds(1));
    if (contents.empty()) std::filesystem::remove(file);
    EXPECT_THAT(verifier.verify({copy}), ElementsAre(contents == "contents")) << contents;
  }
}

TEST(FileStore, AFileThatArrivesDamagedLeavesNothing) {
  const io::TemporaryFolder folder;
  {
    agent::IncomingFile incoming(folder.path() / "j1/file");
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
