// Facts about a results folder that its writers and readers share.
#pragma once

namespace litebed::results {

/// The version of the stored format.
inline constexpr int kResultsFormat = 1;

/// Where a results folder has the models' results for the same job.
inline constexpr const char* kPredictedFolder = "predicted";

}  // namespace litebed::results
