// Reads the `chain` of each entry of `routers`, and checks what the handlers' Traits require.
#include <map>
#include <utility>

#include <litebed/handler.hpp>

#include "io/text/strings.hpp"
#include "jobs/spec/parts.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

using Chain = std::vector<srouter::PartFactory<Handler>>;

constexpr std::size_t kLongestChain = 1000;

/// Refuses a chain in which a handler stands before its cache, or lacks the caches that it needs.
void check_order(const Chain& chain, const std::vector<Setting>& steps) {
  const auto is_cache = [](const auto& factory) { return factory.traits.capacity.has_value(); };
  for (auto factory = chain.begin(); factory != chain.end(); ++factory) {
    const Setting& step = steps[static_cast<std::size_t>(factory - chain.begin())];
    if (factory->traits.follows_cache && std::any_of(factory + 1, chain.end(), is_cache)) {
      step.fail(factory->name + " has to come after the cache in the chain");
    }
    const auto search =
        std::find_if(factory + 1, chain.end(), [](const auto& later) { return later.traits.follows_cache; });
    if (factory->traits.follows_searches && search != chain.end())
      step.fail(factory->name + " has to come after " + search->name + " in the chain");
    const std::size_t needed = factory->traits.needs_caches;
    if (std::cmp_less(std::count_if(chain.begin(), chain.end(), is_cache), needed)) {
      step.fail(factory->name + " needs " + (needed == 1 ? "a cache" : std::to_string(needed) + " caches") +
                " before it in the chain");
    }
  }
}

void check_scenario(const Chain& chain, const std::vector<Setting>& steps,
                    const srouter::Scenario& scenario) {
  for (std::size_t position = 0; position < chain.size(); ++position) {
    if (chain[position].traits.ranks_all_objects && !scenario.objects.has_tables())
      steps[position].fail(R"(it ranks all objects, and so needs a popularity with "sampler": "table")");
    if (chain[position].traits.replaces_routing && !scenario.routing.by_routers)
      steps[position].fail(
          R"(it is a routing protocol, so it needs "routing": {"use": "none"}; computed routes would fill its gaps)");
  }
}

/// A handler that looks at future requests must see exactly the requests of its own router's client. This
/// refuses every position where it might see others, or miss some.
void check_future_requests(const Chain& chain, const std::vector<Setting>& steps, RouterId router,
                           const SpecContext& context) {
  const srouter::Scenario& scenario = context.experiment.scenario;
  for (std::size_t position = 0; position < chain.size(); ++position) {
    if (!chain[position].traits.foresees) continue;
    const auto refuse = [&](const std::string& why) {
      steps[position].fail("it has to know which requests will come, but " + why +
                           "; it works first in the chain of a router with the only client, or of leaves "
                           "with clients and no origins");
    };
    if (scenario.objects.segments() != nullptr)
      steps[position].fail(
          "it has to know the order of all requests, but that of segments depends on the network");
    if (position > 0) refuse("the handlers before it may keep some");
    const std::string named = "router " + io::in_quotes(scenario.graph->vid(router));
    const auto has = [router](const std::vector<RouterId>& routers) {
      return std::find(routers.begin(), routers.end(), router) != routers.end();
    };
    if (!scenario.workload || !has(scenario.workload->clients)) refuse(named + " has no client");
    const auto& clients = scenario.workload->clients;
    const bool alone =
        std::all_of(clients.begin(), clients.end(), [&](RouterId client) { return client == router; });
    if (!alone && (scenario.graph->degree(router) > 1 || has(scenario.objects.origins()))) {
      refuse("those of other clients can reach " + named);
    }
  }
}

/// Refuses a handler with Traits::everywhere that some router lacks. It is enough to compare each router with
/// router 0, both ways.
void check_everywhere(const SpecContext& context) {
  const auto& routers = context.experiment.scenario.routers;
  const auto compare = [&](RouterId one, RouterId other) {
    for (std::size_t position = 0; position < routers[one].chain.size(); ++position) {
      const auto& own = routers[one].chain[position];
      const auto is_alike = [&](const auto& factory) {
        return factory.name == own.name && factory.traits.group == own.traits.group;
      };
      if (own.traits.everywhere &&
          std::none_of(routers[other].chain.begin(), routers[other].chain.end(), is_alike)) {
        context.experiment.chains[one][position].fail("every router has to run " + own.name + " alike, and " +
                                                      io::in_quotes(context.scope->graph().vid(other)) +
                                                      " does not");
      }
    }
  };
  for (RouterId router = 1; router < routers.kind_of.size(); ++router) {
    compare(0, router);
    compare(router, 0);
  }
}

/// `routers` are only those that no later entry overrides, so that a cache budget is divided among just them.
void assign_chain(const Setting& setting, const std::vector<RouterId>& routers, const SpecContext& context) {
  const std::vector<Setting> steps = setting.items();
  if (steps.size() > kLongestChain)
    setting.fail("a chain has at most " + std::to_string(kLongestChain) + " handlers");
  std::map<std::size_t, std::vector<Capacity>> budgets;
  for (std::size_t position = 0; position < steps.size(); ++position) {
    const auto capacity = steps[position].find("capacity");
    if (capacity && capacity->is_object()) budgets[position] = divide_budget(*capacity, routers, context);
  }
  const auto chain_of = [&](std::size_t member) {
    Chain chain;
    for (const Setting& step : steps) {
      const auto budget = budgets.find(chain.size());
      const auto share = budget == budgets.end() ? std::nullopt : std::optional(budget->second[member]);
      chain.push_back(read_part_factory<Handler>(step["use"], step, {{"use"}, share}, context.scope));
    }
    check_order(chain, steps);
    check_scenario(chain, steps, context.experiment.scenario);
    return chain;
  };
  if (routers.empty()) chain_of(0);  // no router runs this chain, but its mistakes are still reported

  const std::uint32_t written = context.experiment.chains.add_kind(steps);
  for (const RouterId router : routers) context.experiment.chains.kind_of[router] = written;
  auto& assignment = context.experiment.scenario.routers;
  // Routers share a new kind (see SettingsTable) if they had the same kind and get the same capacities.
  std::map<std::vector<std::uint64_t>, std::uint32_t> kinds;
  for (std::size_t member = 0; member < routers.size(); ++member) {
    const RouterId router = routers[member];
    std::vector<std::uint64_t> key{assignment.kind_of[router]};
    for (const auto& [position, shares] : budgets) key.push_back(shares[member].amount);
    const auto [kind, is_new] = kinds.try_emplace(std::move(key));
    if (is_new) {
      kind->second = assignment.add_kind(assignment[router]);
      assignment.kinds.back().chain = chain_of(member);
    }
    assignment.kind_of[router] = kind->second;
    check_future_requests(assignment[router].chain, steps, router, context);
  }
}

}  // namespace

void read_chains(const Setting& section, const SpecContext& context) {
  const std::vector<Setting> entries = section.items();
  std::vector<bool> taken(context.scope->graph().routers());
  for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
    const auto chain = entry->find("chain");
    if (!chain) continue;
    std::vector<RouterId> routers = context.scope->select((*entry)["select"]);
    std::erase_if(routers, [&](RouterId router) { return taken[router]; });
    for (const RouterId router : routers) taken[router] = true;
    assign_chain(*chain, routers, context);
  }
  check_everywhere(context);
  add_relay_handlers(context.experiment.scenario);
}

}  // namespace litebed::jobs
