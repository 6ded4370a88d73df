#include "agent/state/journal.hpp"

#include "agent/protocol/codec.hpp"
#include "agent/state/file_store.hpp"
#include "agent/state/settings.hpp"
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

TEST(Journal, OfALaterFormatIsRefusedAndLeftAlone) {
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "ledger.jsonl", "{\"format\":2}\nprecious\n");
  EXPECT_THAT(thrown_by([&] { agent::Journal(folder.path() / "ledger.jsonl").load(); }),
              HasSubstr("cannot read"));
  EXPECT_THAT(io::read_file(folder.path() / "ledger.jsonl"), HasSubstr("precious"));
}

TEST(Codec, RefusesANumberThatDoesNotFitItsField) {
  agent::Fields fields = agent::to_fields(leader::InstanceReport{"j1", 0, 5});
  EXPECT_EQ(std::get<leader::InstanceReport>(agent::record_from(fields)).seat, 5U);
  for (const char* port : {"19276300000000000000", "70000", "-1", "1.5"}) {
    fields["port"] = agent::Fields::parse(port);
    EXPECT_THAT(thrown_by([&] { agent::record_from(fields); }), HasSubstr("out of its range"));
  }
}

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
    agent::IncomingFile arrival(folder.path() / "file");
    arrival.append("contemts");
    EXPECT_THAT(thrown_by([&] {
                  arrival.commit({"j1", 0, "file", 8, io::Digest().add("contents").hex()});
                }),
                HasSubstr("checksum"));
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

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
