// The names in a results folder that its writers and readers share.
#pragma once

namespace litebed::results {

inline constexpr const char* kSummaryFile = "summary.json";

/// In a run's folder. It is written last, so its presence means that the run is done.
inline constexpr const char* kRunFile = "run.json";

/// The sub-folder with the models' predictions for the same job.
inline constexpr const char* kPredictedFolder = "predicted";

/// The sub-folder with the runs that no longer belong to the job, in numbered results folders of their own.
inline constexpr const char* kSetAsideFolder = "set-aside";

}  // namespace litebed::results
