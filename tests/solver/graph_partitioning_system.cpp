#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Metis = Sandbox;

TEST_F(Metis, SaysNothingOfTheEmptyPartsOfAStar) {
  Json hosts = Json::array();
  for (int host = 0; host < 16; ++host)
    hosts.push_back({{"name", "h" + std::to_string(host)}, {"cpu", 4}, {"memory", "8GB"}});
  io::write_file(path("hosts.json"), hosts.dump());
  Json document = torus_job(R"({"placement": {"hosts": 16}, "content": {"origins": [0]}})");
  document["topology"] = {{"generate", "star"}, {"routers", 32}};
  const Call call = litebed({"map", job(document), "--hosts", "hosts.json", "--json"});
  EXPECT_EQ(call.json()["routers"].size(), 32U);
  EXPECT_THAT(call.err, testing::Not(HasSubstr("***")));
}

}  // namespace
}  // namespace litebed::test
