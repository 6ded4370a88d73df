// Every command refuses an input that is too large, and stays within a memory limit while it does.
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Limits = Sandbox;

TEST_F(Limits, WhatIsPastOneIsRefusedWithinAMemoryCap) {
  shell({"sh", "-ec", R"sh(
    head -c 1000000 /dev/zero | tr '\0' '[' >deep.json
    { echo graph; yes '[ x' | head -n 100000; } >deep.gml
    head -c 140000000 /dev/zero | tr '\0' x | gzip -1 >line.gz
    { echo '<graphml>'; yes "$(printf '%0999d' 0)" | head -c 140000000; } | gzip -1 >large.gz
    { echo '{'; seq -f '"%g": 0,' 30000; echo '}'; } >wide.json
    mkdir many; tar -cf one.tar many; yes many | head -n 100001 | tar -czf many.tar.gz --no-recursion -T -
    truncate -s 65G huge; tar -Scf huge.tar huge; tar -Pcf device.tar --transform 's,.*,null,' /dev/null)sh"});
  const std::string values = Json(std::vector<int>(400, 1)).dump();
  const std::vector<std::pair<Words, const char*>> cases{
      {{"check", "deep.json"}, "more than 64 deep"},
      {{"topo", "deep.gml"}, "more than 64 deep"},
      {{"check", "wide.json"}, "more than 20000 keys"},
      {{"trace", "line.gz"}, "longer than 128 MiB"},
      {{"topo", "large.gz"}, "at most 128 MiB"},
      {{"check", "many.tar.gz"}, "more than 100000 entries"},
      {{"check", "huge.tar"}, "unpacks to more than"},
      {{"check", "device.tar"}, "a link or a device"},
      {{"check", job(line_job(20'000'000))}, "16777216"},
      {{"check", job(line_job(10'000'000))}, "memory"},
      {{"check", job(line_job(100'000, R"({"topology": {"generate": "clique"}})"))}, "the most is 100000000"},
      {{"check", job(torus_job(R"({"content": {"objects": 400000000}})"))}, R"("sampler": "ranges")"},
      {{"check", job(torus_job(R"({"seed": "$a", "requests": {"rate": "$b"}, "sweep": {"a": )" + values +
                               ", \"b\": " + values + "}}"))},
       "100000"}};
  for (const auto& [words, refusal] : cases) {
    const Call call =
        start({"prlimit", "--as=1000000000", "--fsize=100000000", LITEBED_PROGRAM, words[0], words[1]})
            .finish();
    EXPECT_EQ(call.status, 2) << words[1];
    EXPECT_THAT(call.err, HasSubstr(refusal));
  }
}

TEST_F(Limits, TimersAtTenThousandRoutersTakeLittleMemory) {
  const Json large =
      torus_job(R"({"topology": {"width": 100, "height": 100}, "links": {"loss": null}, "routing": null,
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5}, {"use": "$search"}]}],
    "requests": {"rate": 1, "warmup": 0, "count": 100, "timeout": null},
    "sweep": {"search": ["neighbor_search", "nearby_search", "coordinated"]}})");
  const Call call =
      start({"prlimit", "--as=1000000000", LITEBED_PROGRAM, "run", job(large), "--threads", "1"}).finish();
  EXPECT_EQ(call.status, 0) << call.err;
}

TEST_F(Limits, ALargeCatalogEitherRunsOrIsRefusedBeforehand) {
  const auto attempt = [this](int objects, int requests, const char* threads) {
    const Json large = {{"content", {{"objects", objects}}},
                        {"requests", {{"count", requests}}},
                        {"links", {{"delay", "1ms"}}}};
    return start({"prlimit", "--as=1000000000", LITEBED_PROGRAM, "run", job(torus_job(large.dump())), "-o",
                  "out", "--force", "--threads", threads})
        .finish();
  };
  const Call too_many = attempt(40'000'000, 1000, "1");
  EXPECT_EQ(too_many.status, 2);
  EXPECT_THAT(too_many.err, HasSubstr("content.objects"));
  EXPECT_EQ(attempt(20'000'000, 1000, "1").status, 0);
  const Call divided = attempt(8'000'000, 8'000'000, "2");
  EXPECT_EQ(divided.status, 1);
  EXPECT_THAT(divided.err, HasSubstr("of memory on 2 threads"));
}

}  // namespace
}  // namespace litebed::test
