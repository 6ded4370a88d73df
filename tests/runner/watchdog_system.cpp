// Plugins that would never end, or take all memory.
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Runaway = Sandbox;

constexpr const char* kSpin = "for (volatile int spin = 0;;) spin = 1;";

TEST_F(Runaway, AHandlerThatStopsTheClockFailsTheRunByName) {
  const std::string resend = "router.send(packet); return litebed::Verdict::drop;";
  for (const std::string& body : {std::string(kSpin), resend}) {
    const std::string folder = job(plugin_job(R"({"handler_timeout": "300ms", "links": {"delay": "1ms"}})"),
                                   {{"plugins/a.cpp", plugin_with(body)}});
    for (const Words& where : {Words{"--threads", "1"}, Words{"--threads", "2"}, Words{"--clock", "real"},
                               Words{"--agents", "2"}}) {
      const Call call = litebed({"run", folder, where[0], where[1]});
      EXPECT_EQ(call.status, 1) << where[0];
      EXPECT_THAT(call.err, HasSubstr("handler \"plugin\" at router 1 has kept the clock at 1 ms"))
          << where[0];
    }
  }
}

TEST_F(Runaway, WaitingForTheRealClockIsNoStandstill) {
  const Json run = ask(
      {"run", job(Json::parse(R"({"topology": {"generate": "line", "routers": 2}, "handler_timeout": "500ms",
    "apps": [{"use": "ping", "at": 0, "to": 1, "count": 2, "interval": "1500ms"}]})"))})["runs"][0];
  EXPECT_EQ(run["apps"]["ping"]["received"], 2);
}

TEST_F(Runaway, WithoutATimeoutAWarningComesWhileItHangs) {
  const std::string folder = job(plugin_job(), {{"plugins/a.cpp", plugin_with(kSpin)}});
  const Running running = start({"sh", "-c", R"(exec "$0" run "$1" 2>&1)", LITEBED_PROGRAM, folder});
  EXPECT_TRUE(eventually([&] { return running.out().find("set handler_timeout") != std::string::npos; }));
  EXPECT_THAT(running.out(), HasSubstr("warning: run 001: handler \"plugin\" at router 1"));
}

TEST_F(Runaway, APluginsPeriodOfANanosecondIsNamedWhileItRuns) {
  const std::string source = R"(#include <litebed/handler.hpp>
    struct Ticker : litebed::Handler {
      void on_start(litebed::Router& router) override { on_timer(0, router); }
      void on_timer(std::uint64_t, litebed::Router& router) override { router.set_timer(litebed::Time(1)); }
      litebed::Verdict on_packet(litebed::Packet&, litebed::Router&) override { return litebed::Verdict::pass; }
    };
    LITEBED_HANDLER(Ticker, "plugin"))";
  const Running running =
      start({"sh", "-c", R"(exec "$0" run "$1" 2>&1)", LITEBED_PROGRAM,
             job(plugin_job(R"({"duration": "1h", "apps": null})"), {{"plugins/a.cpp", source}})});
  EXPECT_TRUE(eventually([&] {
    return running.out().find("\"plugin\" at router 1 keeps setting timers") != std::string::npos;
  }));
}

TEST_F(Runaway, AFloodOfPacketsIsStoppedByNameBeforeMemoryRunsOut) {
  const std::string folder = job(
      plugin_job(),
      {{"plugins/a.cpp",
        plugin_with("packet.payload.resize(packet.size.count); router.send(packet); router.send(packet);")}});
  ask({"check", folder});
  const Call call = start({"prlimit", "--as=1000000000", LITEBED_PROGRAM, "run", folder}).finish();
  EXPECT_EQ(call.status, 1);
  EXPECT_THAT(call.err, HasSubstr("handler \"plugin\" at router 1 failed: the packets and timers under way"));
}

}  // namespace
}  // namespace litebed::test
