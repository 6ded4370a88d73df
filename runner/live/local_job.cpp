#include "runner/live/local_job.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/system/interruption.hpp"
#include "io/system/local_socket.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/format/summary.hpp"
#include "runner/live/job_control.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::runner {
namespace {

/// NoAnswer if nothing listens there any more. The process answers only between other work, such as reading
/// the next run's inputs or writing the report.
LiveReply call_control(const Path& socket, ControlRequest request) {
  using namespace std::chrono_literals;
  io::LineChannel channel(io::connect_locally(socket));
  if (channel.descriptor() < 0) return NoAnswer{};
  channel.send_line(to_line(std::move(request)));
  for (const Time deadline = srouter::local_time() + 60s; srouter::local_time() < deadline;) {
    if (const auto line = channel.receive_line()) return from_line<LiveReply>(*line);
    if (channel.closed()) return NoAnswer{};
    io::await_input(std::array{channel.descriptor()}, channel.has_unsent() ? 1ms : 100ms);
    if (io::interrupted() && srouter::local_time() > deadline - 59s) break;
  }
  throw std::runtime_error(fmt::format("the litebed that writes to {} does not answer; it may be suspended",
                                       socket.parent_path().string()));
}

}  // namespace

std::vector<Path> LocalJob::sockets() const {
  std::vector<Path> found;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(results_, absent)) {
    if (entry.path().filename().string().starts_with(JobControl::kSocketName)) found.push_back(entry);
  }
  return found;
}

LiveJob::Overview LocalJob::overview() {
  std::optional<RunListing> all;
  socket_of_.clear();
  for (const Path& socket : sockets()) {
    LiveReply reply = unless_refused(call_control(socket, ListLiveRuns{}));
    auto* listing = std::get_if<RunListing>(&reply);
    if (listing == nullptr) continue;
    for (const auto& [run, processes] : listing->active) socket_of_[run] = socket;
    if (all) {
      listing->active.merge(all->active);
      listing->errors.merge(all->errors);
    }
    all = std::move(*listing);
  }
  if (!all) return read_ended();
  Overview overview{all->name};
  for (std::size_t index = 0; index < all->runs; ++index) {
    Run& run = overview.runs.emplace_back(Run{index, jobs::Sweep::id_among(all->runs, index)});
    if (all->errors.contains(run.id)) {
      run.phase = Phase::failed;
      run.error = all->errors[run.id];
    } else if (std::filesystem::exists(results_ / "runs" / run.id / results::kRunFile)) {
      run.phase = Phase::done;
    } else if (all->active.contains(index)) {
      run.phase = Phase::running;
      run.processes = all->active[index];
    }
  }
  return overview;
}

LiveJob::Overview LocalJob::read_ended() const {
  if (!std::filesystem::exists(results_ / results::kSummaryFile)) {
    throw InputError(
        fmt::format(std::filesystem::exists(results_ / "runs")
                        ? fmt::runtime("no run is under way in {} on this machine, and it has no summary yet")
                        : fmt::runtime("{} is no results folder; name the one that `run` writes to"),
                    results_.string()));
  }
  const results::Summary summary = results::read_summary(results_);
  Overview overview{summary.name, true};
  for (const results::RunEntry& run : summary.runs) {
    const Phase phase = run.is_done() ? Phase::done : run.error ? Phase::failed : Phase::cancelled;
    overview.runs.push_back({overview.runs.size(), run.id, phase, run.error.value_or("")});
  }
  return overview;
}

LiveReply LocalJob::ask(std::size_t run, std::uint64_t process, LiveRequest request) {
  if (!socket_of_.contains(run)) return NoAnswer{};
  return call_control(socket_of_[run], AskProcess{run, process, std::move(request)});
}

void LocalJob::stop() {
  for (const Path& socket : sockets()) unless_refused(call_control(socket, StopRuns{}));
}

std::optional<results::RunResult> LocalJob::result_of(const Run& run) {
  return results::read_run_result(results_ / "runs" / run.id);
}

}  // namespace litebed::runner
