// Picks the model, and checks its answer against what all of them assume.
#include "models/prediction.hpp"

#include <fmt/format.h>

#include "jobs/text/words.hpp"

namespace litebed::models {
namespace {

using Model = Prediction (*)(const CacheNetwork&);

constexpr std::array<std::pair<const char*, Model>, 6> kModels{
    {{"a-net", predict_a_net},
     {"dan-towsley", predict_dan_towsley},
     {"markov", [](const CacheNetwork& network) { return predict_markov(network, 500'000); }},
     {"static", predict_static},
     {"random-walk", predict_random_walk},
     {"calculus", predict_worst_case}}};

Prediction predict_by_best(const CacheNetwork& network) {
  bool counts = false;
  bool moves = false;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    const std::string policy = network.caches[router] ? network.caches[router]->policy : "static";
    counts |= policy == "reinforced_counter" || handler_at(network.experiment, router, "random_walk");
    moves |= policy != "static";
  }
  if (counts) return predict_random_walk(network);
  if (!moves) return predict_static(network);
  try {
    return predict_markov(network, 20'000);
  } catch (const Unfit&) {
    return predict_a_net(network);
  }
}

void check_load(const CacheNetwork& network, Prediction& prediction) {
  const srouter::Scenario& scenario = network.experiment.scenario;
  const auto request_bits = scenario.workload->request_size.bits();
  double busiest = 0;
  for (srouter::LinkId link = 0; link < network.graph.links(); ++link) {
    const Bitrate rate = scenario.links[link].bandwidth.rate;
    const double bits = prediction.flows.links[link].requests * request_bits +
                        8 * prediction.flows.links[srouter::reverse(link)].bytes;
    if (rate.limited()) busiest = std::max(busiest, bits / rate.bits_per_second);
  }
  if (busiest >= 1)
    throw Unfit(fmt::format("links: one would be loaded to {:.0f}% of its bandwidth", 100 * busiest));
  if (busiest > 0.2)
    prediction.warnings.push_back(fmt::format(
        "a link is loaded to {:.0f}%, and the model leaves out the wait in its queue", 100 * busiest));
  for (const Basin& basin : network.basins) {
    double load = 0;
    for (const ObjectId object : basin.objects)
      load += prediction.flows.objects[object].requests - prediction.flows.objects[object].hits;
    if (load * to_seconds(scenario.workload->mean_service) >= 1)
      throw Unfit(fmt::format(
          "content.service_rate: an origin would get {:.4g} requests a second, and never catch up", load));
  }
}

/// A request misses in vain while the response to an earlier one is on its way.
void check_download_time(const CacheNetwork& network, Prediction& prediction) {
  double waiting = 0;
  double requests = 0;
  for (srouter::LinkId link = 0; link < network.graph.links(); ++link) {
    const auto& links = network.experiment.scenario.links;
    waiting += prediction.flows.links[link].requests *
               to_seconds(links[link].delay + links[srouter::reverse(link)].delay);
  }
  for (const auto& object : prediction.flows.objects) requests += object.requests;
  double stay = HUGE_VAL;
  for (const auto& router : prediction.flows.routers) {
    if (router.held > 0 && router.lookups > router.hits)
      stay = std::min(stay, router.held / (router.lookups - router.hits));
  }
  if (waiting / requests > 0.5 * stay) {
    prediction.warnings.push_back(
        fmt::format("a download takes {:.3g} s, and an object stays in the busiest cache for {:.3g} s; "
                    "the model takes downloads as instant",
                    waiting / requests, stay));
  }
}

}  // namespace

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  names.reserve(kModels.size());
  for (const auto& [name, model] : kModels) names.emplace_back(name);
  return names;
}

Prediction predict(const CacheNetwork& network, const std::string& model) {
  const auto* named =
      std::find_if(kModels.begin(), kModels.end(), [&](const auto& entry) { return entry.first == model; });
  if (named == kModels.end() && !model.empty())
    throw jobs::InputError("there is no model " + jobs::in_quotes(model) +
                           jobs::suggest(model, model_names()));
  network.expect_calm();
  Prediction prediction = model.empty() ? predict_by_best(network) : named->second(network);
  if (prediction.counts) return prediction;
  check_load(network, prediction);
  if (prediction.model != "static") check_download_time(network, prediction);
  prediction.assumptions.emplace_back(
      "requests are independent, packets never queue, and the caches have long been warm");
  return prediction;
}

}  // namespace litebed::models
