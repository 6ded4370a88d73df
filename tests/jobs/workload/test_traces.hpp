// Jobs that replay a trace from the file "t".
#pragma once

#include <sstream>

#include "support/jobs.hpp"

namespace litebed::test {

inline Json replay_job(std::string_view requests = "{}") {
  Json job = line_job(2, R"({"content": {"origins": [1]}})");
  job["requests"] = patched({{"trace", "t"}}, requests);
  return job;
}

/// Each request as "seconds:object:size ", and then the notices.
inline std::string requests_in(const std::string& trace, std::string_view requests = "{}") {
  LoadedJob job(replay_job(requests), {{"t", trace}});
  const auto experiment = job->prepare(0);
  std::array<srouter::Request, 20> batch;
  std::ostringstream text;
  for (const srouter::Request& request :
       std::span(batch).first(experiment->scenario.workload->open()->read(batch))) {
    text << to_seconds(request.time) << ":" << request.object << ":"
         << experiment->scenario.objects.size(request.object).count << " ";
  }
  for (const std::string& notice : job->notices()) text << notice;
  return text.str();
}

inline constexpr const char* kThreeRequests = "0:0:10 1:1:30 3:0:10 ";

}  // namespace litebed::test
