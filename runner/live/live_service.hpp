#pragma once

#include <thread>

#include "io/system/line_channel.hpp"
#include "runner/live/steerer.hpp"
#include "runner/live/user_programs.hpp"

namespace litebed::runner {

/// What a process has in order to show and steer its part of a run.
struct LiveRun {
  /// It changes the experiment, which has to be this process's own.
  LiveRun(jobs::Job& job, std::size_t run, jobs::Experiment& own, io::LineChannel& to_parent,
          std::string host_name, Path log_file)
      : experiment(own),
        steerer(job, run, own),
        parent(to_parent),
        host(std::move(host_name)),
        log(std::move(log_file)) {
    add_gateways(own);
  }

  const jobs::Experiment& experiment;
  Steerer steerer;
  /// The other end is a RunLink.
  io::LineChannel& parent;
  std::string host;
  Path log;
};

/// Answers the LiveRequests to one process of a run, on a thread of its own. The partitions' threads only
/// copy their counts between two events, so no viewer can hold them up. While nobody asks, the thread sleeps.
class LiveService {
 public:
  /// `partitions` is how many this process has.
  LiveService(LiveRun& run, std::size_t partitions);
  /// Kills the user's programs.
  ~LiveService();

  /// For a partition's thread; see srouter::Interlude.
  bool serve(std::size_t slot, const LivePartition& partition) { return tasks_.serve(slot, partition); }

  // For the thread of partition 0.

  /// Whether a SteeringOrder waits, and so the run should pause.
  [[nodiscard]] bool has_order() const { return waiting_orders_ > 0; }
  SteeringOrder next_order();
  /// Answers that order.
  void conclude_order(LiveReply reply);

 private:
  void run(const std::stop_token& stop);
  void handle(std::uint64_t ticket, const TakeSample& request);
  void handle(std::uint64_t ticket, const DescribeMap& request);
  void handle(std::uint64_t ticket, const SteeringOrder& order);
  void handle(std::uint64_t ticket, const StartProgram& request);
  void handle(std::uint64_t ticket, const PumpProgram& request);
  void handle(std::uint64_t ticket, const EndProgram& request);
  /// False if it has answered that the partitions cannot take a task now.
  bool can_post(std::uint64_t ticket);
  void answer(std::uint64_t ticket, LiveReply reply);

  LiveRun& run_;
  PartitionTasks tasks_;
  UserPrograms programs_{run_.experiment, tasks_};
  /// Guards the next two, whose entries have a ticket each.
  std::mutex mutex_;
  std::deque<std::pair<std::uint64_t, SteeringOrder>> orders_;
  std::vector<std::pair<std::uint64_t, LiveReply>> conclusions_;
  std::atomic<std::size_t> waiting_orders_ = 0;
  std::jthread thread_;
};

}  // namespace litebed::runner
