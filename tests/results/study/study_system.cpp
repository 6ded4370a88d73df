// `litebed table`, over one folder and over several.
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class StudyTable : public Sandbox {
 protected:
  Json run_study(const char* folder, std::string_view patch = "{}", const Files& files = {}) {
    const Json document = torus_job(R"({"repeat": 3, "requests": {"warmup": 300, "count": 300},
      "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "$size", "policy": "$policy"}]}],
      "sweep": {"size": [20, 5], "policy": ["lru", "fifo"]}})");
    return ask({"run", job(patched(document, patch), files), "-o", folder});
  }
};

TEST_F(StudyTable, HasThePointsMeansAndDifferencesPairedBySeed) {
  const Json summary = run_study("out");
  const Json means = ask({"table", "out", "--metric", "mean_hops"})["cells"];
  ASSERT_EQ(means.size(), 4U);
  Json expected = summary["points"][1]["metrics"]["mean_hops"];
  expected.update({{"row", 20}, {"column", "fifo"}});
  EXPECT_EQ(nlohmann::json(means[3]), nlohmann::json(expected));

  std::vector<double> gaps;
  for (std::size_t seed = 0; seed < 3; ++seed) {
    gaps.push_back(summary["runs"][3 + seed]["metrics"]["hit_ratio"].get<double>() -
                   summary["runs"][seed]["metrics"]["hit_ratio"].get<double>());
  }
  const double mean = (gaps[0] + gaps[1] + gaps[2]) / 3;
  const double deviation = std::hypot(gaps[0] - mean, gaps[1] - mean, gaps[2] - mean) / std::sqrt(2);
  const Json cell =
      ask({"table", "out", "--where", "size=20.0", "--columns", "policy", "--baseline", "lru"})["cells"][1];
  EXPECT_NEAR(cell["mean"].get<double>(), mean, 1e-12);
  EXPECT_NEAR(cell["ci95"].get<double>(), 4.302653 * deviation / std::sqrt(3), 1e-6);
}

TEST_F(StudyTable, JoinsCurvesAndPoolsEachSeedOnce) {
  run_study("whole", R"({"repeat": 5, "sweep": {"size": [5, 10, 20]}})");
  run_study("a");
  run_study("b", R"({"name": "b", "seed": 3})");
  run_study("c", R"({"repeat": 5, "sweep": {"size": [10]}})");
  const Json joined = ask({"table", "a", "b", "c"});
  EXPECT_EQ(joined["cells"], ask({"table", "whole"})["cells"]);
  EXPECT_THAT(joined["notices"].get<Words>(),
              ElementsAre(HasSubstr("a + b + c are one study"), HasSubstr("means: 4")));
  ask({"report", "a", "b", "c"});
  for (const std::string plot : {"hit-ratio.svg", "latency-distribution.svg", "timeline-hit-ratio.svg"})
    EXPECT_EQ(io::read_file(path("comparison-plots") / plot), io::read_file(path("whole/plots") / plot))
        << plot;
}

TEST_F(StudyTable, NeverPoolsOtherSettingsFilesOrMeanings) {
  const char* with_file =
      R"({"topology": {"generate": null, "width": null, "height": null, "file": "m.txt", "format": "edge_list"},
                              "content": {"origins": "a"}, "sweep": {"policy": {"mine": "lru"}}})";
  run_study("a", with_file, {{"m.txt", "a b\n"}});
  run_study("file", with_file, {{"m.txt", "a b\nb c\n"}});
  run_study("meaning",
            patched(Json::parse(with_file), R"({"sweep": {"policy": {"mine": "fifo"}}})")
                .patch(Json::parse(R"([{"op": "add", "path": "/seed", "value": 2}])"))
                .dump(),
            {{"m.txt", "a b\n"}});
  for (const auto& [other, words] :
       {std::pair{"file", "m.txt\\\" has changed"}, {"meaning", "of policy has another meaning"}}) {
    const Json table = ask({"table", "a", other, "--baseline", "a"});
    EXPECT_EQ(table["columns"], Json::array({"folder"}));
    EXPECT_THAT(table["notices"].dump(), HasSubstr(words));
  }
  const Json shifted = ask({"table", "a", "meaning", "--baseline", "a"});
  EXPECT_EQ(shifted["cells"][1]["runs"], 2);
  EXPECT_THAT(shifted["warnings"].dump(), HasSubstr("whose seed the baseline lacks are left out: 2"));
}

