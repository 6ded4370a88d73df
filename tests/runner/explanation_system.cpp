#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class Explanation : public Sandbox {
 protected:
  /// Requests for the objects of `trace`, from router 0 to the origin at router 2.
  void run_line(const std::string& trace, std::string_view patch, Files files = {}) {
    files["t.csv"] = "time,object\n" + trace;
    const Json document =
        line_job(3, R"({"links": {"delay": "1ms"}, "content": {"origins": 2, "size": "1000B"},
      "requests": {"trace": "t.csv", "clients": [0], "timeout": "100ms"},
      "routers": [{"select": [1], "chain": [{"use": "cache", "capacity": 1}]}]})");
    ask({"run", job(patched(document, patch), files), "-o", "out", "--force"});
  }

  Json story(int request) { return ask({"explain", "out", "--request", std::to_string(request)}); }

  /// Each step as its time, router, event, and verdict or cause.
  Words told(int request) {
    const Json steps = story(request)["steps"];
    Words lines;
    for (const Json& step : steps) {
      const std::string detail =
          step["verdict"].is_null() ? step.value("cause", "") : step["verdict"].get<std::string>();
      lines.push_back(fmt::format("{:g} {} {}{}", step["time_ms"].get<double>(),
                                  step["router"].get<std::string>(), step["event"].get<std::string>(),
                                  detail.empty() ? "" : " " + detail));
    }
    return lines;
  }
};

TEST_F(Explanation, TellsOfAMissAHitAndWhatTheCacheKept) {
  run_line("0,x\n1,y\n2,y\n", "{}");
  EXPECT_THAT(told(0), ElementsAre("0 0 send", "0 0 link", "1 1 handler pass", "1 1 link", "2 2 origin",
                                   "2 2 link", "3 1 handler pass", "3 1 link", "4 0 complete"));
  const Json second = story(1);
  EXPECT_EQ(second["kept_at"], Json::array({"1"}));
  EXPECT_EQ(second["steps"][6]["evicted"], Json::array({"x"}));
  EXPECT_THAT(told(2), testing::Contains("2001 1 handler answer"));
  EXPECT_THAT(
      litebed({"explain", "out", "--run", "001", "--request", "1"}).out,
      testing::AllOf(HasSubstr("stores y; evicts x"), HasSubstr("Outcome: origin, from 2 after 4 ms")));
}

TEST_F(Explanation, TellsOfWaitsDropsAndRetries) {
  // A response takes 8 ms to transmit. The second waits for the first, and the third finds the queue full.
  run_line("0,x\n0.001,y\n0.002,z\n", R"({"routers": null,
    "links": {"overrides": [{"from": 2, "to": 1, "bandwidth": "1Mbps", "queue": {"packets": 1}}]}})");
  const Json wait = story(1)["steps"][4];
  EXPECT_EQ(wait["event"], "wait");
  EXPECT_EQ(wait["wait_ms"], 7);
  EXPECT_THAT(told(2), testing::IsSupersetOf({"4 2 drop queue_full", "102 0 retry", "114 0 complete"}));

  run_line("0,x\n", R"({"requests": {"retries": 1}, "routing": {"convergence": "1s"},
    "events": [{"at": "0s", "a": 1, "b": 2, "state": "down"}]})");
  EXPECT_THAT(told(0), testing::IsSupersetOf({"1 1 drop link_down", "101 1 drop link_down", "200 0 fail"}));
}

