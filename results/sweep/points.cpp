#include "results/sweep/points.hpp"

#include <numeric>

#include <boost/math/distributions/students_t.hpp>
#include <nlohmann/json.hpp>

namespace litebed::results {

Estimate estimate_mean(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  // From the first value, so that equal ones give exactly that value and no interval.
  double mean = 0;
  for (const double value : values) mean += (value - values.front()) / count;
  mean += values.front();
  if (values.size() < 2) return {mean};
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double factor = boost::math::quantile(boost::math::students_t(count - 1), 0.975);
  return {mean, factor * std::sqrt(squares / (count - 1) / count)};
}

Json values_by_column(const Json& run) {
  Json found = Json::object();
  auto& list = found.get_ref<Json::object_t&>();
  const auto add = [&](const Json& owner, const std::string& section, const std::string& prefix) {
    if (!owner.contains(section) || !owner[section].is_object()) return;
    for (const auto& item : owner[section].items()) {
      if (!item.value().is_structured()) list.emplace_back(prefix + item.key(), item.value());
    }
  };
  add(run, "metrics", "");
  if (run.contains("apps") && run["apps"].is_object()) {
    for (const auto& application : run["apps"].items())
      add(run["apps"], application.key(), "apps." + application.key() + ".");
  }
  add(run, "counters", "counters.");
  add(run, "figures", "figures.");
  add(run, "measured_counters", "measured_counters.");
  return found;
}

Json summarize_points(const Json& runs) {
  struct Samples {
    const Json* variables = nullptr;
    Json ids = Json::array();
    /// Those of the runs that have `measured_counters`, which the first release did not write.
    std::size_t with_measured_counters = 0;
    std::vector<std::string> names{};
    std::map<std::string, std::vector<double>> values{};
  };
  std::vector<Samples> groups;
  for (const Json& run : runs) {
    const bool repeats =
        !groups.empty() && *groups.back().variables == run["vars"] && (&run - 1)->at("seed") < run["seed"];
    Samples& group = repeats ? groups.back() : groups.emplace_back(Samples{&run["vars"]});
    if (run["state"] != "done") continue;
    group.ids.push_back(run["id"]);
    group.with_measured_counters += run.contains("measured_counters") ? 1U : 0U;
    const Json findings = values_by_column(run);
    for (const auto& item : findings.items()) {
      if (!item.value().is_number()) continue;
      if (!group.values.contains(item.key())) group.names.push_back(item.key());
      group.values[item.key()].push_back(item.value());
    }
  }
  Json points = Json::array();
  for (Samples& group : groups) {
    Json metrics = Json::object();
    for (const std::string& name : group.names) {
      std::vector<double>& values = group.values[name];
      // A run lists only the counters that it has raised.
      if (name.starts_with("counters.")) values.resize(group.ids.size());
      if (name.starts_with("measured_counters.")) values.resize(group.with_measured_counters);
      const Estimate estimate = estimate_mean(values);
      metrics.get_ref<Json::object_t&>().emplace_back(
          name, Json{{"mean", estimate.mean},
                     {"ci95", estimate.ci95 ? Json(*estimate.ci95) : Json()},
                     {"runs", values.size()}});
    }
    points.push_back({{"vars", *group.variables}, {"runs", group.ids}, {"metrics", std::move(metrics)}});
  }
  return points;
}

}  // namespace litebed::results
