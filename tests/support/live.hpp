#pragma once

#include "support/sandbox.hpp"

namespace litebed::test {

/// Requests over a line of four routers, 10 ms apart, until it is stopped.
inline Json interactive_job(std::string_view patch = "{}") {
  return patched(
      line_job(
          4,
          R"({"clock": "real", "tolerance": "1s", "interactive": true, "duration": "200s", "links": {"delay": "10ms"},
    "content": {"objects": 100, "popularity": "uniform", "origins": [3]}, "requests": {"clients": [0], "rate": 100}})"),
      patch);
}

/// A Sandbox for the commands that act on a job under way.
class LiveSandbox : public Sandbox {
 protected:
  /// Waits until this run of the target has completed requests, and returns its status.
  Json under_way(const std::string& target, std::size_t run = 0) {
    Json status;
    const bool has_begun = eventually([&] {
      const Call call = litebed({"status", target, "--json"});
      if (call.status == 0) status = call.json()["runs"][run];
      return call.status == 0 && status["metrics"].value("completed", 0) > 0;
    });
    if (!has_begun) throw std::runtime_error(target + " does not begin: " + status.dump());
    return status;
  }

  /// A `run` into the folder "out", once it has begun.
  Running run_live(const Json& document, Words flags = {}, const Files& files = {}) {
    flags.insert(flags.begin(), {"run", job(document, files), "-o", "out"});
    Running running = start_litebed(flags);
    under_way("out");
    return running;
  }

  /// The runs of a results folder, as they were and as its job gives them under the virtual clock.
  std::pair<Json, Json> with_repeat(const std::string& results) {
    return {Json::parse(io::read_file(path(results) / "summary.json"))["runs"],
            ask({"run", results + "/job", "--clock", "virtual", "-o", results + "-again"})["runs"]};
  }
};

}  // namespace litebed::test