TEST_F(Explanation, FollowsWhatAPluginLogsHoldsAndSends) {
  run_line("0,x\n1,y\n",
           R"({"plugins": "plugins", "routers": [{"select": [1], "chain": [{"use": "plugin"}]}]})",
           {{"plugins/a.cpp", plugin_with(R"(if (packet.kind == litebed::PacketKind::request) {
              router.log("request " + std::to_string(packet.request_id()));
              litebed::Packet hello; hello.kind = litebed::PacketKind::control; hello.destination = 0;
              router.send(hello);
              router.resume(packet, litebed::Verdict::pass, std::chrono::milliseconds(5));
              return litebed::Verdict::hold; })")}});
  const Json steps = story(1)["steps"];
  EXPECT_EQ(steps[2]["log"], Json::array({"request 1"}));
  EXPECT_EQ(steps[2]["wait_ms"], 5);
  EXPECT_EQ(steps[3]["packet"], "control");
  EXPECT_THAT(told(1), testing::IsSupersetOf({"1001 1 send", "1006 1 resume pass", "1009 0 complete"}));
}

TEST_F(Explanation, AgreesWithTheRequestLogOfARunOnSeveralThreads) {
  ask({"run",
       job(torus_job(
           R"({"links": {"loss": "5%", "jitter": "1ms", "bandwidth": "1Mbps"}, "requests": {"log": true},
    "capture": [{"a": 0, "b": 1}], "content": {"service_rate": 900},
    "routers": [{"select": "all", "processing": "50us", "egress": "2Mbps",
                 "chain": [{"use": "cache", "capacity": 10, "aggregate": true}, {"use": "neighbor_search"}]}]})")),
       "-o", "out", "--threads", "3"});
  const Rows rows = parse_csv(io::read_file(path("out/runs/001/requests.csv")));
  for (std::size_t row = 0; row < rows.size(); row += 37) {
    const Json one = story(std::stoi(rows[row].at("request")));
    const Json& steps = one["steps"];
    EXPECT_EQ(one["outcome"], rows[row].at("outcome"));
    EXPECT_EQ(std::ranges::count(steps, "retry", [](const Json& step) { return step["event"]; }),
              std::stoi(rows[row].at("retries")));
    EXPECT_TRUE(
        std::ranges::is_sorted(steps, {}, [](const Json& step) { return step["time_ms"].get<double>(); }));
    if (one["retries"] != 0 || one["outcome"] == "failed") continue;
    // No time is unaccounted for.
    double spent = 0;
    bool has_copies = false;
    for (const Json& step : steps) {
      has_copies = has_copies || step["packet_number"] != 1;
      spent += step.value("wait_ms", 0.0) + step.value("transmit_ms", 0.0) + step.value("delay_ms", 0.0);
    }
    if (!has_copies) {
      EXPECT_NEAR(spent, std::stod(rows[row].at("latency_ms")), 1e-6) << one;
    }
  }
}

TEST_F(Explanation, RepeatsEveryBuiltInStrategyExactly) {
  const Json runs =
      ask({"run", Path(LITEBED_SOURCE) / "tests/golden/jobs/strategies.json", "-o", "out"})["runs"];
  for (const Json& run : runs)
    EXPECT_GT(ask({"explain", "out", "--run", run["id"], "--request", "500"})["steps"].size(), 1U)
        << run["vars"];
}

TEST_F(Explanation, RefusesARunThatItCannotRepeat) {
  const auto refusal_of = [&](const Words& more) {
    Words words{"explain", "out", "--request"};
    words.insert(words.end(), more.begin(), more.end());
    const Call call = litebed(words);
    EXPECT_EQ(call.status, 2);
    return call.err;
  };
  run_line("0,x\n", R"({"repeat": 2})");
  EXPECT_THAT(refusal_of({"0"}), HasSubstr("001 to 002"));
  EXPECT_THAT(refusal_of({"1", "--run", "2"}), HasSubstr("has 1 requests"));
  io::write_file(path("out/job/t.csv"), "time,object\n0,y\n");
  EXPECT_THAT(refusal_of({"0", "--run", "2"}), HasSubstr("\"t.csv\" has changed"));
  run_line("0,x\n", R"({"clock": "real"})");
  EXPECT_THAT(refusal_of({"0"}), HasSubstr("real clock"));
  run_line(
      "0,x\n", R"({"plugins": "plugins", "routers": [{"select": [1], "chain": [{"use": "plugin"}]}]})",
      {{"plugins/a.cpp", "#include <unistd.h>\n" + plugin_with(R"(router.count("process", getpid());)")}});
  EXPECT_THAT(refusal_of({"0"}), HasSubstr("counters.process was"));
}

}  // namespace
}  // namespace litebed::test
