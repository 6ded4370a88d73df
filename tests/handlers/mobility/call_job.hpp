#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

inline constexpr std::array kSchemes{R"({"use": "mobiccn"})", R"({"use": "interest_forwarding"})",
                                     R"({"use": "rendezvous_point", "server": 3})",
                                     R"({"use": "indirection_point", "server": 3})",
                                     R"({"use": "sender_driven"})"};

/// A call between the ends of a line of seven routers, so each side's first move by one link is fixed.
inline Json call_job(const char* scheme, std::string_view call) {
  Json job = line_job(7, R"({"links": {"delay": "5ms"}})");
  job["routers"] = {{{"select", "all"}, {"chain", {Json::parse(scheme)}}}};
  job["apps"] = Json::array({patched(
      Json::parse(
          R"({"name": "call", "use": "mobile_call", "at": "all", "caller": 0, "callee": 6, "radius": 1, "stay": "1s"})"),
      call)});
  return job;
}

}  // namespace litebed::test
