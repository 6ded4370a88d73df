// Reads the keys of `content` about origin servers: which objects each has, how fast it is, and how they age.
#include <algorithm>

#include "jobs/settings/keys.hpp"
#include "jobs/spec/distributions.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {

srouter::Objects assign_origins(const Setting& content, std::shared_ptr<const srouter::ObjectFacts> facts,
                                Bytes common_size, std::vector<RouterId> origins,
                                const SpecContext& context) {
  constexpr std::size_t kDealtWithoutTables = 1 << 22;
  const std::size_t replicas = content.find("replicas") ? content["replicas"].count(1, origins.size()) : 1;
  const auto deal = content.find("deal");
  const bool weighted = deal && deal->is_object();
  const bool in_turn = !deal || (!weighted && deal->choice({"in_turn", "random"}) == 0);
  // After this many objects, the deal repeats.
  const std::size_t objects = std::min(facts->objects(), in_turn           ? origins.size()
                                                         : facts->formulas ? kDealtWithoutTables
                                                                           : SIZE_MAX);
  if (weighted) deal->allow_only(keys_of("deal"));
  std::vector<double> weights = weighted ? read_router_weights((*deal)["weights"], origins, context)
                                         : std::vector<double>(origins.size(), 1);
  refuse_unless_fits(Bytes{objects * replicas * sizeof(RouterId)}, content);
  const Popularity by_weight(weights);
  const auto& shares = by_weight.facts()->popularity;
  if (static_cast<std::size_t>(std::count_if(shares.begin(), shares.end(),
                                             [](double share) { return share > 1e-8; })) < replicas) {
    content["replicas"].fail("fewer origins than that have a weight above 0");
  }
  Random random(context.scope->seed, 0, "object origins");
  std::vector<RouterId> object_origins;
  object_origins.reserve(objects * replicas);
  std::vector<std::size_t> last_dealt(origins.size(), objects);
  for (std::size_t object = 0; object < objects; ++object) {
    for (std::size_t dealt = 0; dealt < replicas;) {
      const std::size_t origin = in_turn ? (object + dealt) % origins.size() : by_weight.draw(random);
      if (std::exchange(last_dealt[origin], object) == object) continue;
      object_origins.push_back(origins[origin]);
      ++dealt;
    }
  }
  const auto prefixes = content.find("prefixes");
  if (prefixes) refuse_without_tables(*facts, *prefixes);
  srouter::Objects dealt(std::move(facts), common_size, std::move(origins), replicas,
                         std::move(object_origins));
  return prefixes ? with_prefixes(*prefixes, dealt, context) : dealt;
}

void read_aging(const SpecContext& context) {
  const auto freshness = context.find("content", "freshness");
  const auto rate = context.find("content", "update_rate");
  if (rate && (rate->number() < 0 || rate->number() > 1e6)) rate->expected("from 0 to 1e6 changes a second");
  context.experiment.scenario.objects.set_aging(freshness ? freshness->time() : kNever,
                                                {rate ? rate->number() : 0, context.scope->seed});
}

void read_service(const Setting& content, srouter::Workload& workload) {
  if (const auto rate = content.find("service_rate")) {
    if (rate->number() < 1e-3 || rate->number() > 1e9) rate->expected("from 0.001 to 1e9 requests a second");
    workload.mean_service = from_seconds(1 / rate->number());
  }
  if (const auto service = content.find("service")) {
    static_cast<void>(content["service_rate"]);
    workload.constant_service = service->choice({"exponential", "constant"}) == 1;
  }
}

}  // namespace litebed::jobs
