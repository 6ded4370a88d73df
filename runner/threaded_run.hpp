#pragma once

#include "results/run/run_files.hpp"
#include "runner/checkpoint.hpp"
#include "runner/recorder.hpp"

namespace litebed::runner {

struct LiveRun;

/// Runs all partitions in this process, each on a thread of its own. If one throws, the others stop and the
/// exception is rethrown.
///
/// If the experiment wants checkpoints, they go to `checkpoints`. `restored` is empty, or has each
/// partition's state from a checkpoint with this layout. With `live`, the run can be seen and steered.
results::FinishedRun run_on_threads(const jobs::Experiment& experiment, const results::Layout& layout,
                                    Recorder& recorder, CheckpointFile* checkpoints = nullptr,
                                    std::vector<std::string> restored = {}, LiveRun* live = nullptr);

}  // namespace litebed::runner
