// What a results folder is to a browser and to the user's own tools.
#include <unistd.h>

#include "support/browser.hpp"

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
    return Browser(path(), "file://" + path(page).string(), width).evaluate("(() => {" + script + "})()");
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
  ask({"run", job(torus_job(R"({"links": {"delay": "9ms"}})")), "-o", "second"});
  ask({"report", "first", "second"});
  EXPECT_THAT(page("comparison-plots/hit-ratio.svg"),
              testing::AllOf(HasSubstr(">first<"), HasSubstr(">second<")));
  EXPECT_THAT(page("comparison.html"), HasSubstr("second is kept apart from first: links.delay was"));
  EXPECT_EQ(litebed({"report", "first", "-o", "second/runs.csv"}).status, 2);
  EXPECT_EQ(litebed({"report", folder}).status, 2);
  io::write_file(path("first/summary.json"), R"({"format": 2})");
  EXPECT_THAT(litebed({"report", "first"}).err, HasSubstr("later litebed"));
}

TEST_F(HtmlReport, TheLinesAreTheStrategiesAndPanelsShareTheirAxes) {
  NEEDS_PROGRAM("chromium");
  ask({"run",
       job(torus_job(
           R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "$size", "policy": "$policy"}]}],
    "topology": "$map", "links": {"loss": "1%"}, "content": {"popularity": {"zipf": "$alpha"}}, "repeat": 2,
    "events": [{"at": "1s", "link": {"random": 1}, "state": "down"}, {"at": "1.1s", "link": {"random": 1}, "state": "up"}],
    "sweep": {"map": {"A": {"generate": "ring", "routers": 4}, "B": {"generate": "ring", "routers": 6}, "C": {"generate": "line", "routers": 4}},
              "size": [1, 2, 8], "alpha": [0.5, 1.5], "policy": ["lru", "fifo"]}})")),
       "-o", "out"});
  const Json seen = in_browser("out/report.html", 1400, R"(
    const texts = (plot, selector) => [...plot.querySelectorAll("text" + selector)];
    const panels = name => [1, 2, 3, 4, 5, 6].map(number => document.querySelector(`[title="${name}-${number}.svg"]`));
    const distinct = (name, selector) =>
      [...new Set(panels(name).map(plot => texts(plot, selector).map(text => text.textContent).filter(text => !/^(map|A line)/.test(text)).join()))];
    const boxes = plot => texts(plot, "[paint-order]").map(text => text.getBoundingClientRect());
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    const hides = plot => { const labels = boxes(plot);
      const data = [...plot.querySelectorAll('[stroke-width="1.7"]')].map(line => line.getBoundingClientRect());
      return labels.some(label => [...labels, ...data].some(other => overlap(label, other))); };
    return {axes: ["hit-ratio", "latency-distribution", "timeline-throughput"].map(name => distinct(name, '[text-anchor="end"]').length),
            legends: ["hit-ratio", "latency-distribution", "timeline-hit-ratio"].flatMap(name => distinct(name, '[text-anchor="start"]')),
            labels: boxes(panels("timeline-hit-ratio")[0]).length, hides: panels("timeline-hit-ratio").some(hides)};)");
  EXPECT_EQ(seen["axes"], Json::array({1, 1, 1}));
  EXPECT_THAT(seen["legends"].get<Words>(), ElementsAre("lru,fifo", "lru,fifo", "lru,fifo"));
  EXPECT_GE(seen["labels"], 3);
  EXPECT_EQ(seen["hides"], false);
  EXPECT_THAT(page("out/plots/latency-distribution-6.svg"),
              testing::AllOf(HasSubstr("map C, alpha 1.5, size 8"), HasSubstr("log scale")));
  EXPECT_THAT(page(), HasSubstr("--where size=VALUE chooses another"));

  ask({"report", "out", "--series", "map", "--x", "alpha", "--where", "size=2", "--where", "policy=fifo"});
  EXPECT_THAT(page("out/plots/hit-ratio.svg"),
              testing::AllOf(HasSubstr(">C<"), HasSubstr("Hit ratio by alpha")));
  EXPECT_FALSE(std::filesystem::exists(path("out/plots/hit-ratio-1.svg")));
  EXPECT_THAT(page(), HasSubstr(">12 runs."));
  EXPECT_THAT(litebed({"report", "out", "--series", "policy", "--x", "size", "--metric", "p99_latency_ms",
                       "--where", "map=A,C"})
                  .err,
              HasSubstr("only the runs with map=A,C"));
  EXPECT_THAT(page("out/plots/p99-latency-ms-4.svg"), HasSubstr("map C, alpha 1.5"));
  for (const auto& [option, value, words] : {std::tuple{"--x", "policy", "no variable"},
                                             {"--metric", "hit_rate", "hit_ratio"},
                                             {"--series", "polcy", "the nearest is \"policy\""},
                                             {"--where", "size=3", "it has 1, 2, 8"}})
    EXPECT_THAT(litebed({"report", "out", option, value}).err, HasSubstr(words));
}

