#include "jobs/starter_job.hpp"

#include <nlohmann/json.hpp>

#include "io/system/embedded.hpp"
#include "jobs/spec/schema.hpp"

namespace litebed::jobs {

void create_starter_job(const Path& folder, PluginLanguage language) {
  namespace fs = std::filesystem;
  if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)))
    throw InputError(folder.string() + " is there already, and is no empty folder");
  try {
    io::unpack_embedded(language == PluginLanguage::python ? "python_starter" : "starter", folder);
  } catch (const fs::filesystem_error& error) {
    throw InputError("cannot make " + folder.string() + ": " + error.code().message());
  }
  if (language == PluginLanguage::cpp) io::unpack_embedded("sdk", folder / "sdk");
  io::write_file(folder / "job.schema.json", io::json_text(job_schema(Registry())) + "\n");
}

}  // namespace litebed::jobs
