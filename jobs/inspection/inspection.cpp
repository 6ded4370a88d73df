#include "jobs/inspection/inspection.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/system/archive.hpp"
#include "io/text/file_sample.hpp"
#include "io/text/strings.hpp"
#include "jobs/spec/input_cache.hpp"
#include "jobs/spec/sweep.hpp"

namespace litebed::jobs {

namespace {

std::shared_ptr<const Experiment> first_run_of(const Path& path, const Json& options, const Notify& notify) {
  if (!options.empty())
    throw InputError("a job says for itself how its files are read, so it takes no options for that");
  Job job(path, {}, notify);
  if (job.sweep().runs() > 1) notify("this is the first of the job's runs");
  return job.prepare(0);
}

bool is_job_file(const Path& path) {
  const std::vector<std::string> lines = io::sample_text(path, path).lines;
  if (lines.empty() ||
      !(lines[0].starts_with('{') || lines[0].starts_with("//") || lines[0].starts_with("/*")))
    return false;
  // Maps in DOT may start with a comment too, and JSON Lines with a brace. A broken job still has its key.
  const auto names_topology = [](std::string_view line) { return io::contains_any(line, {"\"topology\""}); };
  if (lines.size() > 1 && lines[0].ends_with('}') && lines[1].starts_with('{')) return false;
  try {
    return io::read_json(path, path, [](const std::string& /*notice*/) {}).contains("topology");
  } catch (const InputError&) {
    return lines[0] == "{" || std::any_of(lines.begin(), lines.end(), names_topology);
  }
}

}  // namespace

bool is_job(const Path& path) try {
  if (std::filesystem::is_directory(path)) return true;
  if (!io::is_archive(path)) return is_job_file(path);
  const std::vector<std::string> files = io::list_archive(path, path);
  return std::any_of(files.begin(), files.end(),
                     [](const Path& file) { return file.filename() == "job.json"; });
} catch (const UnreadableFile&) {
  return false;
}

std::shared_ptr<const Experiment> inspect_topology(const Path& path, const Json& options,
                                                   const Notify& notify) {
  if (is_job(path)) return first_run_of(path, options, notify);
  if (!std::filesystem::exists(path)) throw InputError("there is no file " + path.string());
  Json topology = options;
  topology["file"] = std::filesystem::absolute(path);
  if (topology.contains("weights"))
    topology["weights"] = std::filesystem::absolute(topology["weights"].get<std::string>());
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "options", io::json_text({{"topology", topology}, {"duration", "1s"}}));
  return Job(folder.path() / "options", {}, notify).prepare(0);
}

Json inspect_trace(const Path& path, const Json& options, const std::optional<Path>& save_as,
                   const CurveRequest& curve, const Notify& notify) {
  if (save_as) refuse_to_overwrite(*save_as);
  if (is_job(path)) {
    const auto experiment = first_run_of(path, options, notify);
    Json summary = summarize_workload(*experiment, save_as, curve);
    summary["warnings"] = experiment->warnings;
    return summary;
  }
  if (save_as) throw InputError("only a job's requests can be saved; a job reads this file as it is");
  const Trace trace({path, path, read_trace_options(Setting(options, "options")), notify},
                    [](ObjectId /*object*/) { return Bytes{}; });
  if (const std::size_t unsized = trace.objects_without_size();
      unsized > 0 && unsized < trace.facts()->sizes.size())
    notify(
        fmt::format("{}: {} objects have no size, and are not in object_bytes; a job gives them content.size",
                    path.string(), unsized));
  Json summary = summarize(trace, curve);
  summary["warnings"] = trace.warnings();
  if (trace.burst_warning()) summary["warnings"].push_back(*trace.burst_warning());
  return summary;
}

void refuse_to_overwrite(const Path& path) {
  if (std::filesystem::exists(path))
    throw InputError(path.string() + " exists already; remove it, or name another file");
}

}  // namespace litebed::jobs
