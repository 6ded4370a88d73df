#pragma once

#include "io/system/child_process.hpp"
#include "support/jobs.hpp"

namespace litebed::test {

using Words = std::vector<std::string>;

struct Call {
  int status;
  std::string out;
  std::string err;

  [[nodiscard]] Json json() const { return Json::parse(out); }
};

/// Whether the condition comes true in time.
bool eventually(const std::function<bool()>& condition, Time patience = std::chrono::seconds(60));

/// A folder in which a test runs the program, with a $LITEBED_HOME and $TMPDIR of its own.
class Sandbox : public testing::Test {
 protected:
  Sandbox();
  /// Kills what the test has left running.
  ~Sandbox() override;

  class Running {
   public:
    Running(const Words& command, const Path& folder, const Path& files);
    void send(int signal) const { process_.send(signal); }
    [[nodiscard]] std::string out() const;
    Call finish();

   private:
    Path files_;
    io::ChildProcess process_;
  };

  [[nodiscard]] Path path(const std::string& name = "") const { return folder_.path() / name; }
  /// Any program.
  Running start(const Words& command);
  bool has_program(const std::string& name) {
    return start({"sh", "-c", "command -v " + name}).finish().status == 0;
  }
  /// Throws if it fails.
  std::string shell(const Words& command);
  Running start_litebed(Words words);
  Call litebed(const Words& words) { return start_litebed(words).finish(); }
  /// With --json. Throws if it fails.
  Json ask(Words words);

  /// Returns the job's folder.
  std::string job(const Json& document, const Files& files = {});
  /// All logs of a results folder.
  [[nodiscard]] std::string logs_in(const std::string& results) const;
  /// Those that have this sandbox in their environment, and `words` in their command line.
  [[nodiscard]] std::vector<pid_t> processes(std::string_view words = "") const;
  /// Kills all of them. Returns whether they have ended in time.
  [[nodiscard]] bool kill_processes(Time patience = std::chrono::seconds(60)) const;

  std::string submit(const Json& document, const Files& files = {}) {
    return ask({"submit", job(document, files)})["id"];
  }
  Json listed(const std::string& id);
  Json node(const std::string& name);
  /// Empty unless there is one that is up.
  std::string leader();
  /// Waits until the job runs, with a log from each host, and returns those.
  Words hosts_of(const std::string& id);
  /// Waits for the job, fetches it into a folder named by its id, and returns its first run.
  Json finish(const std::string& id);

 private:
  io::TemporaryFolder folder_;
  int files_ = 0;
};

/// Skips the rest of a test. ./dev can install some programs only with apt.
#define NEEDS_PROGRAM(name) \
  if (!has_program(name)) GTEST_SKIP() << "this needs " << (name)

/// Takes `seconds` on the real clock, with 200 packets a second over a line of six routers.
Json steady_flow(double seconds, int hosts);

/// A handler `plugin` whose on_packet has this body.
std::string plugin_with(const std::string& body);
/// 1000 packets that pass `plugin` at the middle one of three routers.
Json plugin_job(std::string_view patch = "{}");

}  // namespace litebed::test
