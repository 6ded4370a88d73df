#include <queue>
#include <set>

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "jobs/workload/numbering.hpp"
#include "results/format/metric_names.hpp"
#include "results/report/plots.hpp"
#include "results/report/router_names.hpp"
#include "results/report/router_positions.hpp"
#include "results/report/shades.hpp"

namespace litebed::results::report {
namespace {

constexpr std::size_t kMostDrawn = 640;
constexpr std::size_t kMostDrawnLinks = 4000;

/// A run's network as routers.csv and links.csv describe it. Edges refer to routers by their index in
/// `routers`, and `bytes` has an entry for each edge.
struct NetworkMap {
  struct MapRouter {
    std::string name;
    std::optional<double> hit_ratio;
    std::string host{};
  };

  std::vector<MapRouter> routers;
  std::vector<srouter::Edge> edges;
  /// The load of each edge, summed over both directions.
  std::vector<double> bytes;

  [[nodiscard]] srouter::Graph graph() const {
    std::vector<std::string> numbers;
    for (std::size_t router = 0; router < routers.size(); ++router) numbers.push_back(std::to_string(router));
    return {std::move(numbers), edges};
  }
};

/// Whether link load is drawn from the measured requests and responses only. That would miss applications'
/// packets, so a run with applications shows the load of the whole run.
bool leaves_out_warmup(const ReportData::Run& run) {
  return number_of(run.entry->result.metrics.get(metric::kLinkBytes)) > 0 && run.entry->result.apps.empty();
}

NetworkMap read_network_map(const ReportData::Run& run) {
  const bool is_measured = !run.entry->result.model;
  const RouterNames shown(run);
  NetworkMap network;
  std::vector<std::string> names;
  read_rows(run.file("routers.csv"), {"router", "hit_ratio", is_measured ? "host" : "router"},
            [&](const auto& cells) {
              network.routers.push_back({shown.of(names.emplace_back(cells[0])), io::parse_number(cells[1]),
                                         std::string(is_measured ? cells[2] : "")});
            });
  jobs::Numbering numbering;
  std::vector<std::uint32_t> numbers(names.size());
  numbering.number(names, numbers);
  std::vector<RouterId> router_of(numbering.size());
  for (auto router = static_cast<RouterId>(names.size()); router-- > 0;) router_of[numbers[router]] = router;
  names = {};

  // The ends of links are looked up many at a time, which is much quicker in a large network.
  const auto add_edges = [&] {
    numbers.resize(names.size());
    numbering.number(names, numbers);
    if (numbering.size() > router_of.size())
      throw InputError(run.file("links.csv").string() + " has a router that routers.csv lacks");
    for (std::size_t end = 0; end < names.size(); end += 2)
      network.edges.push_back({router_of[numbers[end]], router_of[numbers[end + 1]]});
    names.clear();
  };
  // links.csv has the two directions of a link in consecutive rows.
  bool is_reverse = true;
  read_rows(run.file("links.csv"),
            {"from", "to", leaves_out_warmup(run) ? "measured_bytes" : "carried_bytes"},
            [&](const auto& cells) {
              const double bytes = number_in(cells[2]);
              is_reverse = !is_reverse;
              if (is_reverse) return void(network.bytes.back() += bytes);
              network.bytes.push_back(bytes);
              names.insert(names.end(), {std::string(cells[0]), std::string(cells[1])});
              if (names.size() == 128) add_edges();
            });
  add_edges();
  return network;
}

/// A connected part of the network that is small enough to draw. It starts at the busiest link, and grows by
/// always following the busiest link that leaves it.
NetworkMap busiest_part(const NetworkMap& whole) {
  if (whole.routers.size() <= kMostDrawn && whole.edges.size() <= kMostDrawnLinks) return whole;
  const srouter::Graph graph = whole.graph();
  NetworkMap part;
  std::map<RouterId, RouterId> numbers;
  std::priority_queue<std::pair<double, RouterId>> frontier;
  const auto busiest = std::max_element(whole.bytes.begin(), whole.bytes.end()) - whole.bytes.begin();
  frontier.emplace(0, whole.edges.empty() ? 0 : whole.edges[static_cast<std::size_t>(busiest)].a);
  for (; !frontier.empty() && part.routers.size() < kMostDrawn && part.edges.size() < kMostDrawnLinks;) {
    const RouterId router = frontier.top().second;
    frontier.pop();
    if (!numbers.emplace(router, part.routers.size()).second) continue;
    part.routers.push_back(whole.routers[router]);
    for (const srouter::LinkId link : graph.links_from(router)) {
      if (const auto known = numbers.find(graph.to(link)); known != numbers.end()) {
        part.edges.push_back({known->second, numbers[router]});
        part.bytes.push_back(whole.bytes[link / 2]);
      } else {
        frontier.emplace(whole.bytes[link / 2], graph.to(link));
      }
    }
  }
  return part;
}

/// The index into kShades for each router or edge (-1 for no color), and the legend's text for each shade.
/// There is nothing to draw if the legend is empty.
struct Coloring {
  std::vector<int> classes;
  std::vector<std::string> legend;
};

/// Divides the range from 0 to `most` into five equal steps, on a linear scale or, with `roots`, a
/// square-root scale.
Coloring by_value(const std::vector<std::optional<double>>& values, double most, bool roots,
                  const std::function<std::string(double)>& format_value) {
  Coloring coloring;
  if (most <= 0) return coloring;
  constexpr double kSteps = kShades.size();
  for (const auto value : values)
    coloring.classes.push_back(
        value ? static_cast<int>(
                    std::min(kSteps - 1, kSteps * std::pow(std::max(0.0, *value) / most, roots ? 0.5 : 1)))
              : -1);
  for (int step = 1; step <= kSteps; ++step)
    coloring.legend.push_back("≤ " + format_value(most * std::pow(step / kSteps, roots ? 2 : 1)));
  return coloring;
}

Coloring by_host(const NetworkMap& network) {
  std::set<std::string> hosts;
  for (const NetworkMap::MapRouter& router : network.routers) hosts.insert(router.host);
  Coloring coloring;
  if (hosts.size() < 2) return coloring;
  // Few hosts get shades that are far apart.
  const std::size_t stride = hosts.size() > 3 ? 1 : 2;
  coloring.legend.resize(kShades.size());
  for (const NetworkMap::MapRouter& router : network.routers) {
    const auto index = static_cast<std::size_t>(std::distance(hosts.begin(), hosts.find(router.host)));
    const std::size_t shade = index * stride % kShades.size();
    coloring.classes.push_back(static_cast<int>(shade));
    if (index < kShades.size())
      coloring.legend[shade] =
          elide_end(router.host, 10) + (index + kShades.size() < hosts.size() ? " +" : "");
  }
  return coloring;
}

std::string draw_map(const NetworkMap& network, std::vector<std::complex<double>> positions,
                     const Coloring& coloring, bool of_edges, const std::string& title) {
  double top = 0.5;
  for (const auto position : positions) top = std::min(top, position.imag());
  for (auto& position : positions)
    position = (position - std::complex(0.0, top)) * 560.0 + std::complex(40.0, 26.0);
  const int height = static_cast<int>(560 * (1 - 2 * top)) + 52;
  std::map<int, std::string> paths;
  for (std::size_t edge = 0; edge < network.edges.size(); ++edge) {
    const auto a = positions[network.edges[edge].a];
    const auto b = positions[network.edges[edge].b];
    paths[of_edges ? coloring.classes[edge] : -1] +=
        fmt::format("M{:.0f} {:.0f}L{:.0f} {:.0f}", a.real(), a.imag(), b.real(), b.imag());
  }
  const double radius = std::clamp(70 / std::sqrt(static_cast<double>(positions.size())), 3.0, 9.0);
  const auto color = [](int shade, const char* otherwise) {
    return shade < 0 ? otherwise : kShades[static_cast<std::size_t>(shade)];
  };
  std::string svg;
  for (const auto& [shade, path] : paths) {
    svg += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{:.1f}"/>)", path,
                       color(shade, "#ccc"), shade < 0 ? 0.8 : (1 + 0.7 * shade) * std::max(1.0, radius / 5));
  }
  for (std::size_t router = 0; router < positions.size(); ++router) {
    const auto& [name, hit_ratio, host] = network.routers[router];
    svg += fmt::format(
        R"(<circle cx="{:.0f}" cy="{:.0f}" r="{:.1f}" fill="{}" stroke="#444" stroke-width=".6"><title>{}{}</title></circle>)",
        positions[router].real(), positions[router].imag(), of_edges ? radius / 2 : radius,
        color(of_edges ? -1 : coloring.classes[router], "#fff"), escaped(name),
        hit_ratio ? fmt::format(": hit ratio {:.3f}", *hit_ratio) : "");
    if (positions.size() <= 40)
      svg += fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="middle">{}</text>)",
                         positions[router].real(), positions[router].imag() - radius - 4,
                         escaped(elide_end(name, 16)));
  }
  for (std::size_t shade = 0; shade < coloring.legend.size(); ++shade) {
    if (coloring.legend[shade].empty()) continue;
    svg += fmt::format(
        R"(<rect x="{}" y="{}" width="16" height="16" fill="{}" stroke="#444" stroke-width=".6"/><text x="{}" y="{}" font-size="15">{}</text>)",
        20 + 122 * shade, height, kShades[shade], 41 + 122 * shade, height + 13,
        escaped(coloring.legend[shade]));
  }
  return svg_document(640, height + 28, title, svg);
}