TEST_F(StudyTable, RefusesWhatWouldMixOrMeansNothing) {
  run_study("out", R"({"repeat": 1, "links": {"delay": "$delay"}, "sweep": {"delay": ["1ms", "2ms"]}})");
  for (const auto& [words, cause] : std::vector<std::pair<Words, const char*>>{
           {{"--rows", "size", "--columns", "policy"}, "--where delay=1ms"},
           {{"--rows", "size", "--columns", "size"}, "twice"},
           {{"--rows", "szie"}, "the nearest is \"size\""},
           {{"--baseline", "arc"}, "it has lru, fifo"},
           {{"--columns", "size,policy", "--baseline", "lru"}, "exactly one"},
           {{"--where", "size"}, "VARIABLE=VALUE"},
           {{"--metric", "hitratio"}, "the nearest is \"hit_ratio\""},
           {{"--format", "tex"}, "the nearest is"}}) {
    Words command{"table", "out"};
    command.insert(command.end(), words.begin(), words.end());
    const Call call = litebed(command);
    EXPECT_EQ(call.status, 2);
    EXPECT_THAT(call.err, HasSubstr(cause));
  }
  const Json cells = ask({"table", "out", "--rows", "delay,size", "--where", "delay=0.002s"})["cells"];
  EXPECT_EQ(cells[0]["row"], Json::array({"2ms", 5}));
  EXPECT_EQ(cells[0]["ci95"], nullptr);
}

constexpr const char* kOddNames = R"({"sweep": {"size": {"[5]": 5, "*a--b": 20},
  "policy": {"=S3_FIFO & 50% <x|y> #1 $ {~^} \\input": "fifo", "α \"Zürich\", 中": "lru"}}})";

TEST_F(StudyTable, KeepsNamesAsTextInMarkdownAndCsv) {
  run_study("out", kOddNames);
  EXPECT_THAT(litebed({"table", "out", "--columns", "policy", "--format", "markdown"}).out,
              testing::AllOf(HasSubstr(R"(\<x\|y\>)"), HasSubstr(R"(| \*a--b |)"), HasSubstr("-: |")));
  io::write_file(path("table.csv"), litebed({"table", "out", "--columns", "policy", "--format", "csv"}).out);
  EXPECT_EQ(shell({LITEBED_PYTHON, "-c",
                   "import pandas; t = pandas.read_csv('table.csv'); print(t.shape, t.columns[1][:4], "
                   "t.dtypes.iloc[4])"}),
            "(2, 5) '=S3 float64\n");
}

TEST_F(StudyTable, CompilesWithPdflatex) {
  NEEDS_PROGRAM("pdflatex");
  run_study("out", kOddNames);
  const Call table = litebed({"table", "out", "--columns", "policy", "--format", "latex"});
  EXPECT_THAT(table.out,
              testing::AllOf(HasSubstr(R"(S3\_FIFO \& 50\%)"), HasSubstr("U+4E2D"), HasSubstr("\\pm")));
  EXPECT_THAT(table.err, HasSubstr("no glyph for 中"));
  Json letters = Json::parse(R"({"sweep": {"size": [5], "policy": {}}, "repeat": 1})");
  std::string all = "αβγδεηθλμπρστωΔ≤≥∞–—";
  for (unsigned code = 0xa0; code < 0x180; ++code)
    all += {static_cast<char>(0xc0 | code >> 6), static_cast<char>(0x80 | (code & 0x3f))};
  for (char letter = ' '; letter < 0x7f; ++letter) all += letter;
  letters["sweep"]["policy"] = {{all, "lru"}, {"plain", "fifo"}};
  run_study("letters", letters.dump());
  io::write_file(path("paper.tex"), "\\documentclass{article}\\begin{document}\n" + table.out +
                                        litebed({"table", "letters", "--format", "latex"}).out +
                                        "\\end{document}\n");
  const Call latex = start({"TEXMFVAR=" + path("tex").string(), "pdflatex", "-halt-on-error",
                            "-interaction=nonstopmode", "paper.tex"})
                         .finish();
  EXPECT_EQ(latex.status, 0) << latex.out;
}

}  // namespace
}  // namespace litebed::test
