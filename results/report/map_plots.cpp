#include <queue>
#include <set>
#include <unordered_map>

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "results/report/plots.hpp"
#include "results/report/router_positions.hpp"

namespace litebed::results::report {
namespace {

constexpr std::size_t kMostDrawn = 640;
constexpr std::size_t kMostDrawnLinks = 4000;
/// From light to dark, so that the order shows in gray.
constexpr std::array kShades{"#fbe9a6", "#9fd3a5", "#45aab4", "#2a6fae", "#1b2a6b"};

/// What a run's tables say of its network.
struct Atlas {
  struct Site {
    std::string name;
    std::optional<double> hit_ratio;
    std::string host{};
  };

  std::vector<Site> sites;
  std::vector<srouter::Edge> edges;
  /// By edge, both ways together.
  std::vector<double> bytes;

  [[nodiscard]] srouter::Graph graph() const {
    std::vector<std::string> numbers;
    for (std::size_t site = 0; site < sites.size(); ++site) numbers.push_back(std::to_string(site));
    return {std::move(numbers), edges};
  }
};

/// Whether link load is drawn from the measured requests and responses. Applications' packets are not among
/// those.
bool leaves_out_warmup(const Study::Point& point) {
  return point.run->at("metrics").value("link_bytes", Json()) > 0 && point.run->at("apps").empty();
}

Atlas read_atlas(const Study::Point& point) {
  Atlas atlas;
  std::unordered_map<std::string, RouterId> numbers;
  read_rows(point.file("routers.csv"), {"router", "hit_ratio", point.model.empty() ? "host" : "router"},
            [&](const auto& cells) {
              numbers.emplace(cells[0], atlas.sites.size());
              atlas.sites.push_back({std::string(cells[0]), io::parse_number(cells[1]),
                                     std::string(point.model.empty() ? cells[2] : "")});
            });
  bool way_back = true;
  read_rows(point.file("links.csv"),
            {"from", "to", leaves_out_warmup(point) ? "measured_bytes" : "carried_bytes"},
            [&](const auto& cells) {
              const double bytes = number_in(cells[2]);
              way_back = !way_back;
              if (way_back) return void(atlas.bytes.back() += bytes);
              const auto from = numbers.find(std::string(cells[0]));
              const auto to = numbers.find(std::string(cells[1]));
              if (from == numbers.end() || to == numbers.end())
                throw InputError(point.file("links.csv").string() + " has a router that routers.csv lacks");
              atlas.edges.push_back({from->second, to->second});
              atlas.bytes.push_back(bytes);
            });
  return atlas;
}

/// A connected part that can be drawn. It grows from the busiest link, each time by the busiest that leads
/// out.
Atlas busiest_part(const Atlas& whole) {
  if (whole.sites.size() <= kMostDrawn && whole.edges.size() <= kMostDrawnLinks) return whole;
  const srouter::Graph graph = whole.graph();
  Atlas part;
  std::map<RouterId, RouterId> numbers;
  std::priority_queue<std::pair<double, RouterId>> frontier;
  const auto busiest = std::max_element(whole.bytes.begin(), whole.bytes.end()) - whole.bytes.begin();
  frontier.emplace(0, whole.edges.empty() ? 0 : whole.edges[static_cast<std::size_t>(busiest)].a);
  for (; !frontier.empty() && part.sites.size() < kMostDrawn && part.edges.size() < kMostDrawnLinks;) {
    const RouterId router = frontier.top().second;
    frontier.pop();
    if (!numbers.emplace(router, part.sites.size()).second) continue;
    part.sites.push_back(whole.sites[router]);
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

/// A class for each router or edge, or -1, and what each class is called.
struct Coloring {
  std::vector<int> classes;
  std::vector<std::string> legend;
};

/// In five equal steps up to `most`, of the values or of their square roots.
Coloring by_value(const std::vector<std::optional<double>>& values, double most, bool roots,
                  const std::function<std::string(double)>& spell) {
  Coloring coloring;
  if (most <= 0) return coloring;
  constexpr double kSteps = kShades.size();
  for (const auto value : values)
    coloring.classes.push_back(
        value ? static_cast<int>(
                    std::min(kSteps - 1, kSteps * std::pow(std::max(0.0, *value) / most, roots ? 0.5 : 1)))
              : -1);
  for (int step = 1; step <= kSteps; ++step)
    coloring.legend.push_back("≤ " + spell(most * std::pow(step / kSteps, roots ? 2 : 1)));
  return coloring;
}

Coloring by_host(const Atlas& atlas) {
  std::set<std::string> hosts;
  for (const Atlas::Site& site : atlas.sites) hosts.insert(site.host);
  Coloring coloring;
  if (hosts.size() < 2) return coloring;
  // Few hosts get shades that are far apart.
  const std::size_t stride = hosts.size() > 3 ? 1 : 2;
  coloring.legend.resize(kShades.size());
  for (const Atlas::Site& site : atlas.sites) {
    const auto index = static_cast<std::size_t>(std::distance(hosts.begin(), hosts.find(site.host)));
    const std::size_t shade = index * stride % kShades.size();
    coloring.classes.push_back(static_cast<int>(shade));
    if (index < kShades.size())
      coloring.legend[shade] = shortened(site.host, 10) + (index + kShades.size() < hosts.size() ? " +" : "");
  }
  return coloring;
}

std::string draw_map(const Atlas& atlas, std::vector<std::complex<double>> places, const Coloring& coloring,
                     bool of_edges, const std::string& title) {
  double top = 0.5;
  for (const auto place : places) top = std::min(top, place.imag());
  for (auto& place : places) place = (place - std::complex(0.0, top)) * 560.0 + std::complex(40.0, 26.0);
  const int height = static_cast<int>(560 * (1 - 2 * top)) + 52;
  std::map<int, std::string> paths;
  for (std::size_t edge = 0; edge < atlas.edges.size(); ++edge) {
    const auto a = places[atlas.edges[edge].a];
    const auto b = places[atlas.edges[edge].b];
    paths[of_edges ? coloring.classes[edge] : -1] +=
        fmt::format("M{:.0f} {:.0f}L{:.0f} {:.0f}", a.real(), a.imag(), b.real(), b.imag());
  }
  const double radius = std::clamp(70 / std::sqrt(static_cast<double>(places.size())), 3.0, 9.0);
  const auto color = [](int shade, const char* otherwise) {
    return shade < 0 ? otherwise : kShades[static_cast<std::size_t>(shade)];
  };
  std::string svg;
  for (const auto& [shade, path] : paths) {
    svg += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{:.1f}"/>)", path,
                       color(shade, "#ccc"), shade < 0 ? 0.8 : (1 + 0.7 * shade) * std::max(1.0, radius / 5));
  }
  for (std::size_t site = 0; site < places.size(); ++site) {
    const auto& [name, hit_ratio, host] = atlas.sites[site];
    svg += fmt::format(
        R"(<circle cx="{:.0f}" cy="{:.0f}" r="{:.1f}" fill="{}" stroke="#444" stroke-width=".6"><title>{}{}</title></circle>)",
        places[site].real(), places[site].imag(), of_edges ? radius / 2 : radius,
        color(of_edges ? -1 : coloring.classes[site], "#fff"), escaped(name),
        hit_ratio ? fmt::format(": hit ratio {:.3f}", *hit_ratio) : "");
    if (places.size() <= 40)
      svg += fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="middle">{}</text>)", places[site].real(),
                         places[site].imag() - radius - 4, escaped(shortened(name, 12)));
  }
  for (std::size_t shade = 0; shade < coloring.legend.size(); ++shade) {
    if (coloring.legend[shade].empty()) continue;
    svg += fmt::format(
        R"(<rect x="{}" y="{}" width="16" height="16" fill="{}" stroke="#444" stroke-width=".6"/><text x="{}" y="{}" font-size="15">{}</text>)",
        20 + 122 * shade, height, kShades[shade], 41 + 122 * shade, height + 13,
        escaped(coloring.legend[shade]));
  }
  return drawing(640, height + 28, title, svg);
}

/// The maps of a report, which share their scales.
struct Sheets {
  struct Sheet {
    const Study::Point* point;
    Atlas atlas;
    std::size_t routers;
  };

