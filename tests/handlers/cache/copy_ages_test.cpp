#include <litebed/handler.hpp>

#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

/// Answers every request, and knows nothing of its copies' age.
class AgelessStore final : public Handler {
  Verdict on_packet(Packet& packet, Router& /*router*/) override {
    return packet.kind == PacketKind::request ? Verdict::answer : Verdict::pass;
  }
};
LITEBED_HANDLER(AgelessStore, "ageless")

std::string servers_of(const Json& job, const std::string& rows) {
  std::string servers;
  const Result result = run(patched(job, R"({"content": {"freshness": "10s"}, "requests": {"log": true}})"),
                            {{"t.csv", "time,client,object\n" + rows}});
  for (const auto& row : result.table("requests.csv")) servers += row.at("served_by");
  return servers;
}

TEST(Freshness, CountsFromTheOriginAndNotFromTheLastCache) {
  EXPECT_EQ(servers_of(job_on_links("a-b b-o", R"([{"use": "cache", "capacity": 1}])"),
                       "0,b,x\n9,a,x\n9.9,a,x\n10.1,a,x\n20,a,x\n"),
            "obaoa");
}

TEST(Freshness, AnExpiredCopyIsRenewedEvenInACacheThatAdmitsNothing) {
  Json job = job_on_links("a-o", "[]");
  job["routers"] = Json::parse(
      R"([{"select": ["a"], "chain": [{"use": "cache", "capacity": 1, "policy": "static", "initial": ["x"]}]}])");
  EXPECT_EQ(servers_of(job, "0,a,x\n11,a,x\n12,a,x\n"), "aoa");
}

TEST(Freshness, AnOracleLeadsNoRequestToAnExpiredCopy) {
  const Json job = patched(
      job_on_links("a-b a-c c-o b-o",
                   R"([{"use": "cache", "capacity": 1, "admit": "requester"}, {"use": "nearest_replica"}])"),
      R"({"content": {"freshness": "10s"}})");
  EXPECT_EQ(run_with_trace(job, "0,c,x\n5,a,x\n").metric("hits"), 1);
  EXPECT_EQ(counter(run_with_trace(job, "0,c,x\n15,a,x\n"), "nearest_replica.gone"), 0);
}

TEST(Updates, MakeAsManyHitsStaleAsAPoissonProcessWould) {
  // A hit's age is uniform over the freshness T, so 1 - (1 - exp(-rT)) / rT of the hits are stale.
  for (const double rate : {0.05, 0.5}) {
    Json job = line_job(3, R"({"routers": [{"select": [0, 1], "chain": [{"use": "cache", "capacity": 5}]}],
      "content": {"objects": 5, "popularity": "uniform", "origins": [2], "freshness": "4s"},
      "requests": {"clients": [0, 1], "rate": 2.5, "count": 60000}})");
    job["content"]["update_rate"] = rate;
    const Result result = run(job);
    EXPECT_NEAR(result.metric("hit_ratio"), 0.8, 0.005);
    EXPECT_NEAR(result.metric("stale_hits") / result.metric("hits"),
                1 - (1 - std::exp(-4 * rate)) / (4 * rate), 0.01);
  }
}

TEST(Freshness, AHandlerThatAnswersWithoutTheCopysAgeGetsAWarning) {
  const Json job = job_on_links("a-o", R"([{"use": "ageless"}])");
  EXPECT_THAT(run_with_trace(job, "0,a,x\n").warnings(), testing::IsEmpty());
  EXPECT_THAT(run_with_trace(patched(job, R"({"content": {"update_rate": 1}})"), "0,a,x\n").warnings(),
              ElementsAre(HasSubstr("\"ageless\" answers without setting")));
}

}  // namespace
}  // namespace litebed::test
