#include "results/run/run_tables.hpp"

#include <map>
#include <numeric>

#include <boost/sort/pdqsort/pdqsort.hpp>

#include "io/text/csv_writer.hpp"
#include "results/run/timelines.hpp"

namespace litebed::results {
namespace {

using srouter::RunStatistics;
using srouter::Scenario;

std::vector<std::string> with_drop_columns(std::vector<std::string> header,
                                           std::span<const char* const> causes) {
  header.emplace_back("dropped");
  for (const char* cause : causes) header.push_back(std::string("dropped_") + cause);
  return header;
}

template <class Drops>
io::CsvWriter& add_drops(io::CsvWriter& csv, const Drops& drops) {
  csv.count(drops.total());
  for (const std::uint64_t count : drops.counts) csv.count(count);
  return csv;
}

std::map<std::string, std::map<RouterId, double>> figures_by_router(const RunStatistics& statistics) {
  using Kind = srouter::Figure::Kind;
  std::map<std::string, std::map<RouterId, double>> figures;
  for (const srouter::Figure& figure : statistics.figures) {
    if (figure.application != srouter::Figure::kHandlers) continue;
    if (figure.kind == Kind::count) figures[figure.name][figure.router] += static_cast<double>(figure.count);
    if (figure.kind == Kind::measurement || figure.kind == Kind::peak)
      figures[figure.name][figure.router] = figure.measurement;
  }
  return figures;
}

void write_routers(const Path& path, const Scenario& scenario, const Layout& layout,
                   const RunStatistics& statistics, const LabelColumns& labels) {
  auto header =
      with_drop_columns({"router", "lookups", "hits", "hit_ratio", "objects_held", "degree", "host"},
                        srouter::kRouterDropNames);
  const auto figures = figures_by_router(statistics);
  for (const auto& [name, values] : figures) header.push_back("figures." + name);
  io::CsvWriter csv(path, labels.added_to(header, {"label"}));
  auto next = statistics.routers.begin();
  for (RouterId router = 0; router < scenario.graph->routers(); ++router) {
    const auto counts =
        next != statistics.routers.end() && next->router == router ? *next++ : srouter::RouterCounts{};
    const std::uint64_t hits = statistics.hits.empty() ? 0 : statistics.hits[router];
    csv.text(scenario.graph->vid(router))
        .count(counts.lookups)
        .count(hits)
        .number(io::ratio(hits, counts.lookups));
    csv.count(counts.objects_held)
        .count(scenario.graph->degree(router))
        .text(layout.hosts[layout.placement[router]]);
    add_drops(csv, counts.dropped);
    for (const auto& [name, values] : figures)
      csv.number(values.contains(router) ? std::optional(values.at(router)) : std::nullopt);
    labels.end_row(csv, {router});
  }
  csv.finish();
}

void write_links(const Path& path, const srouter::Graph& graph, const RunStatistics& statistics,
                 const LabelColumns& labels) {
  auto header = with_drop_columns({"from", "to", "sent", "delivered", "carried_bytes"}, srouter::kDropNames);
  header.emplace_back("measured_bytes");
  io::CsvWriter csv(path, labels.added_to(header, {"from_label", "to_label"}));
  auto next = statistics.links.begin();
  for (srouter::LinkId link = 0; link < graph.links(); ++link) {
    const auto counts =
        next != statistics.links.end() && next->link == link ? *next++ : srouter::LinkCounts{};
    csv.text(graph.vid(graph.from(link))).text(graph.vid(graph.to(link)));
    add_drops(csv.count(counts.sent).count(counts.delivered).count(counts.bytes), counts.dropped);
    labels.end_row(csv.count(counts.measured_bytes), {graph.from(link), graph.to(link)});
  }
  csv.finish();
}

/// Objects that no measured request asked for are left out.
void write_objects(const Path& path, const Scenario& scenario, const RunStatistics& statistics,
                   const LabelColumns& labels) {
  io::CsvWriter csv(path, labels.added_to({"object", "requests", "hits", "size_bytes", "origin", "mean_hops",
                                           "mean_download_hops", "rank"},
                                          {"origin_label"}));
  const bool has_tables = scenario.objects.has_tables();
  const auto ranks = has_tables ? popularity_ranks(scenario.objects.whole()) : std::vector<std::uint32_t>();
  for (const srouter::ObjectCounts& counts : statistics.objects) {
    const auto object = static_cast<ObjectId>(counts.object);
    csv.text(scenario.objects.name(object)).count(counts.requests).count(counts.hits);
    const RouterId origin = scenario.objects.origin(object);
    csv.count(scenario.objects.size(object).count).text(scenario.graph->vid(origin));
    const ObjectId whole = scenario.objects.whole_of(object);
    const std::uint64_t completed = counts.requests - counts.failed;
    csv.number(io::ratio(counts.hops, completed))
        .number(io::ratio(counts.download_hops, completed))
        .count(has_tables ? ranks[whole] : whole + 1);
    labels.end_row(csv, {origin});
  }
  csv.finish();
}

void write_latencies(const Path& path, const srouter::Histogram& latency) {
  io::CsvWriter csv(path, {"quantile", "latency_ms"});
  // Every percent, and every tenth of the last one.
  for (int thousandths = 10; thousandths <= 1000 && latency.count() > 0;
       thousandths += thousandths < 990 ? 10 : 1)
    csv.number(thousandths / 1000.0)
        .number(to_milliseconds(*latency.quantile(thousandths / 1000.0)))
        .end_row();
  csv.finish();
}

/// Writes no file unless a part has reported a figure for an object.
void write_router_objects(const Path& path, const Scenario& scenario, const RunStatistics& statistics,
                          const LabelColumns& labels) {
  std::optional<io::CsvWriter> csv;
  for (const srouter::Figure& figure : statistics.figures) {
    if (figure.kind != srouter::Figure::Kind::for_object) continue;
    if (std::cmp_greater_equal(figure.count, scenario.objects.objects()))
      throw std::logic_error("the figure " + figure.name + " was reported for an unknown object");
    if (!csv) csv.emplace(path, labels.added_to(kRouterObjectColumns, {"label"}));
    csv->text(scenario.graph->vid(figure.router))
        .text(scenario.objects.name(static_cast<ObjectId>(figure.count)));
    labels.end_row(csv->text(figure.name).number(figure.measurement), {figure.router});
  }
  if (csv) csv->finish();
}

}  // namespace

std::vector<std::uint32_t> popularity_ranks(const Catalog& catalog) {
  std::vector<double> shares(catalog.objects());
  for (ObjectId object = 0; object < shares.size(); ++object) shares[object] = catalog.popularity(object);
  std::vector<std::uint32_t> ranks(shares.size());
  std::iota(ranks.begin(), ranks.end(), 1);
  if (std::is_sorted(shares.rbegin(), shares.rend())) return ranks;
  // Most objects of a trace share their popularity with many others, which this sort is quick at.
  boost::sort::pdqsort_branchless(shares.begin(), shares.end(), std::greater());
  std::vector<std::uint32_t> next_ranks;
  for (std::uint32_t place = 0; place < shares.size(); ++place) {
    if (place > 0 && shares[place] == shares[next_ranks.size() - 1]) continue;
    shares[next_ranks.size()] = shares[place];
    next_ranks.push_back(place + 1);
  }
  shares.resize(next_ranks.size());
  for (ObjectId object = 0; object < ranks.size(); ++object) {
    const auto found =
        std::lower_bound(shares.begin(), shares.end(), catalog.popularity(object), std::greater());
    ranks[object] = next_ranks[static_cast<std::size_t>(found - shares.begin())]++;
  }
  return ranks;
}

void write_tables(const io::PathOf& path_of, const Scenario& scenario, const Layout& layout,
                  const RunStatistics& statistics, const LabelColumns& labels) {
  write_routers(path_of("routers.csv"), scenario, layout, statistics, labels);
  write_links(path_of("links.csv"), *scenario.graph, statistics, labels);
  write_objects(path_of("objects.csv"), scenario, statistics, labels);
  write_timelines(path_of, scenario, statistics, labels);
  write_latencies(path_of("latency.csv"), statistics.latency);
  write_router_objects(path_of("router_objects.csv"), scenario, statistics, labels);
}

}  // namespace litebed::results
