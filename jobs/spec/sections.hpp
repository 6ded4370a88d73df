// The readers of a job file's sections. Each adds to an experiment.
#pragma once

#include "jobs/spec/experiment.hpp"
#include "jobs/spec/input_cache.hpp"
#include "jobs/spec/scope.hpp"

namespace litebed::jobs {

struct Reading {
  const Setting& job;
  Inputs& inputs;
  std::shared_ptr<Scope> scope;
  Experiment& experiment;
};

/// In this order: a later one may refer to what an earlier one has read.
void read_workload(const Reading& reading);
void read_chunks(const Reading& reading);
/// Turns a warm-up that is a time into a number of requests, and notes how many there are in all.
void count_generated_requests(const Reading& reading);
void read_links(const Reading& reading);
void read_events(const Reading& reading);
void read_routing(const Reading& reading);
void read_routers(const Reading& reading);
void read_applications(const Reading& reading);
void choose_request_timeout(const Reading& reading);
void warn_of_defaults(const Reading& reading);
/// The run's length has to be known by now.
void check_periods(const Reading& reading);

/// `{"packets", "policy", ...}` with the policy's own keys.
srouter::QueueSettings read_queue(const Setting& queue, const Reading& reading);

/// The link settings among an entry's keys.
class LinkPatch {
 public:
  /// `section` declares them, and the keys beside them.
  LinkPatch(const Setting& entry, const char* section, const Reading& reading);

  [[nodiscard]] bool empty() const { return changes_.empty(); }
  [[nodiscard]] srouter::LinkSettings applied_to(srouter::LinkSettings settings) const;
  /// The kind that results from patching `kind`, which is added to `links` on first use.
  std::uint32_t patched_kind(std::uint32_t kind, srouter::SettingsTable<srouter::LinkSettings>& links);

 private:
  std::vector<std::function<void(srouter::LinkSettings&)>> changes_;
  std::map<std::uint32_t, std::uint32_t> patched_;
};

/// Refuses settings that contradict each other.
void check_link(const srouter::LinkSettings& settings, srouter::LinkId link, const Setting& blamed,
                const Scope& scope);

Experiment read_experiment(const Setting& job, Inputs& inputs, std::shared_ptr<Scope> scope);

}  // namespace litebed::jobs
