#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/system/embedded.hpp"
#include "jobs/spec/schema.hpp"

namespace litebed::cli {
namespace {

class New final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"DIR", &folder_, "A folder that is empty, or not there yet"}};
  }

  Status run() override {
    namespace fs = std::filesystem;
    const Path folder = folder_;
    if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)))
      throw InputError(folder_ + " is there already, and is no empty folder");
    try {
      io::unpack_embedded("starter", folder);
    } catch (const fs::filesystem_error& error) {
      throw InputError("cannot make " + folder_ + ": " + error.code().message());
    }
    io::unpack_embedded("sdk", folder / "sdk");
    io::write_file(folder / "job.schema.json", io::json_text(jobs::job_schema(jobs::Registry())) + "\n");
    print(json ? io::json_text({{"job", folder_}})
               : "The job is " + (folder / "job.json").string() + ", and your strategy " +
                     (folder / "plugins/mine.cpp").string() +
                     ". `litebed run` with the folder compares it with LRU.");
    return kDone;
  }

 private:
  std::string folder_;
};

const Listed<New> new_listing("new", kHere, "Start a job with a plugin of your own",
                              "litebed new mine && litebed run mine");

}  // namespace
}  // namespace litebed::cli
