#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/text/json.hpp"
#include "jobs/starter_job.hpp"

namespace litebed::cli {
namespace {

class New final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"DIR", &folder_, "A folder that is empty, or not there yet"},
            {"--python", &python_, "Write the plugin and its test in Python, and not in C++"}};
  }

  Status run() override {
    const Path folder = folder_;
    jobs::create_starter_job(folder, python_ ? jobs::PluginLanguage::python : jobs::PluginLanguage::cpp);
    print(json ? io::json_text({{"job", folder_}})
               : "The job is " + (folder / "job.json").string() + ", and your strategy " +
                     (folder / (python_ ? "plugins/mine.py" : "plugins/mine.cpp")).string() +
                     ". `litebed run` with the folder compares it with LRU.");
    return kDone;
  }

 private:
  std::string folder_;
  bool python_ = false;
};

const RegisterCommand<New> new_command("new", kLocalGroup, "Start a job with a plugin of your own",
                                       "litebed new mine && litebed run mine");

}  // namespace
}  // namespace litebed::cli
