#include <litebed/application.hpp>
#include <litebed/handler.hpp>

#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;
using testing::Contains;

/// Logs its start, its timer and its links' changes. It sets a route, or holds requests, if its keys say so.
class ChangeWitness final : public Handler {
 public:
  explicit ChangeWitness(const Params& params)
      : to_(params.find<RouterName>("to")),
        via_(params.find<RouterName>("via")),
        holds_(params.choice("holds", {"no", "for_ever", "briefly"})) {}

  void on_start(Router& router) override {
    router.log("start");
    router.set_timer(2s);
    if (to_) router.set_route(to_->id, via_.value().id);
  }
  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind != PacketKind::request || holds_ == "no" || router.now() > 1s) return Verdict::pass;
    if (holds_ == "briefly") router.resume(packet, Verdict::answer, 1s);
    return Verdict::hold;
  }
  void on_timer(std::uint64_t /*tag*/, Router& router) override { router.log("timer"); }
  void on_link_change(RouterId neighbor, bool up, Router& router) override {
    router.log(router.network().vid(neighbor) + (up ? " up" : " down"));
  }
  void report(Report& report, Router& /*router*/) override { report.add("witnesses", 1); }

 private:
  std::optional<RouterName> to_;
  std::optional<RouterName> via_;
  std::string holds_;
};
LITEBED_HANDLER(ChangeWitness, "witness")

class HandlerKeeper final : public Application {
  void on_start(Router& router) override { router.find<ObjectStore>(); }
};
LITEBED_APPLICATION(HandlerKeeper, "keeper")

/// Each line of the witnesses, as "second router: text; ".
std::string testimony(const Result& result) {
  std::istringstream lines(result.log());
  std::string all;
  for (std::string time, router, part, text; lines >> time >> router >> part && std::getline(lines, text);) {
    if (part == "witness:")
      all.append(time.substr(0, 1)).append(" ").append(router).append(":").append(text).append("; ");
  }
  return all;
}

TEST(LinkChanges, AreToldToTheSenderOnceAndOnlyWhenTheStateChanges) {
  const Result result = run(line_job(
      3, R"({"duration": "9s", "routers": [{"select": [1], "chain": [{"use": "witness"}]}], "events": [
    {"at": "1s", "a": 0, "b": 1, "delay": "1ms"}, {"at": "3s", "from": 0, "to": 1, "state": "down"},
    {"at": "4s", "a": 1, "b": 2, "state": "down"}, {"at": "5s", "router": 1, "state": "down"},
    {"at": "6s", "router": 1, "state": "up"}, {"at": "7s", "a": 1, "b": 2, "state": "up"}]})"));
  EXPECT_EQ(testimony(result), "0 1: start; 2 1: timer; 4 1: 2 down; 5 1: 0 down; 6 1: 0 up; 7 1: 2 up; ");
}

TEST(OwnRoutes, AreTheOnlyOnesUnderNoneAndOverrideTheComputedOnesOtherwise) {
  Json job = job_on_links("a-b b-o a-c c-d d-o", "[]");
  const auto hops = [&] { return run_with_trace(job, "0,a,x\n").run["metrics"]["mean_hops"]; };
  job["routers"] =
      Json::parse(R"([{"select": ["a"], "chain": [{"use": "witness", "to": "o", "via": "c"}]}])");
  EXPECT_EQ(hops(), 3);
  job["routing"]["use"] = "none";
  EXPECT_TRUE(hops().is_null());
  EXPECT_THAT(run_with_trace(job, "0,a,x\n").notices(), Contains(HasSubstr("4 packets found no route")));
  job["routers"].push_back(
      Json::parse(R"({"select": ["c"], "chain": [{"use": "witness", "to": "o", "via": "d"}]})"));
  EXPECT_EQ(hops(), 3);
  EXPECT_EQ(run_with_trace(job, "0,a,x\n").metric("path_stretch"), 1.5);
  job["routers"][1]["chain"][0]["via"] = "o";
  EXPECT_THAT(thrown_by([&] { hops(); }), HasSubstr("router o is no neighbor"));
}

TEST(OwnRoutes, ThatLoopDropARequestBeforeItReturnsAndOtherPacketsSoon) {
  Json job = patched(job_on_links("a-b b-c c-o", "[]"), R"({"requests": {"retries": 0},
    "routers": [{"select": ["b"], "chain": [{"use": "witness", "to": "o", "via": "a"}]}]})");
  const Result request = run_with_trace(job, "0,b,x\n");
  EXPECT_EQ(request.metric("packet_hops"), 1);
  EXPECT_EQ(request.drops("hop_limit"), 1);
  job["apps"] = Json::parse(R"([{"use": "ping", "at": "b", "to": "o", "count": 1}])");
  EXPECT_EQ(run_with_trace(job, "0,b,x\n").metric("packet_hops"), 1 + 64 + 2 * 4);
}

TEST(Restart, EmptiesACacheThatMerelyComingUpKeeps) {
  for (const auto& [state, hits] : {std::pair("up", 2), {"restart", 1}}) {
    Json job = patched(
        job_on_links("a-o", R"([{"use": "cache", "capacity": 5}, {"use": "nearest_replica"}])"),
        R"({"events": [{"at": "2s", "router": "all", "state": "down"}, {"at": "3s", "router": "all"}]})");
    job["events"][1]["state"] = state;
    EXPECT_EQ(run_with_trace(job, "0,a,x\n1,a,x\n4,a,x\n", 3).metric("hits"), hits) << state;
  }
}

TEST(Restart, EndsTheTimersAndHeldPacketsOfTheOldHandlers) {
  for (const char* holds : {"for_ever", "briefly"}) {
    Json job =
        patched(job_on_links("a-o", "[]"), R"({"routers": [{"select": ["o"], "chain": [{"use": "witness"}]}],
      "requests": {"timeout": "4s"}, "events": [{"at": "1s", "router": "o", "state": "restart"}]})");
    job["routers"][0]["chain"][0]["holds"] = holds;
    const Result result = run_with_trace(job, "0,a,x\n");
    EXPECT_EQ(testimony(result), "0 o: start; 1 o: start; 3 o: timer; ") << holds;
    EXPECT_EQ(result.drops("router_down"), 1) << holds;
    EXPECT_EQ(result.metric("mean_latency_ms"), 4002) << holds;
    EXPECT_EQ(result.figure("witnesses"), 1) << holds;
    EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("since the router's last restart"))) << holds;
  }
}

TEST(Restart, FailsTheRunWhereAnApplicationMayHaveKeptAHandler) {
  const Json job = patched(
      job_on_links("a-o", R"([{"use": "cache", "capacity": 5}])"),
      R"({"apps": [{"use": "keeper", "at": "a"}], "events": [{"at": "1s", "router": "a", "state": "restart"}]})");
  EXPECT_THAT(thrown_by([&] { run_with_trace(job, "0,a,x\n2,a,x\n"); }),
              HasSubstr("router a cannot restart"));
}

TEST(Restart, OfFinGivesAWarningAndNoWarningCountsARouterTwice) {
  const Result result = run(torus_job(
      R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5}, {"use": "fin"}]}],
    "events": [{"at": "400ms", "router": 3, "state": "restart"}, {"at": "800ms", "router": 3, "state": "restart"}]})"));
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("at router 3: fin bargains only once")));
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("and 15 more: requests were measured while fin")));
}

}  // namespace
}  // namespace litebed::test
