#pragma once

#include "jobs/job.hpp"
#include "runner/live/live_messages.hpp"
#include "runner/live/partition_tasks.hpp"

namespace litebed::runner {

/// Where a paused run stands. Those of its processes are merged, so that all choose the same instant.
struct Standstill {
  /// The last event that has run anywhere.
  Time latest{};
  /// How far the real clock has come, unless events lag behind it.
  Time reached = kNever;
  /// By link that the order changes, when the last packet on it arrives.
  std::map<srouter::LinkId, Time> arrivals{};
  bool takes_links_down = false;
  /// The run's work is done.
  bool is_draining = false;
  /// Why the order cannot be carried out, if it cannot.
  std::string refusal{};

  void merge(const Standstill& other);
  void transfer(State& state) { state(latest, reached, arrivals, takes_links_down, is_draining, refusal); }
};

/// Carries out SteeringOrders in one process of a run, by changing the process's Experiment. An order becomes
/// an event or a duration of the job, at an instant that no partition has reached. So the run goes on exactly
/// as if the job had always had it. An order that is refused changes nothing.
///
/// A link decides a packet's fate when it sends it. An event that takes links down therefore comes after the
/// packets on them have arrived.
class Steerer {
 public:
  Steerer(jobs::Job& job, std::size_t run, jobs::Experiment& experiment)
      : job_(job), run_(run), experiment_(experiment) {}

  // While the run is paused, every process calls these two in turn, with its own partitions.

  Standstill survey(const SteeringOrder& order, std::span<const LivePartition> partitions);
  /// Returns Steered or a Refusal, and the same in every process.
  LiveReply carry_out(const SteeringOrder& order, const Standstill& all,
                      std::span<const LivePartition> partitions, const srouter::Placement& placement);

  /// The orders so far, for a migration or a checkpoint. Empty if there are none.
  [[nodiscard]] std::string save() const;
  /// Carries those out again, on an experiment that has none. Partitions have to be built after that.
  void restore(std::string_view saved);

  // Any thread may call these.

  [[nodiscard]] RunFacts facts() const;
  /// The last hundred events up to that time.
  [[nodiscard]] std::vector<std::pair<Time, std::string>> events_until(Time time) const;

 private:
  struct PastOrder {
    SteeringOrder order;
    Time at{};

    void transfer(State& state) { state(order, at); }
  };

  /// The experiment's steering, with this order added.
  [[nodiscard]] jobs::Steering steering_with(const SteeringOrder& order, Time at) const;
  /// Nothing for a stop. Throws an InputError.
  std::optional<jobs::Script> script_with(const SteeringOrder& order, Time at);
  void commit(const SteeringOrder& order, Time at, std::optional<jobs::Script> script);
  [[nodiscard]] Time choose_instant(const SteeringOrder& order, const Standstill& all) const;
  void check_cut_links(const jobs::Script& script, const srouter::Placement& placement) const;

  jobs::Job& job_;
  std::size_t run_;
  jobs::Experiment& experiment_;
  std::vector<PastOrder> past_;
  /// Held while the experiment changes.
  mutable std::mutex mutex_;
};

}  // namespace litebed::runner
