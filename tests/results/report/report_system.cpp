// What a results folder is to a browser and to the user's own tools.
#include <unistd.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

constexpr const char* kMarkup = R"(=<img src=x onerror="document.title='taken'"></svg>,&)";

class HtmlReport : public Sandbox {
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

TEST_F(HtmlReport, TheReportDrawsAnOutageInThroughputAndOnTheLinks) {
  NEEDS_PROGRAM("chromium");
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

TEST_F(HtmlReport, TheReportFitsSortsAndKeepsTextAsTextInABrowser) {
  NEEDS_PROGRAM("chromium");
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

TEST_F(HtmlReport, EveryTableLoadsInPandasAndTheIntervalsAreThoseOfTheRuns) {
  ask({"run", sweep(), "-o", "out"});
  EXPECT_EQ(shell({LITEBED_PYTHON, "-c", R"(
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

TEST_F(HtmlReport, AReportComparesFoldersAndOverwritesOnlyReports) {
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

TEST_F(HtmlReport, ManyLinesAreSplitIntoPanelsAndTheUserCanChooseTheAxes) {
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

TEST_F(HtmlReport, AnOutageShowsInTheTimelineAndTheTable) {
  ask({"run", job(line_job(3, R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 2}]}],
    "content": {"objects": 20, "popularity": "uniform", "origins": 0}, "requests": {"clients": [2], "rate": 10, "count": 1000},
    "events": [{"at": "30s", "router": 0, "state": "down"}, {"at": "60s", "router": 0, "state": "up"}]})")),
       "-o", "out"});
  EXPECT_THAT(page("out/plots/timeline-failed.svg"),
              testing::AllOf(HasSubstr(">router down<"), HasSubstr(">router up<")));
  EXPECT_THAT(page(), HasSubstr("Packets dropped"));
}

TEST_F(HtmlReport, ARunThatNoModelCoversIsNotCalledFailed) {
  ask({"run",
       job(torus_job(
           R"({"links": null, "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5, "policy": "$policy"}]}],
    "sweep": {"policy": ["lru", "arc"]}})")),
       "--predict", "-o", "out"});
  EXPECT_THAT(page(), testing::AllOf(HasSubstr(">2 runs."), HasSubstr("not predicted"),
                                     testing::Not(HasSubstr(">failed<"))));
}

TEST_F(HtmlReport, ARunThatHasNotSettledIsAWarning) {
  const Call call = litebed(
      {"run", job(torus_job(R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5000}]}],
    "content": {"objects": 5000}, "requests": {"warmup": 0, "count": 6000}})")),
       "-o", "out"});
  EXPECT_THAT(call.err, HasSubstr("still drifts"));
  EXPECT_THAT(page(), HasSubstr("has not settled"));
}

}  // namespace
}  // namespace litebed::test
