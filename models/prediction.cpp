// Selects the model for a job, by name or by what the job contains.
#include "models/prediction.hpp"

#include "io/text/strings.hpp"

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
  bool has_walk_or_counters = false;
  bool has_dynamic_cache = false;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    const std::string policy = network.caches[router] ? network.caches[router]->policy : "static";
    has_walk_or_counters |=
        policy == "reinforced_counter" || handler_at(network.experiment, router, "random_walk");
    has_dynamic_cache |= policy != "static";
  }
  if (has_walk_or_counters) return predict_random_walk(network);
  if (!has_dynamic_cache) return predict_static(network);
  try {
    return predict_markov(network, 20'000);
  } catch (const UnsupportedJob&) {
    return predict_a_net(network);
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
    throw InputError("there is no model " + io::in_quotes(model) + io::suggest(model, model_names()));
  network.expect_ideal_network();
  Prediction prediction = model.empty() ? predict_by_best(network) : named->second(network);
  if (!prediction.counts) check_assumptions(network, prediction);
  return prediction;
}

}  // namespace litebed::models
