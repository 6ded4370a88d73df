#pragma once

#include "io/input_error.hpp"
#include "io/system/files.hpp"
#include "results/format/request_story.hpp"

namespace litebed::runner {

/// Runs a finished run of a results folder again, in this process, and follows one request through it. `id`
/// may be absent if the folder has one run. Nothing in the folder changes.
///
/// Throws an InputError if the run cannot be repeated exactly: it had the real clock, the folder's job has
/// changed, or any of its results comes out differently.
results::RequestStory explain_request(const Path& results, const std::optional<std::string>& id,
                                      std::uint64_t request, const Notify& notify);

}  // namespace litebed::runner
