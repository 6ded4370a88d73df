#include "models/predicted_runs.hpp"

#include "io/system/interruption.hpp"
#include "models/prediction.hpp"

namespace litebed::models {

PredictedRuns::PredictedRuns(jobs::Job& job, std::string model, Path measured, bool insist)
    : job_(job), model_(std::move(model)), measured_(std::move(measured)), insist_(insist) {
  std::string first_reason;
  for (; first_ < job.sweep().runs(); first_ += job.sweep().repeats()) {
    const std::string reason = predict_into(first_, waiting_.path());
    if (reason.empty()) return;
    if (first_reason.empty()) first_reason = reason;
  }
  throw UnsupportedJob(first_reason);
}

std::string PredictedRuns::predict_into(std::size_t run, const Path& folder) {
  const auto experiment = job_.prepare(run);
  const auto began = std::chrono::steady_clock::now();
  try {
    const CacheNetwork network(*experiment);
    Prediction prediction = predict(network, model_);
    try {
      if (!measured_.empty()) split_error(network, measured_ / "runs" / job_.sweep().id(run), prediction);
    } catch (const UnsupportedJob& reason) {
      if (insist_) return reason.what();
    }
    write_prediction(folder, network, prediction, std::chrono::steady_clock::now() - began);
    return "";
  } catch (const UnsupportedJob& reason) {
    return (model_.empty() ? "no model fits: " : "the model " + model_ + " does not fit: ") + reason.what();
  }
}

void PredictedRuns::write_to(runner::ResultsFolder& results) {
  results.run_in_rounds([&](const std::vector<std::size_t>& runs) {
    for (const std::size_t run : runs) {
      if (io::interrupted()) return;
      const Path folder = results.begin_run(run);
      if (run == first_) io::copy_folder(waiting_.path(), folder);
      results.end_run(run, run == first_ ? "" : predict_into(run, folder));
    }
  });
}

}  // namespace litebed::models
