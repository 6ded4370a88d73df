// What a results folder is to a browser and to the user's own tools.
#include <unistd.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

constexpr const char* kMarkup = R"(=<img src=x onerror="document.title='taken'"></svg>,&)";

class Results : public Sandbox {
 protected:
  /// Its job, one of its routers and one of its strategies have markup for a name.
  std::string sweep() {
    Json document = Json::parse(R"({"clock": "virtual", "links": {"delay": "2ms"},
      "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "$size", "policy": "$policy"}, {"use": "arrivals"}]}],
      "content": {"objects": 300, "popularity": {"zipf": 0.8}, "origins": "a"}, "requests": {"rate": 20, "warmup": 2000, "count": 3000, "log": true},
      "events": [{"at": "40s", "a": "a", "b": "b", "delay": "3ms"}], "sweep": {"size": [5, 100, 20], "policy": {"LRU": "lru"}}, "repeat": 2})");
    document["name"] = kMarkup;
    document["topology"]["links"] = {{{"a", "a"}, {"b", "b"}}, {{"a", "b"}, {"b", kMarkup}}};
    document["sweep"]["policy"][kMarkup] = "fifo";
    return job(document);
  }

  /// What a script returns that runs at the end of the page.
  Json in_browser(const std::string& page, int width, const std::string& script) {
    io::write_file(
        path("probe.html"),
        io::read_file(path(page)) +
            "<script>document.body.textContent = 'FOUND' + encodeURIComponent(JSON.stringify((() => {" +
            script + "})())) + '<'</script>");
    Words command{"chromium",
                  "--headless",
                  "--disable-gpu",
                  "--disable-quic",
                  "--no-first-run",
                  "--disable-background-networking",
                  "--disable-component-update",
                  "--disable-sync",
                  "--host-resolver-rules=MAP * ~NOTFOUND",
                  "--user-data-dir=" + path("browser").string(),
                  "--window-size=" + std::to_string(width) + ",900",
                  "--dump-dom",
                  "file://" + path("probe.html").string()};
    if (::geteuid() == 0) command.emplace_back("--no-sandbox");
    const std::string dom = shell(command);
    std::string text;
    for (std::size_t at = dom.find("FOUND") + 5; dom.at(at) != '&'; at += dom[at] == '%' ? 3U : 1U)
      text += dom[at] == '%' ? static_cast<char>(std::stoi(dom.substr(at + 1, 2), nullptr, 16)) : dom[at];
    return Json::parse(text);
  }

  std::string page(const char* name = "out/report.html") { return io::read_file(path(name)); }
};

TEST_F(Results, TheReportDrawsAnOutageInThroughputAndOnTheLinks) {
  Json document = Json::parse(
      R"({"clock": "virtual", "duration": "9s", "links": {"bandwidth": "1Mbps", "queue": {"packets": 9}},
    "timeline": {"interval": "1s", "links": true}, "events": [{"at": "3s", "state": "down"}, {"at": "6s", "state": "up"}]})");
  document["topology"]["links"] = {{{"a", "a"}, {"b", kMarkup}}};
  document["apps"] = {{{"use", "flow"}, {"at", "a"}, {"to", kMarkup}, {"rate", "2Mbps"}, {"size", "1kB"}}};
  ask({"run", job(document), "-o", "out"});
  const Json seen = in_browser("out/report.html", 1400, R"(
    const heights = caption => {
      const figure = [...document.querySelectorAll("figure")].find(one => one.textContent.startsWith(caption));
      const lines = [...figure.querySelectorAll("path")].map(path => path.getAttribute("d").match(/[0-9.]+/g));
      return lines.find(numbers => numbers.length == 2 * 9).filter((number, index) => index % 2).map(Number);
    };
    return {images: document.images.length, lines: ["Throughput over", "Link load over time", "Drops over"].map(heights)};)");
  EXPECT_EQ(seen["images"], 0);
  // In a drawing, y grows downward.
  ASSERT_EQ(seen["lines"].size(), 3U);
  for (const Json& heights : seen["lines"]) EXPECT_GT(heights[4], heights[1].get<double>() + 100);
}

