#pragma once

#include "support/small_jobs.hpp"

namespace litebed::test {

/// A chain with a cache of one object, which stores only what its own client requested, and then `handler`.
inline std::string after_cache(std::string_view handler) {
  return R"([{"use": "cache", "capacity": 1, "admit": "requester"}, )" + std::string(handler) + "]";
}

/// o - m - h - a - b - c
inline constexpr const char* kSixRouterLine = "o-m m-h h-a a-b b-c";

/// The only cache is on k, two links off the route from a.
inline Result through_one_cache(std::string_view handler, const char* rows = "0,a,x\n") {
  Json job = job_on_links("a-h h-o h-j j-k", "[" + std::string(handler) + "]");
  job["routers"].push_back(
      {{"select", "k"}, {"chain", {{{"use", "cache"}, {"capacity", 1}}, Json::parse(handler)}}});
  return run_with_trace(job, rows);
}

}  // namespace litebed::test
