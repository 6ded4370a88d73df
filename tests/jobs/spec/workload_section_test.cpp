#include "jobs/workload/test_traces.hpp"
#include "support/saved_forms.hpp"

namespace litebed::test {
namespace {

TEST(TraceFiles, ClientsCanNameRoutersByLabel) {
  const Json job = patched(
      replay_job(),
      R"({"topology": {"generate": null, "routers": null, "file": "map"}, "content": {"origins": [3]}})");
  EXPECT_EQ(
      run(job, {{"map", fixture("topologies/gml")}, {"t", "client,object\n3,a\nK\xc3\xb6ln & Bonn,a\n"}})
          .metric("mean_hops"),
      1);
}

}  // namespace
}  // namespace litebed::test