TEST_F(Results, TheReportFitsSortsAndKeepsTextAsTextInABrowser) {
  ask({"run", sweep(), "-o", "out"});
  for (const int width : {500, 1400}) {
    const Json seen = in_browser("out/report.html", width, R"(
      const table = document.querySelectorAll("table")[1];
      const heading = Array.from(table.tHead.rows[0].cells).find((cell) => cell.textContent === "$size");
      const sizes = () => Array.from(table.tBodies[0].rows, (row) => row.cells[heading.cellIndex].textContent);
      const sorted = () => { heading.firstChild.click(); return [...new Set(sizes())].join(); };
      const menu = document.querySelector(".maps select");
      menu.selectedIndex = 1;
      menu.dispatchEvent(new Event("change"));
      return {title: document.title, images: document.images.length, orders: [sorted(), sorted()],
              overflows: document.documentElement.scrollWidth > innerWidth,
              maps: Array.from(document.querySelectorAll(".maps figure:not([hidden]) figcaption"), (one) => one.textContent),
              first: document.querySelector("figure svg title").textContent};)");
    EXPECT_EQ(seen["title"], kMarkup);
    EXPECT_EQ(seen["images"], 0);
    EXPECT_EQ(seen["orders"], Json::array({"5,20,100", "100,20,5"}));
    EXPECT_EQ(seen["overflows"], false);
    EXPECT_THAT(seen["maps"].get<Words>(), ElementsAre(HasSubstr("Link load")));
    EXPECT_EQ(seen["first"], "Hit ratio by size");
  }
  for (const char* mark : {"end of warm-up", ">link change<", "Fidelity: exact", "95% intervals"})
    EXPECT_THAT(page(), HasSubstr(mark));
  for (const char* plot : {"hit-ratio", "latency-distribution", "hit-ratio-by-rank", "timeline-hit-ratio",
                           "topology-1-hit-ratio"})
    EXPECT_EQ(start({"xmllint", "--noout", std::string("out/plots/") + plot + ".svg"}).finish().status, 0)
        << plot;
}

TEST_F(Results, EveryTableLoadsInPandasAndTheIntervalsAreThoseOfTheRuns) {
  ask({"run", sweep(), "-o", "out"});
  EXPECT_EQ(shell({"/usr/bin/python3", "-c", R"(
import glob, pandas
for name in glob.glob("out/**/*.csv", recursive=True):
    assert len(pandas.read_csv(name).select_dtypes("number").columns) > 0, name
runs = pandas.read_csv("out/runs.csv").groupby(["size", "policy"]).hit_ratio
points = pandas.read_csv("out/points.csv").query("metric == 'hit_ratio'").set_index(["size", "policy"]).sort_index()
assert (points["mean"] - runs.mean()).abs().max() < 1e-6
assert (points.ci95_high - runs.mean() - 12.7062 * runs.sem()).abs().max() < 1e-5
print(len(points), sorted(pandas.read_csv("out/runs/001/routers.csv").router)[0]))"}),
            std::string("6 '") + kMarkup + "\n");
}

TEST_F(Results, AReportComparesFoldersAndOverwritesOnlyReports) {
  const std::string folder = job(torus_job());
  ask({"run", folder, "-o", "first"});
  ask({"run", folder, "-o", "second", "--seed", "2"});
  ask({"report", "first", "second"});
  EXPECT_THAT(page("comparison.html"),
              testing::AllOf(HasSubstr("<td>first</td>"), HasSubstr("<td>second</td>")));
  EXPECT_EQ(litebed({"report", "first", "-o", "second/runs.csv"}).status, 2);
  EXPECT_EQ(litebed({"report", folder}).status, 2);
  io::write_file(path("first/summary.json"), R"({"format": 2})");
  EXPECT_THAT(litebed({"report", "first"}).err, HasSubstr("later litebed"));
}

TEST_F(Results, ManyLinesAreSplitIntoPanelsAndTheUserCanChooseTheAxes) {
  ask({"run",
       job(torus_job(
           R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "$size", "policy": "$policy"}]}],
    "content": {"popularity": {"zipf": "$alpha"}},
    "sweep": {"size": [1, 2, 3, 4], "alpha": [0.5, 1, 1.5], "policy": ["lru", "fifo", "arc"]}})")),
       "-o", "out"});
  EXPECT_THAT(page("out/plots/hit-ratio-3.svg"), HasSubstr("alpha 1.5, arc"));
  EXPECT_THAT(page(), testing::Not(HasSubstr("the tables have all")));
  ask({"report", "out", "--x", "alpha", "--metric", "p99_latency_ms"});
  EXPECT_THAT(page("out/plots/p99-latency-ms-4.svg"), HasSubstr("size 4, arc"));
  EXPECT_THAT(litebed({"report", "out", "--x", "policy"}).err, HasSubstr("no variable"));
  EXPECT_THAT(litebed({"report", "out", "--metric", "hit_rate"}).err, HasSubstr("hit_ratio"));
}