TEST_F(HtmlReport, WhatDoesNotFitIsSaidToBeLeftOut) {
  Json document =
      torus_job(R"({"requests": {"count": 20, "rate": "$rate"}, "links": {"delay": "{{ms}}ms"}})");
  for (int value = 1; value <= 17; ++value) document["sweep"]["rate"].push_back(value);
  document["sweep"]["ms"] = {1, 2};
  ask({"run", job(document), "-o", "out"});
  EXPECT_THAT(litebed({"report", "out", "--series", "rate"}).err,
              HasSubstr("the first 16 of 17 values of rate"));
  EXPECT_THAT(litebed({"report", "out", "--series", "ms", "--x", "ms"}).err, HasSubstr("both name"));
}

TEST_F(HtmlReport, RoutersAppearByTheirLabels) {
  ask({"run",
       job(Json::parse(
               R"({"clock": "virtual", "topology": {"file": "map.gml"}, "links": {"delay": "1ms"}, "timeline": {"links": true},
    "content": {"objects": 5, "popularity": "uniform", "origins": 7}, "requests": {"clients": [8], "rate": 9, "count": 20, "log": true}})"),
           {{"map.gml",
             R"(graph [ node [ id 7 label "Oslo" ] node [ id 8 label "Bergen" ] edge [ source 7 target 8 ] ])"}}),
       "-o", "out"});
  EXPECT_THAT(page("out/plots/topology-1-link-load.svg"), HasSubstr(">Bergen<"));
  EXPECT_THAT(page("out/plots/links-1-load.svg"), HasSubstr(">Oslo to Bergen<"));
  for (const auto& [table, column] : {std::pair{"routers", "label"},
                                      {"links", "from_label"},
                                      {"link_timeline", "from_label"},
                                      {"objects", "origin_label"},
                                      {"requests", "served_by_label"}})
    EXPECT_EQ(parse_csv(io::read_file(path("out/runs/001") / (table + std::string(".csv")))).at(0).at(column),
              "Oslo")
        << table;
}

TEST_F(HtmlReport, APredictionsTablesHaveTheLabelsToo) {
  ask({"predict",
       job(Json::parse(R"({"clock": "virtual", "topology": {"file": "map.gml"},
    "routers": [{"select": [8], "chain": [{"use": "cache", "capacity": 2}]}],
    "content": {"objects": 5, "popularity": "uniform", "origins": 7}, "requests": {"clients": [8], "rate": 9, "count": 20}})"),
           {{"map.gml",
             R"(graph [ node [ id 7 label "Oslo" ] node [ id 8 label "Bergen" ] edge [ source 7 target 8 ] ])"}}),
       "--model", "markov", "-o", "out"});
  const auto first_row = [&](const char* table) {
    return parse_csv(io::read_file(path("out/runs/001") / table)).at(0);
  };
  EXPECT_EQ(first_row("routers.csv").at("label"), "Oslo");
  EXPECT_EQ(first_row("links.csv").at("to_label"), "Bergen");
  EXPECT_EQ(first_row("objects.csv").at("origin_label"), "Oslo");
  EXPECT_EQ(first_row("router_objects.csv").at("label"), "Bergen");
}

TEST_F(HtmlReport, ARunOfRealProgramsShowsWhatTheyPrinted) {
  const Call call = litebed(
      {"run",
       job(line_job(
           2,
           R"({"clock": "real", "apps": [{"use": "exec", "at": 0, "command": ["printf", "<%s>\n", "b"]}]})")),
       "-o", "out"});
  if (call.status != 0) GTEST_SKIP() << call.err;
  EXPECT_THAT(page(), testing::AllOf(HasSubstr(": &lt;b&gt;"),
                                     testing::Not(HasSubstr("exec.programs</figcaption>"))));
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
