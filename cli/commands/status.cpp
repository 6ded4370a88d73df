#include <fmt/format.h>

#include "cli/target_option.hpp"
#include "runner/live/job_status.hpp"

namespace litebed::cli {
namespace {

/// Empty if the run does not have it.
std::string figure_in(const Json& run, const char* pointer, const char* format, double scale = 1) {
  const Json value = run.value(Json::json_pointer(pointer), Json());
  return value.is_number() ? fmt::format(fmt::runtime(format), scale * value.get<double>()) : "";
}

std::vector<std::string> status_row(const Json& run) {
  const std::string verdict = run.contains("fidelity") ? run["fidelity"].value("verdict", "") : "";
  return {run["id"],
          jobs::words_of(run.value("vars", Json::object())),
          run["state"],
          figure_in(run, "/emulated_seconds", "{:.1f} s"),
          figure_in(run, "/progress", "{:.0f}%", 100),
          figure_in(run, "/metrics/completed", "{:.0f}"),
          figure_in(run, "/metrics/failed", "{:.0f}"),
          figure_in(run, "/metrics/hit_ratio", "{:.4f}"),
          figure_in(run, "/metrics/mean_latency_ms", "{:.4g} ms"),
          figure_in(run, "/metrics/packet_hops", "{:.0f}"),
          verdict + figure_in(run, "/fidelity/lateness_p99_us", ", p99 {:.0f} us late"),
          run.value("error", run.value("note", ""))};
}

class ShowStatus final : public Command {
 public:
  std::vector<Option> options() override { return {target_.option()}; }

  Status run() override {
    constexpr std::size_t kMostRows = 40;
    const Json status = runner::status_of_job(target_.open());
    if (json) return print_json(status), kDone;
    Table table{{"run", "vars", "state", "emulated", "progress", "completed", "failed", "hit_ratio",
                 "latency", "packet_hops", "fidelity", "note"}};
    std::map<std::string, std::size_t> left_out;
    for (const Json& run : status["runs"]) {
      status["runs"].size() <= kMostRows || run["state"] == "running" ? table.push_back(status_row(run))
                                                                      : void(++left_out[run["state"]]);
    }
    if (table.size() > 1) print(table);
    for (const auto& [state, count] : left_out)
      print(fmt::format("{}: {} runs; --json lists them", state, count));
    return kDone;
  }

 private:
  TargetOption target_;
};

const RegisterCommand<ShowStatus> status_command("status", kLiveGroup,
                                                 "Show each run's progress and its metrics so far",
                                                 "litebed status results");

}  // namespace
}  // namespace litebed::cli
