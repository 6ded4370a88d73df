// The docs, the examples and the starter do what they say.
#include <regex>

#include "jobs/settings/job_folder.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Manual = Sandbox;

const Path kSource = LITEBED_SOURCE;

std::vector<Path> example_files() {
  std::vector<Path> files;
  for (const Path& file : jobs::visible_files(kSource / "jobs/examples")) {
    if (file.extension() == ".json") files.push_back(kSource / "jobs/examples" / file);
  }
  return files;
}

/// The fenced blocks of one language, joined.
std::string blocks_of(const char* page, const std::string& language) {
  std::istringstream lines(io::read_file(kSource / page));
  std::string code;
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = line == "```" + language;
    } else if (inside) {
      code += line + "\n";
    }
  }
  return code;
}

TEST_F(Manual, TheTutorialsCommandsRun) {
  const std::string out =
      shell({"PROGRAMS=" + Path(LITEBED_PROGRAM).parent_path().string(), "bash", "-euo", "pipefail", "-c",
             "PATH=$PROGRAMS:$(dirname '" LITEBED_PYTHON "'):$PATH\n" + blocks_of("docs/tutorial.md", "sh")});
  EXPECT_THAT(out, testing::AllOf(HasSubstr("Predicted"), HasSubstr("passed"),
                                  HasSubstr("108 of the 240 runs were reused"), HasSubstr("paired by seed"),
                                  HasSubstr("link_down"), HasSubstr("2 received"), HasSubstr("Stopped")));
  for (const char* file :
       {"ring-plots/hit-ratio.svg", "ring-plots/latency-distribution.svg", "ring-plots/timeline-latency.svg"})
    EXPECT_THAT(io::read_file(path(file)), HasSubstr(">ProbCache<")) << file;
  EXPECT_THAT(io::read_file(path("hit-ratio.tex")), HasSubstr("\\begin{tabular}{lllrrrr}"));
  EXPECT_TRUE(std::filesystem::exists(path("comparison.html")));
}

TEST_F(Manual, EveryExampleIsValidAndThoseThatNeedAMapSayWhereToGetIt) {
  ask({"topo", job(torus_job(R"({"topology": {"width": 6, "height": 6}, "links": null})")), "-o",
       "map.graphml"});
  for (const Path& file : example_files()) {
    const bool needs_map = io::read_file(file).find("$map") != std::string::npos;
    if (needs_map) {
      EXPECT_THAT(litebed({"check", file}).err, HasSubstr("--set map="));
      EXPECT_THAT(io::read_file(file.parent_path() / "job.json"), HasSubstr("http"));
    }
    EXPECT_GT(
        ask(needs_map ? Words{"check", file, "--set", "map=map.graphml"} : Words{"check", file})["runs"], 0)
        << file;
  }
}

TEST_F(Manual, TheVideoPlayerTakesTheBitrateThatItsLinkAllows) {
  const auto watch = [&](const std::string& mbps) {
    return ask({"run", kSource / "jobs/examples/video-player", "--set", "cache=none", "--set", "mbps=" + mbps,
                "-o", mbps})["runs"][0];
  };
  const Json starved = watch("1");
  EXPECT_EQ(starved["apps"]["video"]["mean_bitrate_bps"], 500'000);
  EXPECT_GT(starved["apps"]["video"]["stalls"], 50);
  const Json ample = watch("100");
  EXPECT_GT(ample["apps"]["video"]["mean_bitrate_bps"], 3'500'000);
  EXPECT_EQ(ample["apps"]["video"]["stalls"], 0);
  EXPECT_EQ(ample["metrics"]["downloads"], 3 * 60);
}

TEST_F(Manual, TheSchemaTakesTheExamplesAndRefusesMistakes) {
  Json good = Json::array();
  for (const Path& file : example_files())
    good.push_back(Json::parse(io::read_file(file), nullptr, true, true));
  const Json bad{
      torus_job(R"({"clok": "real"})"), torus_job(R"({"clock": "fast"})"),
      torus_job(R"({"topology": {"widht": 3}})"),
      torus_job(
          R"({"routers": [{"select": "all", "chain": [{"use": "breadcrumbs", "timeout": "1s", "timeuot": "1s"}]}]})")};
  io::write_file(path("cases.json"), Json{ask({"schema"}), good, bad}.dump());
  EXPECT_EQ(shell({LITEBED_PYTHON, "-c", R"(
import json, jsonschema
schema, good, bad = json.load(open("cases.json"))
for job in good:
    jsonschema.validate(job, schema)
print([jsonschema.validators.validator_for(schema)(schema).is_valid(job) for job in bad]))"}),
            "[False, False, False, False]\n");
}

TEST_F(Manual, TheReferenceIsWhatThePartsDeclare) {
  EXPECT_TRUE(io::read_file(kSource / "docs/handlers.md") == litebed({"handlers", "--markdown"}).out)
      << "run: build/litebed handlers --markdown > docs/handlers.md";
}

std::set<std::string> anchors_of(const Path& page) {
  std::set<std::string> anchors{""};
  std::istringstream lines(io::read_file(page));
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char letter : line.substr(line.find(' ') + 1)) {
      if (std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == ' ')
        anchor += letter == ' ' ? '-' : static_cast<char>(std::tolower(letter));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

TEST_F(Manual, EveryLinkLeadsSomewhere) {
  std::vector<Path> pages{kSource / "README.md"};
  for (const Path& file : jobs::visible_files(kSource / "docs")) {
    if (file.extension() == ".md") pages.push_back(kSource / "docs" / file);
  }
  const std::regex link(R"(\]\(([\w./-]*)#?([\w-]*)\))");
  for (const Path& page : pages) {
    const std::string text = io::read_file(page);
    for (std::sregex_iterator match(text.begin(), text.end(), link); match != std::sregex_iterator();
         ++match) {
      const Path target = match->str(1).empty() ? page : page.parent_path() / match->str(1);
      EXPECT_TRUE(std::filesystem::exists(target) && anchors_of(target).contains(match->str(2)))
          << page << match->str();
    }
  }
}

TEST_F(Manual, APolicyFromOutsideTheTreeEqualsTheBuiltInOne) {
  const Json runs =
      ask({"run", job(torus_job(R"({"plugins": "plugins", "sweep": {"policy": ["lru", "my_lru"]},
      "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 10, "policy": "$policy"}]}]})"),
                      {{"plugins/my_lru.cpp", R"(
#include <list>

#include <litebed/cache.hpp>
using namespace litebed;
class MyLru final : public ReplacementPolicy {
  void on_insert(Slot slot, ObjectId, Router&) override { order.push_front(slot); }
  void on_use(Slot slot, Router&) override { order.remove(slot); order.push_front(slot); }
  Slot evict(Router&) override { const Slot slot = order.back(); order.pop_back(); return slot; }
  std::list<Slot> order;
};
LITEBED_REPLACEMENT_POLICY(MyLru, "my_lru")
)"}})})["runs"];
  EXPECT_GT(runs[0]["metrics"]["hits"], 0);
  EXPECT_EQ(runs[1]["metrics"], runs[0]["metrics"]);
}

}  // namespace
}  // namespace litebed::test
