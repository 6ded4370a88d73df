// Jobs that run inside the test's process.
#pragma once

#include <map>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "io/text/json.hpp"
#include "jobs/job.hpp"
#include "results/run/run_files.hpp"

namespace litebed::test {

using testing::ElementsAre;
using testing::HasSubstr;
using Files = std::map<std::string, std::string>;

/// `base` with `patch` merged in. A null removes a key.
Json patched(Json base, std::string_view patch);
/// On the virtual clock, over a line of routers.
Json line_job(int routers, std::string_view patch = "{}");
/// Caches and Breadcrumbs on a lossy torus, with all kinds of randomness.
Json torus_job(std::string_view patch = "{}");

void write_job(const Path& folder, const Json& job, const Files& files = {});

class LoadedJob {
 public:
  explicit LoadedJob(const Json& job, const Files& files = {}, const jobs::Overrides& overrides = {});
  jobs::Job* operator->() { return &*job_; }
  jobs::Job& operator*() { return *job_; }

 private:
  io::TemporaryFolder folder_;
  std::optional<jobs::Job> job_;
};

using Rows = std::vector<std::map<std::string, std::string>>;
/// For files without quoted cells.
Rows parse_csv(const std::string& text);
double total_in(const Rows& rows, const char* column);

struct Result {
  /// The run's entry in the summary.
  Json run;
  /// All that it wrote, by path.
  Files files;

  [[nodiscard]] double metric(const char* name) const { return run.at("metrics").at(name); }
  [[nodiscard]] double app(const char* name, const char* figure) const {
    return run.at("apps").at(name).at(figure);
  }
  [[nodiscard]] double figure(const char* name) const { return run.at("figures").at(name); }
  [[nodiscard]] double drops(const char* cause) const { return run.at("drops").at(cause); }
  [[nodiscard]] std::vector<std::string> warnings() const { return run.at("warnings"); }
  [[nodiscard]] std::vector<std::string> notices() const { return run.at("notices"); }
  [[nodiscard]] Rows table(const char* file) const { return parse_csv(files.at(file)); }
  [[nodiscard]] const std::string& log() const { return files.at("logs/here.log"); }
};

Result read_result(const Path& run_folder);
Result results_of(const jobs::Experiment& experiment, const results::Layout& layout,
                  const std::function<results::FinishedRun(const Path&)>& play);
/// Each partition on a thread; all routers in one if `placement` is empty.
Result run(const Json& job, const Files& files = {}, srouter::Placement placement = {});

/// The message of what `action` throws; fails the test if it throws nothing.
std::string thrown_by(const std::function<void()>& action);
/// The message of the InputError that the job gets before it runs.
std::string refusal(const Json& job, const Files& files = {});

/// A public data file below $LITEBED_DATA, if it is there.
std::optional<Path> data_file(const std::string& name);

}  // namespace litebed::test
