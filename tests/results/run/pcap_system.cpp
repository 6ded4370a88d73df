#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using PacketCapture = Sandbox;

TEST_F(PacketCapture, TcpdumpReadsPacketsOfAnySize) {
  NEEDS_PROGRAM("tcpdump");
  ask({"run", "-o", "out", job(line_job(2, R"({"capture": [{"a": 0, "b": 1}],
    "apps": [{"use": "flow", "at": 0, "to": 1, "count": 3, "size": "5MB", "rate": "1Gbps"}]})"))});
  const std::string lines = shell({"sh", "-c", "tcpdump -nr - <out/runs/001/captures/1_0_1.pcap"});
  EXPECT_THAT(lines, testing::MatchesRegex("([^\n]* UDP, length 65507\n){3}"));
}

}  // namespace
}  // namespace litebed::test
