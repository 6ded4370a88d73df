#pragma once

#include "models/model_results.hpp"

namespace litebed::test {

/// Expects a model's hit ratio, mean hops and mean latency to be near those of a run of the same job.
inline void expect_agreement(const Json& job, const char* model, double tolerance) {
  const Result ours = predicted(job, model);
  const Result measured = run(job);
  EXPECT_NEAR(ours.metric("hit_ratio"), measured.metric("hit_ratio"), tolerance) << job;
  for (const char* metric : {"mean_hops", "mean_latency_ms"})
    EXPECT_NEAR(ours.metric(metric), measured.metric(metric), 5 * tolerance * measured.metric(metric)) << job;
}

inline Json example_job(const char* name) {
  Json job = Json::parse(io::read_file(Path(LITEBED_SOURCE) / "jobs/examples" / name / "job.json"), nullptr,
                         true, true);
  job.erase("repeat");
  return job;
}

}  // namespace litebed::test
