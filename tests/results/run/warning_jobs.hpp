#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

/// The job gives exactly one warning, which has `words` in it, and none with any one of `remedies` patched
/// in.
inline void expect_warning(const Json& job, const char* words, std::initializer_list<const char*> remedies,
                           const Files& files = {}) {
  EXPECT_THAT(run(job, files).warnings(), ElementsAre(HasSubstr(words)));
  for (const char* patch : remedies)
    EXPECT_THAT(run(patched(job, patch), files).warnings(), testing::IsEmpty()) << patch;
}

/// Router 0 of a line of three makes 1000 requests to an origin at router 2.
inline Json line_with_requests(std::string_view patch) {
  return patched(line_job(3, R"({"content": {"objects": 10, "popularity": "uniform", "origins": [2]},
    "requests": {"clients": [0], "rate": 1000, "count": 1000}})"),
                 patch);
}

}  // namespace litebed::test
