#include "jobs/inspection/inspection.hpp"

#include <nlohmann/json.hpp>

#include "io/system/archive.hpp"
#include "io/text/line_reader.hpp"
#include "jobs/inspection/trace_summary.hpp"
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

}  // namespace

bool is_job(const Path& path) {
  if (std::filesystem::is_directory(path) || io::is_archive(path)) return true;
  try {
    const std::vector<std::string> sample = io::first_lines(path, path);
    const bool json = !sample.empty() && (sample[0].starts_with('{') || sample[0].starts_with("//") ||
                                          sample[0].starts_with("/*"));
    return json && io::read_json(path, path, [](const std::string& /*notice*/) {}).contains("topology");
  } catch (const UnreadableFile&) {
    return false;
  }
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
                   const Notify& notify) {
  if (save_as) refuse_to_overwrite(*save_as);
  if (is_job(path)) return summarize_workload(*first_run_of(path, options, notify), save_as);
  if (save_as) throw InputError("only a job's requests can be saved; a job reads this file as it is");
  return summarize(Trace({path, path, read_trace_options(Setting(options, "options")), notify},
                         [](ObjectId /*object*/) { return Bytes{}; }));
}

void refuse_to_overwrite(const Path& path) {
  if (std::filesystem::exists(path))
    throw InputError(path.string() + " exists already; remove it, or name another file");
}

}  // namespace litebed::jobs
