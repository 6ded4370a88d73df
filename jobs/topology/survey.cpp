#include "jobs/topology/survey.hpp"

#include <nlohmann/json.hpp>

#include "jobs/job.hpp"
#include "jobs/system/archive.hpp"
#include "jobs/text/json.hpp"
#include "jobs/topology/route_file.hpp"
#include "jobs/topology/topology_file.hpp"

namespace litebed::jobs {

Census survey_topology(const Path& path, const std::optional<Path>& routes, const Notify& notify) {
  namespace fs = std::filesystem;
  if (routes && fs::exists(*routes))
    throw InputError(routes->string() + " exists already; remove it, or name another file");
  const bool is_job = fs::is_directory(path) || path.extension() == ".json" || is_archive(path);
  if (!is_job && !routes) return read_topology(path, path.string(), LinkValues::by_file_name, notify)->census;

  // A lone file's routes are those of a job that says nothing else.
  const TemporaryFolder folder;
  if (!is_job)
    write_file(folder.path() / "job.json",
               to_text({{"topology", {{"file", fs::absolute(path)}}}, {"duration", "1s"}}));
  Job job(is_job ? path : folder.path(), {}, notify);
  const auto experiment = job.prepare(0);
  if (routes) write_routes(experiment->scenario, *routes);
  return experiment->topology->census;
}

}  // namespace litebed::jobs