  explicit Sheets(const Study& study) {
    for (const Study::Point* point : study.featured(4)) {
      const Atlas whole = read_atlas(*point);
      if (whole.sites.size() < 2) continue;
      const Atlas& atlas = all.emplace_back(Sheet{point, busiest_part(whole), whole.sites.size()}).atlas;
      for (const Atlas::Site& site : atlas.sites)
        most_hits = std::max(most_hits, std::ceil(site.hit_ratio.value_or(0) * 20) / 20);
      for (const double bytes : atlas.bytes) most_bytes = std::max(most_bytes, bytes);
      // Reading a large network's tables again for other points would take longer than its run.
      if (whole.sites.size() > 10 * kMostDrawn) break;
    }
  }

  std::vector<Sheet> all;
  double most_hits = 0;
  double most_bytes = 0;
};

}  // namespace

std::vector<Plot> plot_maps(const Study& study) {
  std::vector<Plot> plots;
  std::vector<std::complex<double>> places;
  std::string laid_out;
  int number = 0;
  const Sheets sheets(study);
  for (const Sheets::Sheet& sheet : sheets.all) {
    const Atlas& atlas = sheet.atlas;
    if (const std::string shape(reinterpret_cast<const char*>(atlas.edges.data()),
                                atlas.edges.size() * sizeof(srouter::Edge));
        shape != laid_out) {
      places = lay_out(atlas.graph());
      laid_out = shape;
    }
    ++number;
    const auto add = [&](const char* name, std::string caption, const Coloring& coloring, bool of_edges) {
      if (coloring.legend.empty()) return;
      if (const std::string label = study.label(*sheet.point, true); !label.empty()) caption += ": " + label;
      if (atlas.sites.size() < sheet.routers)
        caption += fmt::format(" (the busiest {} of {} routers)", atlas.sites.size(), sheet.routers);
      plots.push_back({fmt::format("topology-{}-{}", number, name), caption,
                       draw_map(atlas, places, coloring, of_edges, caption)});
    };
    std::vector<std::optional<double>> ratios;
    for (const Atlas::Site& site : atlas.sites) ratios.push_back(site.hit_ratio);
    add("hit-ratio", "Hit ratio",
        by_value(ratios, sheets.most_hits, false, [](double value) { return fmt::format("{:.2g}", value); }),
        false);
    const auto as_size = [](double value) {
      return jobs::to_text(Bytes{static_cast<std::uint64_t>(std::min(value, 1e18))});
    };
    add("link-load",
        leaves_out_warmup(*sheet.point) ? "Link load of measured requests and responses"
                                        : "Link load over the whole run",
        by_value({atlas.bytes.begin(), atlas.bytes.end()}, sheets.most_bytes, true, as_size), true);
    add("host", "Host", by_host(atlas), false);
  }
  return plots;
}

}  // namespace litebed::results::report
