#include "deploy/host_file.hpp"

#include <fmt/format.h>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

std::vector<deploy::HostEntry> hosts_in(const std::string& text) {
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "hosts", text);
  return deploy::read_host_file(folder.path() / "hosts", deploy::kDefaultPorts,
                                [](const std::string& /*notice*/) {});
}

TEST(HostFile, HasUsersPortsRangesAndComments) {
  std::vector<std::string> seen;
  for (const auto& host :
       hosts_in("# rack 1\r\nnode[08-10,15]\n\n  me@gate:2222 # old\n[fe80::1]:22\nr[1-2]n[1-2]\n")) {
    seen.push_back(fmt::format("{} {} {}", host.name, host.login.target, host.login.port));
  }
  EXPECT_THAT(seen, ElementsAre("node08 node08 0", "node09 node09 0", "node10 node10 0", "node15 node15 0",
                                "gate:2222 me@gate 2222", "fe80::1:22 fe80::1 22", "r1n1 r1n1 0",
                                "r1n2 r1n2 0", "r2n1 r2n1 0", "r2n2 r2n2 0"));
}

TEST(HostFile, TakesOptionsForAHost) {
  const deploy::HostEntry host = hosts_in("a address=10.1.2.3 ports=9000-9004 cpu=1.5 memory=2GB").at(0);
  EXPECT_EQ(std::tie(host.address, host.ports.last, host.cores, host.memory),
            std::tuple("10.1.2.3", 9004, 1.5, 2'000'000'000U));
}

TEST(HostFile, RefusesABadLineByItsNumber) {
  for (const char* line :
       {"-oProxyCommand=x", "a;reboot", "$(id)", "`id`@a", "..", "b:0", "b:ssh", "n[3-1]", "n[1-", "n[]",
        "n[1-99999]", "first", "b c", "b ports=80-90", "b address=b", "n[1-2] address=10.0.0.1", "b cpu=0"}) {
    EXPECT_THAT(thrown_by([&] { hosts_in(std::string("first\n") + line); }),
                testing::ContainsRegex("hosts.*2"))
        << line;
  }
  EXPECT_THAT(thrown_by([] { hosts_in("# none\n"); }), HasSubstr("names no host"));
}

}  // namespace
}  // namespace litebed::test
