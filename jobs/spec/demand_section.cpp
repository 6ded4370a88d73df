// Reads the keys of `requests` and `content` that describe a generated workload, and makes a Demand of them.
#include <numeric>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/spec/distributions.hpp"
#include "jobs/spec/memory_estimate.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

double read_rate(const Setting& rate) {
  if (rate.number() < 1e-6 || rate.number() > 1e12) rate.expected("from 1e-6 to 1e12 requests a second");
  return rate.number();
}

/// Reads weights from a JSON object or a CSV file. Routers outside the largest component are ignored.
std::map<RouterId, double> weights_by_router(const Setting& weights, const SpecContext& context) {
  std::map<RouterId, double> found;
  const auto add = [&](const std::string& name, std::optional<double> weight, const std::string& place) {
    const Setting vid(name, place);

    if (!(weight >= 0 && weight <= 1e18))
      vid.fail("expected a weight from 0 to 1e18 for " + io::in_quotes(name));
    if (!context.scope->topology->is_in_other_component(name) &&
        !found.emplace(context.scope->router(vid), *weight).second)
      vid.fail(io::in_quotes(name) + " is given twice");
  };
  if (!weights.find("file") || !weights["file"].is_text()) {
    for (const std::string& name : weights.keys()) add(name, weights[name].number(), weights.place());
    return found;
  }
  weights.allow_only(keys_of("weights_file"));
  io::LineReader lines = context.inputs.open(weights["file"]);
  io::TableReader table(lines, "router");
  const std::size_t router = table.column("router");
  const std::size_t weight =
      table.find_column("population") ? table.column("population") : table.column("weight");
  while (table.next_row())
    add(std::string(table.name(router)), io::parse_number(table.decimal(weight)),
        fmt::format("{}, line {}", lines.name(), lines.line_number()));
  return found;
}

void read_arrivals(const Setting& arrivals, Demand& demand) {
  if (!arrivals.is_object()) {
    demand.arrivals = static_cast<Demand::Arrivals>(arrivals.choice({"poisson", "constant"}));
    return;
  }
  arrivals.allow_only(keys_of("arrivals"));
  demand.arrivals = Demand::Arrivals::gamma;
  demand.gamma_shape = arrivals["gamma"].number();
  if (demand.gamma_shape < 0.01 || demand.gamma_shape > 1e6)
    arrivals["gamma"].expected("a shape from 0.01 to 1e6");
}

void read_groups(const Setting& groups, const Setting& content, Demand& demand, const SpecContext& context) {
  const std::size_t objects = demand.popularities.front()->facts()->objects();
  std::map<RouterId, Demand::Client*> clients;
  for (Demand::Client& client : demand.clients) clients[client.router] = &client;
  for (const Setting& group : groups.items()) {
    group.allow_only(keys_of("client_group"));
    if (group.keys().size() < 2)
      group.fail(R"(this group changes nothing; give it a "name", "start", "rate" or "popularity")");
    const auto start = group.find("start");
    if (start && start->time() >= context.scope->duration)
      start->expected("a time before the job's duration");
    const auto popularity = group.find("popularity");
    if (popularity) {
      if (content.find("shot_noise")) popularity->fail("shot noise has one popularity for all clients");
      const bool has_table = demand.popularities.front()->has_table();
      if (has_table)
        refuse_unless_fits(catalog_memory(static_cast<double>(objects), demand.popularities.size() + 1),
                           *popularity);
      demand.popularities.push_back(
          context.inputs.popularity(*popularity, Setting(objects, "objects"), demand.seed));
      if (demand.popularities.back()->has_table() != has_table)
        popularity->fail(fmt::format(R"(this needs "sampler": "{}", as content.popularity has{})",
                                     has_table ? "table" : "ranges",
                                     popularity->is_text() ? R"(; {"zipf": 0} is uniform too)" : ""));
    }
    for (const RouterId router : context.scope->select(group["select"])) {
      if (!clients.contains(router))
        group["select"].fail(io::in_quotes(context.scope->graph().vid(router)) +
                             " is none of requests.clients");
      if (const auto rate = group.find("rate")) clients[router]->rate = read_rate(*rate);
      if (start) clients[router]->start = start->time();
      if (popularity)
        clients[router]->popularity = static_cast<std::uint32_t>(demand.popularities.size() - 1);
    }
  }
}

void read_flash_crowds(const Setting& flash_crowds, Demand& demand) {
  const std::size_t objects = demand.popularities.front()->facts()->objects();
  for (const Setting& entry : flash_crowds.items()) {
    entry.allow_only(keys_of("flash_crowd"));
    Demand::FlashCrowd& crowd = demand.flash_crowds.emplace_back(
        Demand::FlashCrowd{entry["at"].time(),
                           entry["at"].time() + entry["duration"].positive_time(),
                           entry["share"].fraction(),
                           {}});
    for (const Setting& name : entry["objects"].items())
      crowd.objects.push_back(static_cast<ObjectId>(name.count(1, objects) - 1));
    if (crowd.objects.empty()) entry["objects"].expected("at least one object");
  }
  if (demand.flash_crowds.size() > 1000) flash_crowds.fail("there can be at most 1000");
  for (const Demand::FlashCrowd& crowd : demand.flash_crowds) {
    double share = 0;
    for (const Demand::FlashCrowd& other : demand.flash_crowds)
      share += other.from <= crowd.from && crowd.from < other.until ? other.share : 0;
    if (share > 1 + 1e-9) flash_crowds.fail("crowds at the same time have more than 100% of the requests");
  }
}

}  // namespace

