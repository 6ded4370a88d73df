#include "jobs/inspection/trace_summary.hpp"

#include <numeric>

#include <boost/math/tools/minima.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/csv_writer.hpp"

namespace litebed::jobs {
namespace {

Json summary_of(const std::string& format, const std::vector<std::uint64_t>& counts,
                std::optional<std::size_t> clients, std::optional<Time> span) {
  return {{"format", format},
          {"requests", std::accumulate(counts.begin(), counts.end(), std::uint64_t{0})},
          {"objects", std::ssize(counts) - std::count(counts.begin(), counts.end(), 0U)},
          {"one_timers", std::count(counts.begin(), counts.end(), 1U)},
          {"zipf_exponent", io::or_null(fit_zipf(counts))},
          {"clients", clients ? Json(*clients) : Json()},
          {"seconds", span ? Json(to_seconds(*span)) : Json()}};
}

}  // namespace

std::optional<double> fit_zipf(std::vector<std::uint64_t> counts) {
  std::erase_if(counts, [](std::uint64_t count) { return count < 10; });
  if (counts.size() < 2) return std::nullopt;
  std::sort(counts.rbegin(), counts.rend());
  std::vector<double> log_ranks;
  double weighted = 0;
  double requests = 0;
  for (const std::uint64_t count : counts) {
    weighted += static_cast<double>(count) * log_ranks.emplace_back(std::log(log_ranks.size() + 1));
    requests += static_cast<double>(count);
  }
  const auto negative_log_likelihood = [&](double exponent) {
    double sum = 0;
    for (const double log_rank : log_ranks) sum += std::exp(-exponent * log_rank);
    return exponent * weighted / requests + std::log(sum);
  };
  return boost::math::tools::brent_find_minima(negative_log_likelihood, 0.0, 20.0, 24).first;
}

Json summarize(const Trace& trace) {
  std::vector<std::uint64_t> counts;
  for (const double share : trace.facts()->popularity)
    counts.push_back(static_cast<std::uint64_t>(std::llround(share * static_cast<double>(trace.requests()))));
  return summary_of(trace.format(), counts,
                    trace.clients().empty() ? std::nullopt : std::optional(trace.clients().size()),
                    trace.has_times() ? std::optional(trace.span()) : std::nullopt);
}

Json summarize_workload(const Experiment& experiment, const std::optional<Path>& path) {
  const srouter::Scenario& scenario = experiment.scenario;
  if (!scenario.workload) throw InputError("the job has no \"requests\"");
  std::optional<io::CsvWriter> csv;
  if (path) csv.emplace(*path, std::vector<std::string>{"time", "client", "object", "size"});
  std::vector<std::uint64_t> counts(scenario.objects.objects());
  std::set<RouterId> clients;
  Time now{};
  scenario.workload->open()->for_each_before(
      scenario.duration, [&](const srouter::Request& request, std::uint64_t /*index*/) {
        now = request.time;
        ++counts[request.object];
        clients.insert(request.client);
        if (!csv) return;
        csv->text(fmt::format("{}.{:09}", now.count() / std::nano::den, now.count() % std::nano::den))
            .text(scenario.graph->vid(request.client));
        csv->text(scenario.objects.name(request.object))
            .count(scenario.objects.size(request.object).count)
            .end_row();
      });
  if (csv) csv->finish();
  return summary_of("job", counts, clients.size(), now);
}

}  // namespace litebed::jobs
