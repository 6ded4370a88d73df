// Jobs with generated requests, and ways to count those requests.
#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

inline Json workload_job(std::string_view patch) {
  return patched(
      line_job(
          4,
          R"({"content": {"objects": 4, "popularity": "uniform", "origins": [0]}, "requests": {"rate": 100, "count": 20000}})"),
      patch);
}

/// A prepared job, and the first requests of its workload.
struct DrawnRequests {
  std::shared_ptr<const jobs::Experiment> experiment;
  std::vector<srouter::Request> requests;

  /// Of the requests for which `among` holds, the share for which `is` does.
  template <class Is, class Among>
  [[nodiscard]] double share(Is is, Among among) const {
    const auto both = std::count_if(requests.begin(), requests.end(),
                                    [&](const auto& request) { return among(request) && is(request); });
    return static_cast<double>(both) /
           static_cast<double>(std::count_if(requests.begin(), requests.end(), among));
  }
};

inline const auto kAnyRequest = [](const srouter::Request& /*request*/) { return true; };
inline auto for_object(ObjectId object) {
  return [object](const srouter::Request& request) { return request.object == object; };
}
inline auto from_client(RouterId client) {
  return [client](const srouter::Request& request) { return request.client == client; };
}

inline DrawnRequests draw_requests(std::string_view patch, const Files& files = {}) {
  DrawnRequests drawn{LoadedJob(workload_job(patch), files)->prepare(0),
                      std::vector<srouter::Request>(20'000)};
  drawn.requests.resize(drawn.experiment->scenario.workload->open()->read(drawn.requests));
  return drawn;
}

inline Json video_job(std::string_view patch = "{}") {
  return patched(
      line_job(
          3,
          R"({"links": {"delay": "1ms"}, "content": {"objects": 1, "popularity": "uniform", "size": "900B", "origins": 0,
      "chunks": {"count": 3, "viewing": [4, 2, 1], "playback": "2400bps"}}, "requests": {"rate": 10, "count": 7000}})"),
      patch);
}

}  // namespace litebed::test
