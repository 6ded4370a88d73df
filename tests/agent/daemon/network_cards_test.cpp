#include "agent/daemon/network_cards.hpp"

#include "support/fake_root.hpp"

namespace litebed::test {
namespace {

const std::pair<std::string, std::string> kCounters{"proc/net/dev",
                                                    "Inter-|   Receive\n face |bytes\n"
                                                    "    lo: 5000 0 0 0 0 0 0 0 5000 0\n"
                                                    "  eth0: 100 1 0 0 0 0 0 0 20 1\n"
                                                    "  tun0: 3 1 0 0 0 0 0 0 4 1\n"};

TEST(NetworkCards, LeaveOutSoftwareDevices) {
  const auto root = fake_root({{"sys/class/net/eth0/device/vendor", ""},
                               {"sys/class/net/eth0/speed", "1000\n"},
                               {"sys/class/net/tun0/speed", "10000\n"},
                               kCounters});
  EXPECT_EQ(agent::NetworkCards(root.path()).speed(), 1e9);
  EXPECT_EQ(agent::NetworkCards(root.path()).bytes(), 120);
}

TEST(NetworkCards, DoNotTakeAnOldKernelsTunDeviceForTheHosts) {
  const auto root = fake_root({{"sys/class/net/tun0/speed", "10\n"}, kCounters});
  EXPECT_EQ(agent::NetworkCards(root.path()).speed(), 1e10);
  EXPECT_EQ(agent::NetworkCards(root.path()).bytes(), 127);
}

TEST(NetworkCards, CountABondAsOneCard) {
  const auto root = fake_root({{"sys/class/net/eth0/device/vendor", ""},
                               {"sys/class/net/eth0/speed", "1000\n"},
                               {"sys/class/net/bond0/bonding/mode", ""},
                               {"sys/class/net/bond0/speed", "2000\n"}});
  EXPECT_EQ(agent::NetworkCards(root.path()).speed(), 2e9);
}

}  // namespace
}  // namespace litebed::test
