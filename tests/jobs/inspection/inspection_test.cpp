#include "jobs/inspection/inspection.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(TraceFiles, ASavedWorkloadHasItsRequestsAndItsExponent) {
  const io::TemporaryFolder folder;
  write_job(
      folder.path(),
      line_job(
          3,
          R"({"content": {"objects": 20000, "popularity": {"zipf": 0.8}, "origins": [0]}, "requests": {"rate": 5, "count": 60000}})"));
  const auto quiet = [](const std::string& /*notice*/) {};
  const Json generated =
      jobs::inspect_trace(folder.path(), Json::object(), folder.path() / "saved.csv", {}, quiet);
  const Json read = jobs::inspect_trace(folder.path() / "saved.csv", Json::object(), {}, {}, quiet);
  for (const char* key : {"requests", "objects", "one_timers", "clients", "zipf_exponent"})
    EXPECT_EQ(read[key], generated[key]) << key;
  EXPECT_NEAR(read["zipf_exponent"].get<double>(), 0.8, 0.03);
}

}  // namespace
}  // namespace litebed::test
