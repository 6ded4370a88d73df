// The models' answers. Each function throws Unfit if its model does not cover the job.
#pragma once

#include "models/flows.hpp"
#include "results/format/value.hpp"

namespace litebed::models {

struct Prediction {
  struct ObjectFigure {
    RouterId router;
    ObjectId object;
    const char* name;
    double value;
  };

  std::string model;
  Flows flows;
  /// Each goes on from "it assumes that".
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings{};
  std::map<std::string, std::optional<double>> figures{};
  std::map<std::string, std::map<RouterId, double>> router_figures{};
  std::vector<ObjectFigure> object_figures{};
  /// The rate of requests times the seconds that each spends searching. Where there is a search, the way of
  /// the responses is not modelled.
  std::optional<double> searching{};
  /// The flows are counts over the measured requests, and no rates.
  bool counts = false;
};

/// With Che's approximation for LRU, or with Dan and Towsley's.
Prediction predict_a_net(const CacheNetwork& network);
Prediction predict_dan_towsley(const CacheNetwork& network);
Prediction predict_static(const CacheNetwork& network);
Prediction predict_markov(const CacheNetwork& network, std::size_t most_states);
Prediction predict_random_walk(const CacheNetwork& network);
Prediction predict_worst_case(const CacheNetwork& network);

std::vector<std::string> model_names();

/// With an empty name, by the model that fits best.
Prediction predict(const CacheNetwork& network, const std::string& model = "");

/// Adds warnings where the job strains what every model of rates assumes, and throws Unfit where it breaks
/// that.
void check_assumptions(const CacheNetwork& network, Prediction& prediction);

/// The rate of requests times the seconds that each takes.
double waiting(const CacheNetwork& network, const Prediction& prediction);

/// The same keys as a run's.
results::Values predicted_metrics(const CacheNetwork& network, const Prediction& prediction);

/// Writes what a run would, as far as the model knows it.
void write_prediction(const Path& run_folder, const CacheNetwork& network, const Prediction& prediction,
                      Time took);

/// Adds a-NET's error to its figures, split into three causes. `measured_run` is the folder of the same run
/// with the `arrivals` handler.
void split_error(const CacheNetwork& network, const Path& measured_run, Prediction& prediction);

/// Why the result may depend on what the caches start with; nothing if that is ruled out.
std::optional<std::string> doubt_ergodicity(const jobs::Experiment& experiment);

}  // namespace litebed::models
