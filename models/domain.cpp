#include "models/domain.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include "jobs/spec/scope.hpp"

namespace litebed::models {
namespace {

std::vector<double> by_object(const CacheNetwork& network, const Setting& given,
                              double (*read)(const Setting&)) {
  std::vector<double> values(network.objects.objects(), read(given.is_object() ? given["default"] : given));
  if (!given.is_object()) return values;
  const Setting own = given["objects"];
  for (const std::string& name : own.keys())
    values[network.experiment.scope->object(name, own)] = read(own[name]);
  return values;
}

std::string domain_name(const Setting& walk) { return walk.find("domain") ? walk["domain"].dump() : ""; }

Domain domain_around(const CacheNetwork& network, RouterId first) {
  const CacheSettings& cache = *network.caches[first];
  if (cache.policy != "reinforced_counter" || cache.admit_probability != 1 || cache.entry.find("capacity"))
    throw_unsupported(cache.entry,
                      "the model is for reinforced counters that admit all and have no capacity");
  Domain domain{{first}};
  domain.threshold = cache.policy_keys.find("threshold") ? cache.policy_keys["threshold"].number() : 0;
  domain.decay_rates =
      by_object(network, cache.policy_keys["decay_rate"], [](const Setting& rate) { return rate.number(); });
  domain.time_limits.resize(domain.decay_rates.size());
  const auto walk = handler_at(network.experiment, first, "random_walk");
  if (!walk) return domain;
  domain.hop_rate = (*walk)["hop_rate"].number();
  domain.stateful = walk->find("stateful") && (*walk)["stateful"].boolean();
  domain.time_limits =
      by_object(network, (*walk)["ttl"], [](const Setting& time) { return to_seconds(time.time()); });
  const auto domain_members = [&](RouterId router) {
    std::vector<RouterId> found{router};
    for (const srouter::LinkId link : network.graph.links_from(router)) {
      const RouterId other = network.graph.to(link);
      const auto theirs = handler_at(network.experiment, other, "random_walk");
      if (!theirs || domain_name(*theirs) != domain_name(*walk)) continue;
      if (theirs->dump() != walk->dump() || !network.caches[other] ||
          network.caches[other]->entry.dump() != cache.entry.dump())
        throw_unsupported(*theirs, "the routers of a domain differ in their caches or walks");
      if (const auto& settings = network.experiment.scenario.links[link];
          settings.delay > Time::zero() || settings.bandwidth.limited())
        throw_unsupported(*walk, "the links inside its domain have a delay or a bandwidth");
      found.push_back(other);
    }
    std::sort(found.begin(), found.end());
    return found;
  };
  domain.routers = domain_members(first);
  for (const RouterId router : domain.routers) {
    if (domain_members(router) != domain.routers)
      throw_unsupported(*walk, "the routers of its domain are not all linked with each other");
  }
  return domain;
}

}  // namespace

double Domain::occupancy(ObjectId object, double rate) const {
  return rate == 0                     ? 0
         : rate >= decay_rates[object] ? 1
                                       : std::pow(rate / decay_rates[object], threshold + 1);
}

WalkOutcome Domain::walk(double held, double time_limit) const {
  const auto others = static_cast<double>(routers.size() - 1);
  const double hops = hop_rate * time_limit;
  WalkOutcome outcome{1 - held, 0};
  if (others == 0 || hops == 0) return outcome;
  if (stateful) {
    // Each hop is made if all routers before have missed, and there is still time for it.
    for (std::size_t hop = 1; hop < routers.size(); ++hop) {
      const double made = std::pow(1 - held, hop) * boost::math::gamma_p(static_cast<double>(hop), hops);
      outcome = {outcome.misses - made * held, outcome.seconds + made / hop_rate};
    }
    return outcome;
  }
  outcome.misses *= std::pow(held * std::exp(-hops / others) + 1 - held, others);
  const boost::math::binomial copies(others, held);
  for (std::size_t count = 0; count < routers.size(); ++count) {
    const double finds = hop_rate * static_cast<double>(count) / others;
    outcome.seconds += (1 - held) * pdf(copies, count) *
                       (count == 0 ? time_limit : -std::expm1(-finds * time_limit) / finds);
  }
  return outcome;
}

std::vector<Domain> domains_of(const CacheNetwork& network) {
  network.expect_independent_requests();
  network.expect_no_search("random_walk");
  network.expect_at_most(2e7);
  std::vector<Domain> domains;
  std::vector<bool> taken(network.graph.routers());
  for (RouterId router = 0; router < taken.size(); ++router) {
    if (const auto walk = handler_at(network.experiment, router, "random_walk");
        walk && !network.caches[router])
      throw_unsupported(*walk, "its router has no cache");
    if (taken[router] || !network.caches[router]) continue;
    for (const RouterId member : domains.emplace_back(domain_around(network, router)).routers)
      taken[member] = true;
  }
  return domains;
}

}  // namespace litebed::models
