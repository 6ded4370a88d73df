// Runs models and optimizers on a job, and returns their results in the same form as a run's.
#pragma once

#include "models/optimize/goals.hpp"
#include "models/prediction.hpp"
#include "support/property.hpp"

namespace litebed::test {

inline Result predicted(const Json& job, const std::string& model = "", const Files& files = {}) {
  LoadedJob loaded(job, files);
  const auto experiment = loaded->prepare(0);
  const models::CacheNetwork network(*experiment);
  const io::TemporaryFolder folder;
  models::write_prediction(folder.path(), network, models::predict(network, model), {});
  return read_result(folder.path());
}

struct Optimum {
  Json findings;
  /// What the optimizer wrote.
  Json job;
  Files files{};
};

inline Optimum optimized(const std::string& goal, const Json& job, std::string_view options = "{}") {
  LoadedJob loaded(job);
  const io::TemporaryFolder folder;
  const Path target = folder.path() / "best";
  const Json findings = models::optimize(goal, *loaded, models::GoalOptions(Json::parse(options)), target);
  Optimum optimum{findings, Json::parse(io::read_file(target / "job.json"))};
  if (std::filesystem::exists(target / "worst.csv"))
    optimum.files["worst.csv"] = io::read_file(target / "worst.csv");
  return optimum;
}

/// All routers run `cache`, and there are 100 objects by Zipf's law at router 0.
inline Json with_caches(Json job, std::string_view cache, std::string_view patch = "{}") {
  job["routers"] = {{{"select", "all"}, {"chain", {patched({{"use", "cache"}}, cache)}}}};
  job["content"] = {{"objects", 100}, {"popularity", {{"zipf", 0.8}}}, {"origins", 0}};
  job["requests"] = {{"rate", 1}, {"warmup", 1000}, {"count", 100'000 / kSlowdown}};
  return patched(job, patch);
}

/// The tolerance for a ratio that is measured over the requests of with_caches().
inline constexpr double kRatioNoise = kSlowdown == 1 ? 0.007 : 0.022;

inline Json tree_job(int levels) {
  return {{"clock", "virtual"}, {"topology", {{"generate", "tree"}, {"branching", 2}, {"levels", levels}}}};
}

}  // namespace litebed::test
