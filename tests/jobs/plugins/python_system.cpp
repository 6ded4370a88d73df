#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using PythonInProgram = Sandbox;

const Files kCountingPlugin{{"plugins/mine.py", R"(
import litebed, numpy
class Plugin(litebed.Handler, name="plugin"):
    def __init__(self): self.sizes = numpy.zeros(1, int)
    def on_packet(self, packet, router): self.sizes += 1
    def on_finish(self, router): print("printed", self.sizes[0], hash("text"))
    def report(self, report, router): report.add("seen", self.sizes[0])
)"}};

TEST_F(PythonInProgram, AJobInCppNeedsNoPythonAndOneInPythonSaysWhatIsMissing) {
  EXPECT_THAT(shell({"ldd", LITEBED_PROGRAM}), testing::Not(HasSubstr("python")));
  const auto without_python = [&](const std::string& folder) {
    return start({"LITEBED_PYTHON=/no/python", LITEBED_PROGRAM, "run", folder}).finish();
  };
  EXPECT_EQ(without_python(job(torus_job())).status, 0);
  const Call refused = without_python(job(plugin_job(), kCountingPlugin));
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("$LITEBED_PYTHON (/no/python: No such file"));

  io::write_file(path("other"), "#!/bin/sh\necho $0; echo .cpython-39-x86_64-linux-gnu.so");
  shell({"chmod", "+x", "other"});
  EXPECT_THAT(start({"LITEBED_PYTHON=./other", LITEBED_PROGRAM, "check", job(plugin_job(), kCountingPlugin)})
                  .finish()
                  .err,
              HasSubstr("it is Python 3.9"));
}

TEST_F(PythonInProgram, NumPyWorksWhatIsPrintedIsLoggedAndTheHashSeedIsFixed) {
  const std::string folder = job(plugin_job(), kCountingPlugin);
  const std::string hash = shell({"PYTHONHASHSEED=0", LITEBED_PYTHON, "-c", "print(hash('text'))"});
  shell({"PYTHONHASHSEED=5", LITEBED_PROGRAM, "run", folder, "-o", "out"});
  EXPECT_THAT(logs_in("out"), HasSubstr("printed 1000 " + hash));
  EXPECT_FALSE(std::filesystem::exists(path(folder) / "plugins/__pycache__"));
}

TEST_F(PythonInProgram, AnEndlessLoopEndsAtTheHandlerTimeout) {
  const Call call =
      litebed({"run", job(plugin_job(R"({"handler_timeout": "300ms"})"), {{"plugins/mine.py", R"(
import litebed
class Plugin(litebed.Handler, name="plugin"):
    def on_packet(self, packet, router):
        while True: pass
)"}})});
  EXPECT_THAT(call.err, HasSubstr("handler \"plugin\" at router 1 has kept the clock"));
}

TEST_F(PythonInProgram, ARunThatWasKilledGoesOnFromItsCheckpoint) {
  const std::string folder = job(plugin_job(R"({"checkpoint": "50ms"})"), {{"plugins/mine.py", R"(
import litebed, os, pathlib, select
class Plugin(litebed.Handler, name="plugin"):
    def __init__(self): self.seen = []
    def on_packet(self, packet, router):
        self.seen.append(router.random().below(100))
        if "CRASH" in os.environ:
            select.select([], [], [], 0.005)
            if any(pathlib.Path("out/runs").glob("*/checkpoint")): os.kill(os.getpid(), 9)
    def report(self, report, router): report.add("sum", sum(self.seen))
)"}});
  EXPECT_EQ(start({"CRASH=1", LITEBED_PROGRAM, "run", folder, "-o", "out"}).finish().status, 1);
  const Json resumed = ask({"run", folder, "-o", "out", "--resume"})["runs"][0];
  EXPECT_GT(resumed["timing"]["resumed_at_seconds"], 0);
  EXPECT_EQ(resumed["figures"], ask({"run", folder, "-o", "whole"})["runs"][0]["figures"]);
}

TEST_F(PythonInProgram, AJobWhosePluginFolderIsOutsideRunsAgainFromItsResults) {
  std::filesystem::create_directories(path("shelf"));
  io::write_file(path("shelf/mine.py"), kCountingPlugin.begin()->second);
  ask({"run", job(plugin_job(R"({"plugins": "../shelf"})")), "-o", "out"});
  std::filesystem::remove_all(path("shelf"));
  EXPECT_EQ(ask({"run", "out/job", "-o", "again"})["runs"][0]["figures"]["seen"], 1000);
}

TEST_F(PythonInProgram, AnApplicationWatchesADescriptorUnderTheRealClock) {
  const Json run = ask(
      {"run",
       job(line_job(2, R"({"clock": "real", "plugins": "plugins", "apps": [{"use": "reader", "at": 0}]})"),
           {{"plugins/reader.py", R"(
import litebed, subprocess
class Reader(litebed.Application, name="reader"):
    def on_start(self, router):
        self.child = subprocess.Popen(["echo", "41"], stdout=subprocess.PIPE)
        router.watch(self.child.stdout.fileno(), True)
    def on_readable(self, descriptor, router):
        router.count("read", int(self.child.stdout.read()))
        router.unwatch(descriptor)
)"}})})["runs"][0];
  EXPECT_EQ(run["counters"]["read"], 41);
}

TEST_F(PythonInProgram, TheStarterPassesItsTests) {
  ask({"new", "mine", "--python"});
  EXPECT_THAT(shell({"PYTHONPATH=" + (Path(LITEBED_PROGRAM).parent_path() / "python").string(),
                     LITEBED_PYTHON, "-m", "pytest", "mine"}),
              HasSubstr("2 passed"));
  EXPECT_THAT(litebed({"handlers", "mine", "--job", "mine"}).out, HasSubstr("the most second chances"));
}

}  // namespace
}  // namespace litebed::test
