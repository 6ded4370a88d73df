#include "support/jobs.hpp"

namespace litebed::test {
namespace {

jobs::Provenance provenance_of_job(const Json& job, const Files& files = {}) {
  return LoadedJob(job, files)->provenance(0);
}

TEST(Provenance, IgnoresWhatDecidesNoFigure) {
  const std::string digest = provenance_of_job(torus_job()).digest();
  for (const char* patch :
       {R"({"name": "other", "seed": 1, "repeat": 4, "checkpoint": "1s", "handler_timeout": "9s"})",
        R"({"placement": {"hosts": 2}, "resources": {"cpu": 0.01}})",
        R"({"links": {"delay": "{{n}}ms"}, "sweep": {"n": [5, 6]}})"})
    EXPECT_EQ(provenance_of_job(torus_job(patch)).digest(), digest) << patch;
  EXPECT_EQ(provenance_of_job(Json(nlohmann::json(torus_job()))).digest(), digest) << "with sorted keys";
  for (const char* patch :
       {R"({"seed": 2})", R"({"clock": "real"})", R"({"requests": {"log": true}})", R"({"routing": null})"})
    EXPECT_NE(provenance_of_job(torus_job(patch)).digest(), digest) << patch;
}

TEST(Provenance, SeesAChangeAnywhereInALongListOrInAFileThatItNames) {
  for (const int length : {40, 400}) {
    Json job = line_job(2, R"({"duration": "1h"})");
    for (int event = 1; event <= length; ++event)
      job["events"].push_back(
          {{"at", std::to_string(event) + "s"}, {"delay", "1ms"}, {"bandwidth", {{"trace", "rates"}}}});
    const Files files{{"rates", "1\n2\n"}};
    const jobs::Provenance first = provenance_of_job(job, files);
    EXPECT_LT(first.inputs.size(), 10U);
    EXPECT_EQ(provenance_of_job(Json(nlohmann::json(job)), files).digest(), first.digest());
    EXPECT_THAT(provenance_of_job(job, {{"rates", "1\n3\n"}}).changes_since(first),
                ElementsAre("events has changed"));
    job["events"][30]["delay"] = "2ms";
    EXPECT_THAT(provenance_of_job(job, files).changes_since(first), ElementsAre("events has changed"));
  }
}

}  // namespace
}  // namespace litebed::test
