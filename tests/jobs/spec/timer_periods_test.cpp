#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Periods, ThatNoRunCouldGetThroughAreRefusedByName) {
  for (const auto& [handler, key] :
       {std::pair("neighbor_search", "period"), {"nearby_search", "period"}, {"coordinated", "refresh"}}) {
    Json job = torus_job();
    job["routers"][0]["chain"][1] = {{"use", handler}, {key, "1ns"}};
    EXPECT_THAT(refusal(job), HasSubstr(std::string("chain[1].") + key));
    job["routers"][0]["chain"][1][key] = "1us";
    job["requests"]["rate"] = 1;
    LoadedJob accepted(job);
    accepted->check();
    EXPECT_THAT(accepted->notices(), ElementsAre(HasSubstr("is the unit right?")));
  }
  EXPECT_THAT(
      refusal(line_job(
          2, R"({"duration": "1s", "apps": [{"use": "ping", "at": 0, "to": 1, "interval": "1ns"}]})")),
      HasSubstr("apps[0].interval"));
}

}  // namespace
}  // namespace litebed::test
