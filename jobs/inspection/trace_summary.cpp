#include "jobs/inspection/trace_summary.hpp"

#include <numeric>

#include <boost/math/tools/minima.hpp>
#include <fmt/format.h>
#include <litebed/hash.hpp>
#include <nlohmann/json.hpp>
#include <tsl/robin_map.h>

#include "io/text/csv_writer.hpp"
#include "jobs/inspection/lru_curve.hpp"

namespace litebed::jobs {
namespace {

constexpr std::size_t kFirstRows = 5;

Json points_of(const std::vector<std::uint64_t>& hits, std::uint64_t requests, const CurveRequest& curve) {
  std::vector<std::uint64_t> capacities = curve.capacities;
  for (std::size_t capacity = 1; curve.all && capacity < hits.size(); ++capacity) {
    if (capacity == 1 || hits[capacity] > hits[capacity - 1]) capacities.push_back(capacity);
  }
  Json points = Json::array();
  for (const std::uint64_t capacity : capacities) {
    const std::uint64_t own = hits[std::min<std::size_t>(capacity, hits.size() - 1)];
    Json::object_t point;
    point.reserve(3);
    point["capacity"] = capacity;
    point["hits"] = own;
    point["miss_ratio"] = io::or_null(io::ratio(requests - own, requests));
    points.emplace_back(std::move(point));
  }
  return points;
}

/// What `litebed trace` reports, before it becomes JSON.
struct TraceStatistics {
  std::string format;
  /// The requests for each object that has any.
  std::vector<std::uint64_t> counts;
  std::optional<std::size_t> clients{};
  std::optional<Time> span{};
  /// A double, since the sum may exceed 64 bits.
  std::optional<double> object_bytes{};
  Json first_rows = Json::array();
  LruCurve lru{};

  [[nodiscard]] Json json(const CurveRequest& curve) const {
    const std::uint64_t requests = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    Json summary{
        {"format", format},
        {"requests", requests},
        {"objects", counts.size()},
        {"one_timers", std::count(counts.begin(), counts.end(), 1U)},
        {"zipf_exponent", io::or_null(fit_zipf(counts))},
        {"clients", clients ? Json(*clients) : Json()},
        {"seconds", span ? Json(to_seconds(*span)) : Json()},
        {"object_bytes", object_bytes && object_bytes < 1e19 ? Json(static_cast<std::uint64_t>(*object_bytes))
                                                             : io::or_null(object_bytes)},
        {"first_rows", first_rows}};
    if (curve.any()) summary["curve"] = points_of(lru.hits(), requests, curve);
    return summary;
  }
};

Json row_of(Json time, Json client, const std::string& object, Json size) {
  return {{"time", std::move(time)},
          {"client", std::move(client)},
          {"object", object},
          {"size", std::move(size)}};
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

Json summarize(const Trace& trace, const CurveRequest& curve) {
  const srouter::ObjectFacts& facts = *trace.facts();
  TraceStatistics statistics{trace.format(), {}};
  for (const double share : facts.popularity)
    statistics.counts.push_back(
        static_cast<std::uint64_t>(std::llround(share * static_cast<double>(trace.requests()))));
  if (!trace.clients().empty()) statistics.clients = trace.clients().size();
  if (trace.has_times()) statistics.span = trace.span();
  for (const Bytes size : facts.sizes) {
    if (size != Bytes{})
      statistics.object_bytes = statistics.object_bytes.value_or(0) + static_cast<double>(size.count);
  }
  // Clients are numbered as they appear, so those of the first rows keep their numbers.
  std::vector<RouterId> numbers(kFirstRows);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::array<srouter::Request, kFirstRows> first;
  for (const srouter::Request& request :
       std::span(first).first(trace.replay(numbers, 1, trace.requests())->read(first))) {
    const Bytes size = facts.sizes[request.object];
    statistics.first_rows.push_back(
        row_of(trace.has_times() ? Json(to_seconds(request.time)) : Json(),
               trace.clients().empty() ? Json() : Json(trace.clients()[request.client]),
               facts.names[request.object], size == Bytes{} ? Json() : Json(size.count)));
  }
  if (curve.any()) {
    const auto replay = trace.replay(numbers, 1, trace.requests());
    std::array<srouter::Request, 256> buffer{};
    while (const std::size_t count = replay->read(buffer)) {
      for (const auto& request : std::span(buffer).first(count))
        statistics.lru.prefetch_memory(request.object);
      for (const auto& request : std::span(buffer).first(count)) statistics.lru.add(request.object);
    }
  }
  return statistics.json(curve);
}

Json summarize_workload(const Experiment& experiment, const std::optional<Path>& path,
                        const CurveRequest& curve) {
  const srouter::Scenario& scenario = experiment.scenario;
  if (!scenario.has_clients()) throw InputError(R"(the job has no "requests" with a "rate" or a "trace")");
  if (curve.any() && scenario.objects.segments() != nullptr)
    throw InputError(
        "--curve counts whole objects, and the job's caches count segments; leave out content.segment");
  std::optional<io::CsvWriter> csv;
  if (path) csv.emplace(*path, std::vector<std::string>{"time", "client", "object", "size"});
  TraceStatistics statistics{.format = "job", .counts = {}, .object_bytes = 0};
  tsl::robin_map<ObjectId, std::uint32_t, IdHash> numbers;
  std::set<RouterId> clients;
  Time now{};
  scenario.workload->open()->for_each_before(
      scenario.duration, [&](const srouter::Request& request, std::uint64_t /*index*/) {
        now = request.time;
        const Bytes size = scenario.objects.whole().size(request.object);
        const auto [entry, is_new] =
            numbers.try_emplace(request.object, static_cast<std::uint32_t>(numbers.size()));
        if (is_new) {
          statistics.counts.push_back(0);
          *statistics.object_bytes += static_cast<double>(size.count);
        }
        ++statistics.counts[entry->second];
        if (curve.any()) statistics.lru.add(entry->second);
        clients.insert(request.client);
        if (statistics.first_rows.size() < kFirstRows) {
          statistics.first_rows.push_back(row_of(to_seconds(now), scenario.graph->vid(request.client),
                                                 scenario.objects.whole().name(request.object), size.count));
        }
        if (!csv) return;
        csv->text(fmt::format("{}.{:09}", now.count() / std::nano::den, now.count() % std::nano::den))
            .text(scenario.graph->vid(request.client));
        csv->text(scenario.objects.whole().name(request.object)).count(size.count).end_row();
      });
  if (csv) csv->finish();
  statistics.clients = clients.size();
  statistics.span = now;
  return statistics.json(curve);
}

}  // namespace litebed::jobs
