// The readers of a job file's sections. Each adds to an experiment.
#pragma once

#include "jobs/spec/experiment.hpp"
#include "jobs/spec/input_cache.hpp"
#include "jobs/spec/scope.hpp"
#include "jobs/workload/demand.hpp"

namespace litebed::jobs {

struct SpecContext {
  const Setting& job;
  InputCache& inputs;
  std::shared_ptr<Scope> scope;
  Experiment& experiment;
};

/// In this order: a later one may refer to what an earlier one has read.
void read_workload(const SpecContext& context);
void read_chunks(const SpecContext& context);
/// Turns a warm-up that is a time into a number of requests, and notes how many there are in all.
void count_generated_requests(const SpecContext& context);
void read_links(const SpecContext& context);
void read_events(const SpecContext& context);
void read_routing(const SpecContext& context);
void read_routers(const SpecContext& context);
void read_applications(const SpecContext& context);
void choose_request_timeout(const SpecContext& context);
void warn_of_suspect_settings(const SpecContext& context);
/// The run's length has to be known by now.
void check_timer_periods(const SpecContext& context);

/// Gives each router the chain of the last entry of `routers` that selects it and has one.
void read_chains(const Setting& section, const SpecContext& context);

/// Each object's origins, one after the other; empty if they are dealt in turn.
std::vector<RouterId> assign_origins(const Setting& content, std::size_t objects,
                                     const std::vector<RouterId>& origins, const SpecContext& context);

void read_service(const Setting& content, srouter::Workload& workload);

std::vector<RouterId> read_clients(const Setting& requests, const Scope& scope);

/// A weight for each of the routers: "degree", a list in their order, an object by VID, or {"file"} with the
/// columns router and weight.
std::vector<double> read_router_weights(const Setting& weights, const std::vector<RouterId>& routers,
                                        const SpecContext& context);

/// All of a generated workload but how many requests it has.
Demand read_demand(const Setting& requests, const Setting& content,
                   std::shared_ptr<const Popularity> popularity, const SpecContext& context);

/// `{"packets", "policy", ...}` with the policy's own keys.
srouter::QueueSettings read_queue(const Setting& queue, const SpecContext& context);

/// The link settings among an entry's keys.
class LinkPatch {
 public:
  /// `section` declares them, and the keys beside them.
  LinkPatch(const Setting& entry, const char* section, const SpecContext& context);

  [[nodiscard]] bool empty() const { return changes_.empty(); }
  [[nodiscard]] srouter::LinkSettings applied_to(srouter::LinkSettings settings) const;
  /// The kind that results from patching `kind`, which is added to `links` on first use.
  std::uint32_t patched_kind(std::uint32_t kind, srouter::SettingsTable<srouter::LinkSettings>& links);

 private:
  std::vector<std::function<void(srouter::LinkSettings&)>> changes_;
  std::map<std::uint32_t, std::uint32_t> patched_;
};

/// Refuses settings that contradict each other.
void check_link(const srouter::LinkSettings& settings, srouter::LinkId link, const Setting& error_at,
                const Scope& scope);

Experiment read_experiment(const Setting& job, InputCache& inputs, std::shared_ptr<Scope> scope);

}  // namespace litebed::jobs
