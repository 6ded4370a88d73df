#include "agent/state/journal.hpp"

#include "agent/protocol/codec.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Journal, KeepsItsRecordsWhenACrashCutsOffTheLastLine) {
  const io::TemporaryFolder folder;
  const Path file = folder.path() / "ledger.jsonl";
  agent::Journal first(file);
  first.load();
  first.append({leader::DrainRecord{"a", true, 1, 11}, leader::DrainRecord{"b", true, 1, 13}});
  std::filesystem::resize_file(file, std::filesystem::file_size(file) - 5);

  agent::Journal second(file);
  EXPECT_FALSE(second.load().drain("b").draining);
  second.append({leader::DrainRecord{"c", true, 1, 15}});
  const leader::Ledger ledger = agent::Journal(file).load();
  EXPECT_TRUE(ledger.drain("a").draining);
  EXPECT_TRUE(ledger.drain("c").draining);
}

TEST(Journal, ThatIsEmptiedOrHasLostItsFirstLineOpensWithWhatIsLeft) {
  const io::TemporaryFolder folder;
  const Path file = folder.path() / "ledger.jsonl";
  const std::string record = agent::encode<leader::Record>(leader::DrainRecord{"a", true, 1, 11}) + "\n";
  for (const std::string& damaged : {std::string(), std::string(4096, '\0'), std::string(R"({"form)"), record,
                                     "rubbish\n" + record, "{\"format\":1}\nrubbish\n" + record}) {
    io::write_file(file, damaged);
    EXPECT_EQ(agent::Journal(file).load().drain("a").draining, damaged.ends_with(record));
    EXPECT_THAT(io::read_file(file), testing::StartsWith("{\"format\":1}\n"));
    EXPECT_EQ(io::read_file(folder.path() / "ledger.jsonl.damaged"), damaged);
  }
}

TEST(Journal, OfALaterFormatIsRefusedAndLeftAlone) {
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "ledger.jsonl", "{\"format\":2}\nprecious\n");
  EXPECT_THAT(thrown_by([&] { agent::Journal(folder.path() / "ledger.jsonl").load(); }),
              HasSubstr("cannot read"));
  EXPECT_THAT(io::read_file(folder.path() / "ledger.jsonl"), HasSubstr("precious"));
}

}  // namespace
}  // namespace litebed::test
