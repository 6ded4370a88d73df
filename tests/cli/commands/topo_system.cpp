#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using TopoCommand = Sandbox;

TEST_F(TopoCommand, WritesRoutesThatAJobCanLoad) {
  const std::string folder = job(
      line_job(
          1,
          R"({"topology": {"generate": null, "routers": null, "file": "weights.intra"}, "routing": {"use": "stc", "file": "routes.csv"},
    "apps": [{"use": "ping", "at": "a", "to": "c", "count": 1}]})"),
      {{"weights.intra", "a b 1\nb c 1\na c 5\n"}});
  EXPECT_EQ(ask({"topo", folder + "/weights.intra", "--routes", folder + "/routes.csv"})["links"], 3);
  EXPECT_EQ(ask({"run", folder})["runs"][0]["metrics"]["packet_hops"], 4);
}

}  // namespace
}  // namespace litebed::test
