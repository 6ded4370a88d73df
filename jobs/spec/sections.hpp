// The readers of a job file's sections. read_experiment, at the end, calls them to build an Experiment.
#pragma once

#include "jobs/spec/experiment.hpp"
#include "jobs/spec/input_cache.hpp"
#include "jobs/spec/scope.hpp"
#include "jobs/spec/settings_patch.hpp"
#include "jobs/workload/demand.hpp"

namespace litebed::jobs {

/// What every section reader works with. It exists only during read_experiment.
struct SpecContext {
  /// The whole job file, with this run's sweep values substituted.
  const Setting& job;
  InputCache& inputs;
  std::shared_ptr<Scope> scope;
  /// The result so far.
  Experiment& experiment;

  /// A key of one of the job's sections, if the job has both.
  [[nodiscard]] std::optional<Setting> find(std::string_view section, std::string_view key) const {
    const auto outer = job.find(section);
    return outer ? outer->find(key) : std::nullopt;
  }
};

// The steps of read_experiment, in order. Each may rely on what the earlier ones have read.

void read_workload(const SpecContext& context);
void read_group_names(const SpecContext& context);
void read_chunks(const SpecContext& context);
/// Converts a warm-up time into a number of requests, and forecasts the total number.
void count_generated_requests(const SpecContext& context);
void read_aging(const SpecContext& context);
void read_segments(const SpecContext& context);
void read_links(const SpecContext& context);
/// Leaves out the steered ones, since the run that was steered chose its time-out without them.
void read_events(const SpecContext& context);
void read_routing(const SpecContext& context);
void read_routers(const SpecContext& context);
void read_applications(const SpecContext& context);
void choose_request_timeout(const SpecContext& context);
void read_steered_events(const SpecContext& context);
void warn_of_suspect_settings(const SpecContext& context);
/// Needs the forecast of the run's length.
void check_timer_periods(const SpecContext& context);

/// Gives each router the chain of the last entry of `routers` that selects it and has a chain.
void read_chains(const Setting& section, const SpecContext& context);

/// Divides a network-wide cache capacity among `routers`, in their order. The shares add up to the total.
std::vector<Capacity> divide_budget(const Setting& budget, const std::vector<RouterId>& routers,
                                    const SpecContext& context);

/// Appends each handler with Traits::relays_everywhere to the chains that lack it, with the keys of the
/// nearest router that has it. Call it after all chains are assigned.
void add_relay_handlers(srouter::Scenario& scenario);

/// Makes the catalog, in which each object has `content.replicas` of the origins.
srouter::Objects assign_origins(const Setting& content, std::shared_ptr<const srouter::ObjectFacts> facts,
                                Bytes common_size, std::vector<RouterId> origins, const SpecContext& context);

/// The same catalog, with other origins for the objects that have one of the prefixes.
srouter::Objects with_prefixes(const Setting& prefixes, const srouter::Objects& dealt,
                               const SpecContext& context);

/// Reads the origins' service rate and the distribution of their service times.
void read_service(const Setting& content, srouter::Workload& workload);

/// The routers that `requests.clients` selects; all routers by default.
std::vector<RouterId> read_clients(const Setting& requests, const Scope& scope);

/// Reads a weight for each of `routers`. The setting is "degree", a list in the routers' order, an object
/// with a weight for each VID, or {"file": CSV} with the columns router and weight.
std::vector<double> read_router_weights(const Setting& weights, const std::vector<RouterId>& routers,
                                        const SpecContext& context);

/// Reads a generated workload. The caller sets Demand::requests.
Demand read_demand(const Setting& requests, const Setting& content,
                   std::shared_ptr<const Popularity> popularity, const SpecContext& context);

/// Reads `{"packets", "bytes", "policy", ...}`, where the further keys are those of the policy.
srouter::QueueSettings read_queue(const Setting& queue, const SpecContext& context);

/// `section` names the declaration in keys.cpp of the keys that the entry may have.
SettingsPatch<srouter::LinkSettings> read_link_patch(const Setting& entry, const char* section,
                                                     const SpecContext& context);

/// Throws an InputError for the key `error_at` if the link's jitter exceeds its delay.
void check_link(const srouter::LinkSettings& settings, srouter::LinkId link, const Setting& error_at,
                const Scope& scope);

/// Builds and checks one run. `scope` comes with its registry, seed, folders and `notify`; this fills in the
/// rest.
Experiment read_experiment(const Setting& job, InputCache& inputs, std::shared_ptr<Scope> scope);

}  // namespace litebed::jobs