TEST_F(Results, AnOutageShowsInTheTimelineAndTheTable) {
  ask({"run", job(line_job(3, R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 2}]}],
    "content": {"objects": 20, "popularity": "uniform", "origins": 0}, "requests": {"clients": [2], "rate": 10, "count": 1000},
    "events": [{"at": "30s", "router": 0, "state": "down"}, {"at": "60s", "router": 0, "state": "up"}]})")),
       "-o", "out"});
  EXPECT_THAT(page("out/plots/timeline-failed.svg"),
              testing::AllOf(HasSubstr(">router down<"), HasSubstr(">router up<")));
  EXPECT_THAT(page(), HasSubstr("Packets dropped"));
}

TEST_F(Results, ARunThatNoModelCoversIsNotCalledFailed) {
  ask({"run",
       job(torus_job(
           R"({"links": null, "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5, "policy": "$policy"}]}],
    "sweep": {"policy": ["lru", "arc"]}})")),
       "--predict", "-o", "out"});
  EXPECT_THAT(page(), testing::AllOf(HasSubstr(">2 runs."), HasSubstr("not predicted"),
                                     testing::Not(HasSubstr(">failed<"))));
}

TEST_F(Results, ARunThatHasNotSettledIsAWarning) {
  const Call call = litebed(
      {"run", job(torus_job(R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5000}]}],
    "content": {"objects": 5000}, "requests": {"warmup": 0, "count": 6000}})")),
       "-o", "out"});
  EXPECT_THAT(call.err, HasSubstr("still drifts"));
  EXPECT_THAT(page(), HasSubstr("has not settled"));
}

TEST_F(Results, TheRequestLogHasTheSameRowsOnThreadsAndAgents) {
  const std::string folder = job(torus_job(R"({"requests": {"log": true}})"));
  const auto rows = [&](const char* flag, const char* number) {
    ask({"run", folder, flag, number, "-o", "out", "--force"});
    EXPECT_TRUE(io::read_file(path("out/runs/001/requests.csv")).starts_with("request,time_s,"));
    return shell({"sort", "-n", "out/runs/001/requests.csv"});
  };
  const std::string alone = rows("--threads", "1");
  EXPECT_EQ(std::count(alone.begin(), alone.end(), '\n'), 1 + 1100);
  EXPECT_TRUE(rows("--threads", "2") == alone);
  EXPECT_TRUE(rows("--agents", "3") == alone);
}

TEST_F(Results, RepeatsGoOnUntilTheIntervalIsNarrow) {
  const auto summary = [&](const char* within) {
    Json document = torus_job(R"({"repeat": {"metric": "hit_ratio", "most": 25}})");
    document["repeat"]["within"] = within;
    return ask({"run", job(document)});
  };
  EXPECT_EQ(summary("90%")["runs"].size(), 3U);
  const Json narrow = summary("1.2%");
  const Json& estimate = narrow["points"][0]["metrics"]["hit_ratio"];
  EXPECT_GT(narrow["runs"].size(), 3U);
  EXPECT_LE(estimate["ci95"].get<double>(), 0.012 * estimate["mean"].get<double>());
  EXPECT_THAT(summary("0.001%")["warnings"].dump(), HasSubstr("after 25 repeats"));
}

TEST_F(Results, APredictionIsDrawnBesideTheRunAndItsErrorIsSplit) {
  const std::string folder = job(line_job(
      4,
      R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 20}, {"use": "arrivals"}, {"use": "contents"}]}],
    "content": {"objects": 200, "popularity": {"zipf": 0.8}, "origins": 0}, "requests": {"clients": [3], "rate": 1, "warmup": 1000, "count": 50000}})"));
  ask({"run", folder, "--predict", "-o", "out"});
  EXPECT_THAT(page(), testing::AllOf(HasSubstr(">a-net<"), HasSubstr(">measured<")));
  EXPECT_THAT(litebed({"run", folder, "--resume", "-o", "out/predicted"}).err,
              HasSubstr("holds predictions"));
  EXPECT_THAT(litebed({"predict", folder, "--against", "out", "-o", "out", "--force"}).err,
              HasSubstr("would replace"));
  const Json error = ask({"predict", folder, "--against", "out"})["runs"][0]["figures"];
  // A line's caches see each other's misses, which are far from independent.
  EXPECT_GT(error["error.dependence"], 1.05);
  EXPECT_NEAR(error["error.single_cache"], 1, 0.01);
  EXPECT_NEAR(error["error.total"],
              error["error.dependence"].get<double>() * error["error.single_cache"].get<double>() *
                  error["error.propagation"].get<double>(),
              1e-9);
  EXPECT_EQ(ask({"similarity", "out/runs/001", "out/runs/001"})["cache_similarity"], 1);

  const Call refused = litebed({"predict", job(torus_job()), "-o", "none"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(refused.out, "");
  EXPECT_FALSE(std::filesystem::exists(path("none")));
}

}  // namespace
}  // namespace litebed::test
