// A whole job's predictions, as a results folder.
#pragma once

#include "runner/results_folder.hpp"

namespace litebed::models {

/// With an empty `model`, each run has the one that fits it best.
class PredictedRuns {
 public:
  /// Throws the reason if no point of the sweep has a model. `measured` is empty, or the job's results,
  /// against which a-NET's error is split: for every run if `insist`, and else where they have what that
  /// takes.
  PredictedRuns(jobs::Job& job, std::string model, Path measured, bool insist);

  /// A run that no model fits fails, with the reason.
  void write_to(runner::ResultsFolder& results);

 private:
  /// Returns the reason if there is no prediction.
  std::string predict_into(std::size_t run, const Path& folder);

  jobs::Job& job_;
  std::string model_;
  Path measured_;
  bool insist_;
  /// The first run that has a model waits here, since it was predicted to find that out.
  io::TemporaryFolder waiting_;
  std::size_t first_ = 0;
};

}  // namespace litebed::models