std::vector<RouterId> read_clients(const Setting& requests, const Scope& scope) {
  if (const auto clients = requests.find("clients")) return scope.select(*clients);
  std::vector<RouterId> all(scope.graph().routers());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<double> read_router_weights(const Setting& weights, const std::vector<RouterId>& routers,
                                        const SpecContext& context) {
  const srouter::Graph& graph = context.scope->graph();
  std::vector<double> found;
  if (weights.is_list()) {
    found = read_weights(weights);
    if (found.size() != routers.size())
      weights.expected(fmt::format("a number for each of the {} routers", routers.size()));
  } else if (weights.is_object()) {
    const std::map<RouterId, double> by_router = weights_by_router(weights, context);
    for (const RouterId router : routers) {
      if (!by_router.contains(router))
        weights.fail("there is no weight for the router " + io::in_quotes(graph.vid(router)));
      found.push_back(by_router.at(router));
    }
  } else {
    static_cast<void>(weights.choice({"degree"}));
    for (const RouterId router : routers) found.push_back(static_cast<double>(graph.degree(router)));
  }
  if (std::accumulate(found.begin(), found.end(), 0.0) == 0) weights.fail("all the weights are 0");
  return found;
}

void read_group_names(const SpecContext& context) {
  constexpr std::size_t kMostNames = 1000;
  const auto groups = context.find("requests", "groups");
  if (!groups) return;
  srouter::Workload& workload = *context.experiment.scenario.workload;
  std::vector<std::string>& names = workload.group_names;
  for (const Setting& group : groups->items()) {
    group.allow_only(keys_of("client_group"));
    for (const char* key : {"start", "rate", "popularity"}) {
      if (context.experiment.trace && group.find(key))
        group[key].fail("the trace decides this, so leave it out");
    }
    if (!context.experiment.trace && !group.find("name")) continue;
    const std::string name = group["name"].name();
    if (std::ranges::count(names, name) > 0)
      group["name"].fail("two groups are called " + io::in_quotes(name));
    if (names.size() == kMostNames) groups->fail(fmt::format("at most {} can have a name", kMostNames));
    workload.group_of.resize(context.scope->graph().routers());
    for (const RouterId router : context.scope->select(group["select"])) {
      if (const auto other = workload.group_of[router]) {
        group["select"].fail(
            fmt::format("{} is in the group {} too, and a client can be in only one that has a name",
                        io::in_quotes(context.scope->graph().vid(router)), io::in_quotes(names[*other])));
      }
      workload.group_of[router] = static_cast<std::uint16_t>(names.size());
    }
    names.push_back(name);
  }
}

Demand read_demand(const Setting& requests, const Setting& content,
                   std::shared_ptr<const Popularity> popularity, const SpecContext& context) {
  Demand demand;
  demand.seed = context.scope->seed;
  demand.popularities = {std::move(popularity)};
  const std::vector<RouterId> routers = read_clients(requests, *context.scope);
  const auto gravity = requests.find("gravity");
  const std::vector<double> masses =
      gravity ? read_router_weights(*gravity, routers, context) : std::vector<double>(routers.size(), 1);
  const double mean_mass =
      std::accumulate(masses.begin(), masses.end(), 0.0) / static_cast<double>(masses.size());
  const double rate = read_rate(requests["rate"]);
  for (std::size_t index = 0; index < routers.size(); ++index)
    demand.clients.push_back({routers[index], rate * masses[index] / mean_mass});
  if (const auto groups = requests.find("groups")) read_groups(*groups, content, demand, context);
  std::erase_if(demand.clients, [](const Demand::Client& client) { return !(client.rate > 1e-30); });
  if (demand.clients.empty()) requests.fail("no client has a rate above 0");
  if (demand.requests_before_start() > 1e9)
    requests["groups"].fail(
        "the requests before a group's start are drawn and left out, and these are over a billion");
  if (const auto arrivals = requests.find("arrivals")) read_arrivals(*arrivals, demand);
  if (const auto flash_crowds = content.find("flash_crowds")) read_flash_crowds(*flash_crowds, demand);
  if (const auto noise = content.find("shot_noise")) {
    noise->allow_only(keys_of("shot_noise"));
    refuse_without_tables(*demand.popularities.front()->facts(), *noise);
    const Time lifetime = (*noise)["lifetime"].positive_time();
    if ((*noise)["period"].time() < lifetime) (*noise)["period"].expected("at least the lifetime");
    demand.shot_noise = std::make_shared<ShotNoise>(demand.popularities.front()->facts()->popularity,
                                                    lifetime, (*noise)["period"].time(), demand.seed);
  }
  return demand;
}

}  // namespace litebed::jobs
