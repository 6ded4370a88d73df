// The analytical models. Each function throws UnsupportedJob if its model does not cover the job.
#pragma once

#include "models/flows.hpp"
#include "results/format/value.hpp"

namespace litebed::models {

/// A model's result for one run: the traffic, the model's own figures, and what it assumed.
struct Prediction {
  struct ObjectFigure {
    RouterId router;
    ObjectId object;
    const char* name;
    double value;
  };

  std::string model;
  Flows flows;
  /// Each completes the sentence "it assumes that ...".
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings{};
  std::map<std::string, std::optional<double>> figures{};
  std::map<std::string, std::map<RouterId, double>> router_figures{};
  std::vector<ObjectFigure> object_figures{};
  /// The mean number of requests that are searching: their rate times the seconds of a search. If it is set,
  /// the responses' paths are not modelled.
  std::optional<double> searching{};
  /// Whether the flows are counts of measured requests instead of rates.
  bool counts = false;
};

/// With Che's approximation for LRU, or with Dan and Towsley's.
Prediction predict_a_net(const CacheNetwork& network);
Prediction predict_dan_towsley(const CacheNetwork& network);
Prediction predict_static(const CacheNetwork& network);
Prediction predict_markov(const CacheNetwork& network, std::size_t max_states);
Prediction predict_random_walk(const CacheNetwork& network);
Prediction predict_worst_case(const CacheNetwork& network);

std::vector<std::string> model_names();

/// Runs the named model, or with an empty name the one that fits best.
Prediction predict(const CacheNetwork& network, const std::string& model = "");

/// Checks the assumptions that all models of rates share. Adds a warning where one holds only roughly, and
/// throws UnsupportedJob where one fails.
void check_assumptions(const CacheNetwork& network, Prediction& prediction);

/// The mean number of requests awaiting their response. By Little's law, it is their rate times their mean
/// latency.
double outstanding_requests(const CacheNetwork& network, const Prediction& prediction);

/// The predicted metrics, under the same keys as a run's.
results::Values predicted_metrics(const CacheNetwork& network, const Prediction& prediction);

/// Writes what a run would, as far as the model knows it.
void write_prediction(const Path& run_folder, const CacheNetwork& network, const Prediction& prediction,
                      Time took);

/// Adds a-NET's error to its figures, split into three causes. `measured_run` is the folder of the same run
/// with the `arrivals` handler.
void split_error(const CacheNetwork& network, const Path& measured_run, Prediction& prediction);

/// A warning that the result may depend on the caches' initial contents. Empty if that is ruled out, or if
/// the requests come from a trace.
std::optional<std::string> ergodicity_warning(const jobs::Experiment& experiment);

}  // namespace litebed::models
