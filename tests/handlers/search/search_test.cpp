#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Floods, ReachAllWithinTheRadiusWhateverTheRoutesGoBy) {
  // The route from c to a is the long way round.
  for (const char* search : {R"({"use": "nearby_search", "radius": 2})",
                             R"({"use": "scoped_flooding", "radius": 2, "wait": "50ms"})"}) {
    Json job = job_on_links("a-c a-d d-e e-c a-o c-o", after_cache(search));
    for (const int link : {0, 4, 5}) job["topology"]["links"][static_cast<std::size_t>(link)]["weight"] = 10;
    const Result result = run_with_trace(job, "0,c,x\n3,a,x\n");
    EXPECT_EQ(result.metric("hits"), 1) << search;
    EXPECT_EQ(result.table("routers.csv").back().at("hits"), "0") << search;
  }
}

}  // namespace
}  // namespace litebed::test
