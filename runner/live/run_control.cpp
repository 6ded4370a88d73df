#include "runner/live/run_control.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/system/interruption.hpp"
#include "io/system/machine.hpp"
#include "io/text/strings.hpp"
#include "results/metrics/metrics.hpp"
#include "results/run/fidelity.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::runner {
namespace {

using namespace std::chrono_literals;
using Phase = LiveJob::Phase;

}  // namespace

void pause_between_tries() {
  io::interruptible_sleep(50ms);
  if (io::interrupted()) throw std::runtime_error("interrupted");
}

std::vector<LiveJob::Run> runs_under_way(LiveJob& job, const std::optional<std::string>& id) {
  for (const Time deadline = srouter::local_time() + 10s;; pause_between_tries()) {
    std::vector<LiveJob::Run> runs = job.overview().runs;
    if (id)
      std::erase_if(runs,
                    [&](const LiveJob::Run& run) { return io::parse_count(run.id) != io::parse_count(*id); });
    if (id && runs.empty())
      throw InputError(fmt::format("the job has no run {}; `litebed status` lists them", io::in_quotes(*id)));
    const bool may_begin = std::ranges::count(runs, Phase::queued, &LiveJob::Run::phase) > 0;
    const std::string state = id ? fmt::format("run {} is {}", runs.front().id, name_of(runs.front().phase))
                              : may_begin ? "no run of the job has begun yet"
                                          : "the job has ended";
    std::erase_if(runs, [](const LiveJob::Run& run) { return run.phase != Phase::running; });
    if (!runs.empty()) return runs;
    if (!may_begin || srouter::local_time() > deadline) throw InputError(state);
  }
}

LiveJob::Run refreshed(LiveJob& job, const LiveJob::Run& run) {
  for (LiveJob::Run& other : job.overview().runs) {
    if (other.id == run.id) return std::move(other);
  }
  return {run.index, run.id, Phase::cancelled};
}

LiveReply ask_or_throw(LiveJob& job, const LiveJob::Run& run, std::uint64_t process, LiveRequest request) {
  return unless_refused(job.ask(run.index, process, std::move(request)));
}

results::RunResult RunSnapshot::result() const {
  results::RunResult result{.clock = facts().clock,
                            .metrics = results::metrics_of_counts(statistics, facts().has_segments),
                            .migrations = statistics.migrations.size(),
                            .timing = {.emulated_seconds = to_seconds(statistics.end)},
                            .provenance = jobs::Provenance{.vars = facts().vars}};
  std::vector<std::string> host_of;
  for (const RunSample& process : processes) {
    result.placement[process.host] += process.own_routers;
    // The only process of a local run has all partitions, and each process on a cluster has one.
    host_of.resize(processes.size() == 1 ? statistics.clocks.size() : host_of.size() + 1, process.host);
  }
  if (facts().clock == jobs::Clock::real)
    result.fidelity =
        results::measure_fidelity(statistics.clocks, host_of, facts().tolerance, facts().time_scale);
  return result;
}

std::variant<NoAnswer, Starting, RunSnapshot> take_snapshot(LiveJob& job, LiveJob::Run run,
                                                            const TakeSample& wanted) {
  for (const Time deadline = srouter::local_time() + 1s; run.phase == Phase::running;
       run = refreshed(job, run)) {
    if (run.processes.empty()) return Starting{};
    RunSnapshot snapshot;
    std::uint64_t routers = 0;
    for (const std::uint64_t process : run.processes) {
      LiveReply reply = ask_or_throw(job, run, process, wanted);
      if (std::holds_alternative<Starting>(reply)) return Starting{};
      auto* sample = std::get_if<RunSample>(&reply);
      if (sample == nullptr) break;
      srouter::RunStatistics statistics = std::exchange(sample->statistics, {});
      snapshot.processes.empty() ? void(snapshot.statistics = std::move(statistics))
                                 : snapshot.statistics.merge(std::move(statistics));
      routers += sample->own_routers;
      snapshot.processes.push_back(std::move(*sample));
    }
    // Routers that have just moved may be missing.
    if (snapshot.processes.size() == run.processes.size() && routers == snapshot.facts().routers)
      return snapshot;
    if (srouter::local_time() > deadline) break;
    pause_between_tries();
  }
  return NoAnswer{};
}

Time steer(LiveJob& job, LiveJob::Run run, const Json& event) {
  const SteeringOrder order{io::random_id(), io::json_text(event)};
  for (const Time deadline = srouter::local_time() + 30s; run.phase == Phase::running;
       run = refreshed(job, run)) {
    const LiveReply reply =
        run.processes.empty() ? Starting{} : ask_or_throw(job, run, run.processes.front(), order);
    if (const auto* steered = std::get_if<Steered>(&reply)) return steered->at;
    if (srouter::local_time() > deadline)
      throw std::runtime_error(
          fmt::format("run {} does not answer. If the event still takes effect, its log says so", run.id));
    pause_between_tries();
  }
  throw InputError(fmt::format("run {} has ended", run.id));
}

LiveJob::Overview stop_and_wait(LiveJob& job, const Notify& notify) {
  if (job.overview().has_ended) throw InputError("the job has already ended");
  job.stop();
  for (Time tell_at = srouter::local_time() + 10s;; pause_between_tries()) {
    LiveJob::Overview overview = job.overview();
    if (overview.has_ended) return overview;
    if (srouter::local_time() < tell_at) continue;
    notify("waiting for the runs to write their results; they stop even if this command is interrupted");
    tell_at = kNever;
  }
}

void await_instant(LiveJob& job, LiveJob::Run run, Time instant) {
  for (; run.phase == Phase::running; run = refreshed(job, run)) {
    const auto taken = take_snapshot(job, run, {});
    const auto* snapshot = std::get_if<RunSnapshot>(&taken);
    if (snapshot != nullptr && snapshot->statistics.end > instant) return;
    pause_between_tries();
  }
  if (run.phase == Phase::failed) throw std::runtime_error("the run has failed: " + run.error);
  if (run.phase != Phase::done) throw std::runtime_error(fmt::format("the run is {}", name_of(run.phase)));
  const auto result = job.result_of(run);
  if (const double end = result ? result->timing.emulated_seconds.value_or(0) : to_seconds(kNever);
      end <= to_seconds(instant)) {
    throw InputError(fmt::format("the run has ended at {:.6f} s, before the event's time of {:.6f} s", end,
                                 to_seconds(instant)));
  }
}

}  // namespace litebed::runner
