#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

/// A packet takes 1 ms to send, and 5% too many come. Pings show how long the queue is.
inline Result overload(std::string_view queue) {
  Json job = line_job(2, R"({"duration": "40s", "links": {"bandwidth": "8Mbps"}, "apps": [
    {"use": "flow", "at": 0, "to": 1, "rate": "8.4Mbps", "size": "1kB"},
    {"use": "ping", "at": 0, "to": 1, "interval": "101.3ms", "size": 0}]})");
  job["links"]["queue"] = Json::parse(queue);
  return run(job);
}

}  // namespace litebed::test
