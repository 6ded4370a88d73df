#include "agent/daemon/journal_writer.hpp"

#include "agent/daemon/asio.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(JournalWriter, CallsBackOnlyWhenTheRecordsAreStoredAndWritesTheRestAtItsEnd) {
  const io::TemporaryFolder folder;
  const Path file = folder.path() / "ledger.jsonl";
  boost::asio::io_context loop;
  const auto keep_running = boost::asio::make_work_guard(loop);
  agent::Journal journal(file);
  journal.load();
  {
    agent::JournalWriter writer(loop, journal, [&] { writer.write({}); });
    std::string stored_at_callback;
    writer.write({leader::DrainRecord{"first", true, 1, 11}});
    writer.after_next_write([&] {
      stored_at_callback = io::read_file(file);
      loop.stop();
    });
    writer.write({leader::DrainRecord{"second", true, 1, 13}});
    EXPECT_EQ(stored_at_callback, "");
    loop.run();
    EXPECT_THAT(stored_at_callback, testing::ContainsRegex("first.*second"));
    writer.write({leader::DrainRecord{"third", true, 1, 15}});
    writer.write({leader::DrainRecord{"fourth", true, 1, 17}});
  }
  EXPECT_THAT(io::read_file(file), testing::ContainsRegex("third.*fourth"));
}

}  // namespace
}  // namespace litebed::test
