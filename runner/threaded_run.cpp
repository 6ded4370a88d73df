#include "runner/threaded_run.hpp"

#include <barrier>
#include <thread>

#include "io/system/machine.hpp"
#include "runner/crash_report.hpp"
#include "runner/live/live_service.hpp"
#include "runner/partition_run.hpp"
#include "runner/thread_exchange.hpp"

namespace litebed::runner {
namespace {

using srouter::PartitionId;

/// The threads of run_on_threads. When the run has paused, the first one carries out a steering order for
/// all, or each saves its partition and the first one writes the checkpoint. The others wait meanwhile.
class ThreadedRun {
 public:
  ThreadedRun(const jobs::Experiment& experiment, const results::Layout& layout, Recorder& recorder,
              CheckpointFile* checkpoints, std::vector<std::string> restored, LiveRun* live)
      : experiment_(experiment),
        layout_(layout),
        recorder_(recorder),
        checkpoints_(experiment.checkpoint ? checkpoints : nullptr),
        resumes_(!restored.empty()),
        states_(std::move(restored)),
        live_(live) {
    states_.resize(count_);
    if (live != nullptr) service_.emplace(*live, count_);
    schedule_checkpoint();
    exchanges_.pause_if([this] {
      is_steering_ = service_ && service_->has_order();
      return is_steering_ || (next_checkpoint_ != kNever && srouter::local_time() >= next_checkpoint_);
    });
  }

  results::FinishedRun run() {
    {
      std::vector<std::jthread> others;
      for (PartitionId self = 1; self < count_; ++self) {
        others.emplace_back([this, self] {
          guard_thread_stack();
          run_and_catch(self);
        });
      }
      run_and_catch(0);
    }
    for (const std::exception_ptr& failure : failures_) {
      if (failure) std::rethrow_exception(failure);
    }
    return std::move(*finished_);
  }

 private:
  void run_and_catch(PartitionId self) {
    try {
      return run_partition(self);
    } catch (const ThreadExchange::Aborted&) {
    } catch (...) {
      failures_[self] = std::current_exception();
      has_failed_ = true;
      exchanges_.abort();
    }
    paused_.arrive_and_drop();
  }

  void run_partition(PartitionId self) {
    const auto serve = [this, self](const LivePartition& own) {
      return service_ && service_->serve(self, own);
    };
    PartitionRun partition(experiment_, layout_, self, routes_, recorder_,
                           {.oversubscribed = oversubscribed_,
                            .successor = resumes_,
                            .shares_process = count_ > 1,
                            .interlude = serve});
    partitions_[self] = &partition;
    if (resumes_) partition.restore(std::exchange(states_[self], {}));
    while (!partition.advance(exchanges_.exchange(self))) {
      meet_others();
      if (!is_steering_) states_[self] = partition.save_for_checkpoint();
      meet_others();
      if (self == 0) is_steering_ ? steer() : write_checkpoint();
      meet_others();
    }
    if (self == 0) finished_ = partition.finished_run();
  }

  void meet_others() {
    paused_.arrive_and_wait();
    if (has_failed_) throw ThreadExchange::Aborted();
  }

  void steer() {
    std::vector<LivePartition> all;
    all.reserve(count_);
    for (PartitionRun* partition : partitions_) all.push_back(partition->live());
    const SteeringOrder order = service_->next_order();
    service_->conclude_order(
        live_->steerer.carry_out(order, live_->steerer.survey(order, all), all, layout_.placement));
  }

  void write_checkpoint() {
    std::vector<std::string> states = std::exchange(states_, std::vector<std::string>(count_));
    try {
      if (std::count(states.begin(), states.end(), "") == 0)
        checkpoints_->save(
            {layout_.placement, std::move(states), live_ != nullptr ? live_->steerer.save() : ""});
    } catch (const std::system_error& error) {
      recorder_.warn_of_missed_checkpoint(error.what());
    }
    schedule_checkpoint();
  }

  void schedule_checkpoint() {
    if (checkpoints_ != nullptr) next_checkpoint_ = srouter::local_time() + *experiment_.checkpoint;
  }

  const jobs::Experiment& experiment_;
  const results::Layout& layout_;
  Recorder& recorder_;
  CheckpointFile* checkpoints_;
  bool resumes_;
  /// By partition, on their way from or to a checkpoint.
  std::vector<std::string> states_;
  LiveRun* live_;
  std::optional<LiveService> service_;
  Time next_checkpoint_ = kNever;
  /// What the latest pause is for. The first thread decides that.
  bool is_steering_ = false;
  std::atomic<bool> has_failed_ = false;
  PartitionId count_ = static_cast<PartitionId>(layout_.hosts.size());
  bool oversubscribed_ = count_ > io::usable_cores();
  ThreadExchange exchanges_{count_, !oversubscribed_};
  srouter::SharedRoutes routes_{experiment_.scenario};
  std::vector<PartitionRun*> partitions_{count_};
  std::barrier<> paused_{count_};
  std::vector<std::exception_ptr> failures_{count_};
  std::optional<results::FinishedRun> finished_;
};

}  // namespace

results::FinishedRun run_on_threads(const jobs::Experiment& experiment, const results::Layout& layout,
                                    Recorder& recorder, CheckpointFile* checkpoints,
                                    std::vector<std::string> restored, LiveRun* live) {
  return ThreadedRun(experiment, layout, recorder, checkpoints, std::move(restored), live).run();
}

}  // namespace litebed::runner