/// The networks that a report draws, and the greatest hit ratio and link load among them, so that all maps
/// have the same color scales.
struct MapSet {
  struct PointMap {
    const ReportData::Run* run;
    std::string label;
    NetworkMap network;
    /// Of the whole network, of which `network` may be only the busiest part.
    std::size_t all_routers;
  };

  explicit MapSet(const ReportData& data) {
    for (const auto& [panel, entry] : sample_entries(data, 8)) {
      const NetworkMap whole = read_network_map(entry->first_run());
      if (whole.routers.size() < 2) continue;
      const NetworkMap& network =
          all.emplace_back(PointMap{&entry->first_run(), describe_first_run(*panel, *entry),
                                    busiest_part(whole), whole.routers.size()})
              .network;
      for (const NetworkMap::MapRouter& router : network.routers)
        most_hits = std::max(most_hits, std::ceil(router.hit_ratio.value_or(0) * 20) / 20);
      for (const double bytes : network.bytes) most_bytes = std::max(most_bytes, bytes);
      // Reading a large network's tables again for other points would take longer than its run.
      if (whole.routers.size() > 10 * kMostDrawn) break;
    }
  }

  std::vector<PointMap> all;
  double most_hits = 0;
  double most_bytes = 0;
};

}  // namespace

PlotGroup plot_maps(const ReportData& data) {
  PlotGroup group{"topology"};
  std::vector<std::complex<double>> positions;
  std::string laid_out;
  int number = 0;
  const MapSet maps(data);
  for (const MapSet::PointMap& map : maps.all) {
    const NetworkMap& network = map.network;
    if (const std::string shape(reinterpret_cast<const char*>(network.edges.data()),
                                network.edges.size() * sizeof(srouter::Edge));
        shape != laid_out) {
      positions = position_routers(network.graph());
      laid_out = shape;
    }
    ++number;
    const auto add = [&](const char* name, std::string caption, const Coloring& coloring, bool of_edges) {
      if (coloring.legend.empty()) return;
      if (!map.label.empty()) caption += ": " + map.label;
      if (network.routers.size() < map.all_routers)
        caption += fmt::format(" (the busiest {} of {} routers)", network.routers.size(), map.all_routers);
      group.plots.push_back({fmt::format("topology-{}-{}", number, name), caption,
                             draw_map(network, positions, coloring, of_edges, caption)});
    };
    std::vector<std::optional<double>> ratios;
    for (const NetworkMap::MapRouter& router : network.routers) ratios.push_back(router.hit_ratio);
    add("hit-ratio", "Hit ratio",
        by_value(ratios, maps.most_hits, false, [](double value) { return fmt::format("{:.2g}", value); }),
        false);
    const auto as_size = [](double value) {
      return jobs::to_text(Bytes{static_cast<std::uint64_t>(std::min(value, 1e18))});
    };
    add("link-load",
        leaves_out_warmup(*map.run) ? "Link load of measured requests and responses"
                                    : "Link load over the whole run",
        by_value({network.bytes.begin(), network.bytes.end()}, maps.most_bytes, true, as_size), true);
    add("host", "Host", by_host(network), false);
  }
  return group;
}

}  // namespace litebed::results::report
