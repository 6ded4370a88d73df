#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

/// A flow exceeds a link's bandwidth by 5%. A packet takes 1 ms to send, so a ping's milliseconds are the
/// queue's length.
inline Result run_overloaded_link(std::string_view queue) {
  Json job = line_job(2, R"({"duration": "40s", "links": {"bandwidth": "8Mbps"}, "apps": [
    {"use": "flow", "at": 0, "to": 1, "rate": "8.4Mbps", "size": "1kB"},
    {"use": "ping", "at": 0, "to": 1, "interval": "101.3ms", "size": 0}]})");
  job["links"]["queue"] = Json::parse(queue);
  return run(job);
}

}  // namespace litebed::test
