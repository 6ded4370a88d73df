// Freezes what every built-in part computes. Each job in jobs/ is a sweep over a network with loss and
// failures, and expected/ has its results. With LITEBED_WRITE_GOLDEN=1 they are written anew.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/system/digest.hpp"
#include "io/system/machine.hpp"
#include "jobs/settings/job_folder.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

const Path kGoldenFolder = Path(LITEBED_SOURCE) / "tests/golden";

std::string short_digest(std::string_view text) { return io::Digest().add(text).hex().substr(0, 6); }

/// A digest for each column, so that a failure names the column, and a new column changes nothing.
Json digest_columns(const Rows& rows) {
  std::map<std::string, std::string> columns;
  for (const auto& row : rows) {
    for (const auto& [name, cell] : row) {
      if (name != "host") columns[name] += cell + "\n";
    }
  }
  Json digests = Json::object();
  for (const auto& [name, cells] : columns) digests[name] = short_digest(cells);
  return digests;
}

/// All of a run's results that do not depend on the machine.
Json frozen_part(const Result& result) {
  Json frozen = {{"emulated_seconds", result.run.at("timing").at("emulated_seconds")}};
  for (const char* key : {"metrics", "groups", "apps", "counters", "measured_counters", "figures", "drops"})
    frozen[key] = result.run.at(key);
  for (const auto& [name, text] : result.files) {
    if (name.ends_with(".csv")) frozen[name] = digest_columns(parse_csv(text));
    if (name.ends_with(".pcap")) frozen[name] = short_digest(text);
  }
  return frozen;
}

/// A line for each group of figures and each table, so that a diff is easy to read.
std::string as_golden_file(const Json& runs) {
  std::vector<std::string> entries;
  for (const auto& [name, run] : runs.items()) {
    std::vector<std::string> lines;
    for (const auto& [key, value] : run.items())
      lines.push_back(fmt::format("  {}: {}", Json(key).dump(), value.dump()));
    entries.push_back(fmt::format("{}: {{\n{}\n}}", Json(name).dump(), fmt::join(lines, ",\n")));
  }
  return fmt::format("{{\n{}\n}}\n", fmt::join(entries, ",\n"));
}

/// Later releases may add keys and columns, so only what is expected is compared.
void expect_contains(const Json& actual, const Json& expected, const std::string& place) {
  if (!expected.is_object()) {
    EXPECT_EQ(actual.dump(), expected.dump()) << place;
    return;
  }
  for (const auto& [key, value] : expected.items()) {
    const std::string inner = fmt::format("{} / {}", place, key);
    if (actual.contains(key)) {
      expect_contains(actual[key], value, inner);
    } else {
      ADD_FAILURE() << inner << " is missing";
    }
  }
}

class Golden : public Sandbox {
 protected:
  /// By the values of each run's variables.
  Json results_of_job(const std::string& name, const std::string& threads) {
    const Json summary = ask({"run", kGoldenFolder / "jobs" / name, "--threads", threads, "-o", threads});
    Json runs;
    for (const Json& run : summary["runs"]) {
      Words values;
      for (const Json& value : run["vars"]) values.push_back(value);
      runs[fmt::to_string(fmt::join(values, ", "))] =
          frozen_part(read_result(path(threads) / "runs" / run["id"].get<std::string>()));
    }
    return runs;
  }

  void expect_unchanged(const std::string& name) {
    const Path file = kGoldenFolder / "expected" / name;
    const Json actual = results_of_job(name, "1");
    if (!io::environment("LITEBED_WRITE_GOLDEN").empty()) io::write_file(file, as_golden_file(actual));
    const Json expected = Json::parse(io::read_file(file));
    EXPECT_EQ(actual.size(), expected.size()) << "a run has no expected results";
    expect_contains(actual, expected, "one thread");
    expect_contains(results_of_job(name, "3"), expected, "three threads");
  }
};

TEST_F(Golden, ReplacementPolicies) { expect_unchanged("replacement.json"); }
TEST_F(Golden, Downloads) { expect_unchanged("downloads.json"); }
TEST_F(Golden, Forwarding) { expect_unchanged("forwarding.json"); }
TEST_F(Golden, Belady) { expect_unchanged("belady.json"); }
TEST_F(Golden, AdmissionPolicies) { expect_unchanged("admission.json"); }
TEST_F(Golden, Strategies) { expect_unchanged("strategies.json"); }
TEST_F(Golden, MobilitySchemes) { expect_unchanged("mobility.json"); }
TEST_F(Golden, GreedyRouting) { expect_unchanged("greedy.json"); }
TEST_F(Golden, QueuesAndFlows) { expect_unchanged("queues.json"); }
TEST_F(Golden, WorkloadsAndRouting) { expect_unchanged("workloads.json"); }

/// Adds the names of the parts that a value uses. A variable's value may be a bare name.
void collect_part_names(const Json& value, std::set<std::string>& names) {
  if (value.is_string()) names.insert(value.get<std::string>());
  if (value.contains("probability")) names.insert("probability");
  if (!value.is_structured()) return;
  for (const Json& inner : value) collect_part_names(inner, names);
}

TEST_F(Golden, EveryBuiltInPartIsInAGoldenJob) {
  // Real programs need the real clock, whose results do not repeat.
  std::set<std::string> used{"exec"};
  for (const Path& file : jobs::visible_files(kGoldenFolder / "jobs"))
    collect_part_names(Json::parse(io::read_file(kGoldenFolder / "jobs" / file), nullptr, true, true), used);
  const Json parts = ask({"handlers"});
  EXPECT_GT(parts.size(), 50U);
  for (const Json& part : parts) EXPECT_TRUE(used.contains(part["name"])) << part["name"];
}

}  // namespace
}  // namespace litebed::test
