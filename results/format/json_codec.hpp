// The one place where results become JSON, and JSON becomes results.
#pragma once

#include "io/system/files.hpp"
#include "results/format/run_result.hpp"

namespace litebed::results {

struct RequestStory;
struct Summary;

/// The JSON text, without a final line break.
std::string encode(const Value& value);
std::string encode(const RunResult& result);
std::string encode(const Summary& summary);
std::string encode(const RequestStory& story);

void write_run_result(const Path& run_folder, const RunResult& result);
/// Throws if the folder's run.json is missing, damaged or of a later format.
RunResult read_run_result(const Path& run_folder);

void write_summary(const Path& folder, const Summary& summary);
/// Throws an InputError if the folder's summary.json is missing, damaged or of a later format. No run's id
/// leads out of the folder.
Summary read_summary(const Path& folder);

}  // namespace litebed::results
