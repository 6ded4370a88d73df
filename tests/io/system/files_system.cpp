#include "jobs/settings/job_folder.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class OverQuota : public Sandbox {
 protected:
  Call losing(const std::string& pattern, Words words) {
    words.insert(words.begin(), {"LD_PRELOAD=" LITEBED_OVER_QUOTA, "OVER_QUOTA=" + pattern, LITEBED_PROGRAM});
    return start(words).finish();
  }

  std::string job_with_every_output() {
    return job(
        torus_job(R"({"requests": {"count": 200, "log": true}, "timeline": {"interval": "1s", "links": true},
                             "capture": [{"a": 0, "b": 1}]})"));
  }
};

TEST_F(OverQuota, TheLossOfAnyFileOfARunFailsTheCommand) {
  const std::string folder = job_with_every_output();
  ask({"run", folder, "-o", "whole"});
  std::size_t tried = 0;
  for (const Path& file : jobs::visible_files(path("whole"))) {
    if (std::filesystem::is_empty(path("whole") / file)) continue;
    const std::string out = "out" + std::to_string(++tried);
    const Call call =
        losing(path(out).string() + "/*" + file.filename().string() + "*", {"run", folder, "-o", out});
    EXPECT_NE(call.status, 0) << file;
    EXPECT_THAT(call.err, HasSubstr("quota")) << file;
  }
  EXPECT_GT(tried, 10U);
}

TEST_F(OverQuota, OtherCommandsNameTheLossToo) {
  const std::string folder = job(torus_job());
  for (const Words& words : {Words{"topo", folder, "-o", "lost.graphml"}, Words{"new", "lost"}}) {
    const Call call = losing("*/lost*", words);
    EXPECT_NE(call.status, 0) << words[0];
    EXPECT_THAT(call.err, HasSubstr("quota")) << words[0];
  }
  EXPECT_THAT(losing("*.out", {"check", folder, "--json"}).err, HasSubstr("standard output"));
  EXPECT_THAT(losing("*/cluster.key*", {"deploy", "--local", "1"}).err, HasSubstr("quota"));
}

TEST_F(OverQuota, AJobThatWasFetchedInPartIsStillSavedByTeardown) {
  ask({"deploy", "--local", "2"});
  const std::string id = ask({"submit", job_with_every_output(), "--wait"})["id"];
  for (const char* pattern : {"*/out/*requests.csv*", "*/out/*summary.json*", "*/out/*.pcap*"}) {
    const Call call = losing(pattern, {"fetch", id, "-o", "out", "--force"});
    EXPECT_NE(call.status, 0) << pattern;
    EXPECT_THAT(call.err, HasSubstr("quota")) << pattern;
  }
  EXPECT_THAT(losing("*/saved/*", {"teardown"}).err, HasSubstr("Nothing was removed"));
  ask({"teardown"});
  const std::string requests = io::read_file(path("home/saved") / id / "runs/001/requests.csv");
  EXPECT_GT(std::count(requests.begin(), requests.end(), '\n'), 200);
}

}  // namespace
}  // namespace litebed::test
