#pragma once

#include <litebed/random.hpp>

#include "support/property.hpp"

namespace litebed::test {

/// `count` random requests, in which earlier letters are more frequent, followed by each letter once.
inline std::string random_requests(std::string_view letters, int count) {
  Random random(static_cast<std::uint64_t>(pick(0, 1'000'000)), 0, "test");
  std::string requests;
  for (; count > 0; --count) requests += letters[random.below(random.below(letters.size()) + 1)];
  return requests + std::string(letters);
}

/// One cache, with one request a second.
inline Result run_steady_cache(std::string_view cache, std::string_view weights, int count = 40'000) {
  Json job = line_job(1, R"({"requests": {"rate": 1, "warmup": 100}, "content": {"origins": [0]}})");
  job["requests"]["count"] = count;
  job["content"]["popularity"]["list"] = Json::parse(weights);
  job["routers"] = {
      {{"select", "all"},
       {"chain", {patched({{"use", "cache"}}, cache), {{"use", "occupancy"}, {"objects", {1}}}}}}};
  return run(job);
}

}  // namespace litebed::test
