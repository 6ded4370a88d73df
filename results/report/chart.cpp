#include "results/report/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "results/report/axis.hpp"
#include "results/report/markup.hpp"

namespace litebed::results::report {
namespace {

constexpr int kChartWidth = 440;
constexpr double kLeft = 60;
constexpr double kRight = 420;
constexpr double kTop = 14;
constexpr double kBottom = 230;

struct LineStyle {
  const char* color;
  const char* dashes;
  /// An SVG path, relative to the sample's position.
  const char* marker;
};

constexpr std::array<LineStyle, kLineStyles> kStyles{
    {{"#0072b2", "none", "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"},
     {"#d55e00", "7 3", "m-3.2-3.2h6.4v6.4h-6.4z"},
     {"#009e73", "10 3 2 3", "m0-4.5l4.2 7.5h-8.4z"},
     {"#222222", "3 3", "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z"},
     {"#b5559a", "14 4", "m0 4.5l4.2-7.5h-8.4z"},
     {"#b88000", "7 3 2 3 2 3", "m-4.5 0l7.5 4.2v-8.4z"},
     {"#3d9fd6", "5 6", "m4.5 0l-7.5 4.2v-8.4z"},
     {"#777777", "12 3 5 3", "m-4-4h8l-8 8h8z"}}};

LineStyle style_of(const Line& line) {
  const std::size_t round = line.style / kLineStyles;
  return {kStyles[line.style % kLineStyles].color, kStyles[(line.style + 3 * round) % kLineStyles].dashes,
          kStyles[(line.style + 5 * round) % kLineStyles].marker};
}

std::string text_at(double x, double y, const char* anchor, std::string_view text,
                    std::string_view more = "") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y, anchor, more,
                     escaped(text));
}

std::string stroke(std::string_view path, const char* color, double width = 1, const char* dashes = "none") {
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}"/>)",
                     path, color, width, dashes);
}

std::string line_along(const Line& line, std::string_view path) {
  const LineStyle style = style_of(line);
  return line.predicted ? stroke(path, style.color, 1.1, "1.5 2.5")
                        : stroke(path, style.color, 1.7, style.dashes);
}

std::string marker_at(const Line& line, double x, double y) {
  const LineStyle style = style_of(line);
  return fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="{}" stroke="{}"/>)", x, y, style.marker,
                     line.predicted ? "#fff" : style.color, style.color);
}

std::string draw_line(const Line& line, const Axis& x_axis, const Axis& y_axis) {
  constexpr std::size_t kMostMarkers = 12;
  std::string path;
  std::string marks;
  const std::size_t stride = 1 + line.samples.size() / kMostMarkers;
  for (std::size_t index = 0; index < line.samples.size(); ++index) {
    const auto [x, y, error, band] = line.samples[index];
    path += fmt::format("{}{:.1f} {:.1f}", index == 0 ? 'M' : 'L', x_axis(x), y_axis(y));
    if (error) {
      marks += stroke(fmt::format("M{0:.1f} {1:.1f}V{2:.1f}m-3 0h6M{0:.1f} {1:.1f}m-3 0h6", x_axis(x),
                                  y_axis(y - *error), y_axis(y + *error)),
                      style_of(line).color);
    }
    if ((index + line.style) % stride == 0) marks += marker_at(line, x_axis(x), y_axis(y));
  }
  return line_along(line, path) + marks;
}

/// Appends the legend to `svg`, and returns its height.
int add_legend(const std::vector<Line>& lines, std::string& svg) {
  constexpr int kRow = 17;
  std::size_t longest = 0;
  for (const Line& line : lines) longest = std::max(longest, line.label.size());
  if (longest == 0) return 0;
  const std::size_t columns = std::clamp<std::size_t>(
      static_cast<std::size_t>(400 / (50 + 6.5 * static_cast<double>(longest))), 1, 4);
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const std::size_t row = index / columns;
    const double x = 24 + 400 * static_cast<double>(index % columns) / static_cast<double>(columns);
    const double y = kBottom + 54 + kRow * static_cast<double>(row);
    svg += line_along(lines[index], fmt::format("M{:.1f} {:.1f}h34", x, y)) +
           marker_at(lines[index], x + 17, y) +
           text_at(x + 40, y + 4, "start", elide_middle(lines[index].label, 58));
  }
  return 4 + kRow * static_cast<int>((lines.size() + columns - 1) / columns);
}

/// With the ends of the error bars.
std::vector<double> y_values(const Chart& chart) {
  std::vector<double> values = chart.covered_y;
  values.push_back(0);
  for (const Line& line : chart.lines) {
    for (const Sample& sample : line.samples) {
      for (const double side : {-1, 1}) values.push_back(sample.y + side * sample.error.value_or(0));
    }
  }
  return values;
}

std::vector<double> x_values(const Chart& chart) {
  std::vector<double> values = chart.covered_x;
  for (const Line& line : chart.lines) {
    for (const Sample& sample : line.samples) values.push_back(sample.x);
  }
  for (const Mark& mark : chart.marks) values.push_back(mark.x);
  return values;
}

/// The marks' lines, and their labels in rows above the plot.
struct MarkBand {
  static constexpr int kRow = 12;

  MarkBand(const std::vector<Mark>& marks, const Axis& x_axis) {
    std::array<double, 3> free_from{};
    std::string labels;
    for (const Mark& mark : marks) {
      const double x = x_axis(mark.x);
      const double half = 2.6 * static_cast<double>(mark.label.size()) + 3;
      const double middle = std::clamp(x, half, std::max(half, kChartWidth - half));
      const auto row = std::ranges::find_if(free_from, [&](double from) { return from <= middle - half; }) -
                       free_from.begin();
      const bool fits = row < std::ssize(free_from);
      const double y = kTop - 6 - kRow * static_cast<double>(row);
      svg += stroke(fmt::format("M{:.1f} {}V{}", x, fits ? y + 2 : kTop, kBottom), "#555", 1, "2 3");
      unlabelled += fits ? 0U : 1U;
      if (!fits) continue;
      free_from[static_cast<std::size_t>(row)] = middle + half;
      height = std::max(height, kRow * static_cast<int>(row) + 4);
      labels += text_at(middle, y, "middle", mark.label,
                        R"( font-size="10" stroke="#fff" stroke-width="3" paint-order="stroke")");
    }
    svg += labels;
  }

  std::string svg;
  /// What it needs above the picture's usual top.
  int height = 0;
  std::size_t unlabelled = 0;
};

/// Puts the chart's title above the drawing, which reaches from -`above` to `height`, and `notes` below it.
std::string framed(const Chart& chart, const std::string& subject, std::string svg, int above, int height,
                   const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    if (!note.empty())
      svg += text_at(24, (height += 13) - 5, "start", note, R"( font-size="10" fill="#555")");
  }
  std::string title;
  if (!chart.title.empty()) {
    title =
        text_at((kLeft + kRight) / 2, 14, "middle", elide_middle(chart.title, 58), R"( font-weight="bold")");
    above += 18;
  }
  return svg_document(kChartWidth, above + height, subject + (chart.title.empty() ? "" : ", " + chart.title),
                      fmt::format(R"-({}<g transform="translate(0 {})">{}</g>)-", title, above, svg));
}

}  // namespace

void share_axes(std::vector<Chart>& charts) {
  const auto extremes = [&](auto values_of) {
    std::vector<double> ends;
    for (const Chart& chart : charts) {
      std::vector<double> values = values_of(chart);
      values.insert(values.end(), ends.begin(), ends.end());
      if (!values.empty()) ends = {std::ranges::min(values), std::ranges::max(values)};
    }
    return ends;
  };
  const std::vector<double> x = extremes(x_values);
  const std::vector<double> y = extremes(y_values);
  for (Chart& chart : charts) std::tie(chart.covered_x, chart.covered_y) = std::tie(x, y);
}

std::string draw_lines(const Chart& chart) {
  Axis x_axis(kLeft + 8, kRight - 8, chart.log_x);
  Axis y_axis(kBottom, kTop);
  for (const double y : y_values(chart)) y_axis.include(y);
  for (const double x : x_values(chart)) x_axis.include(x);
  std::string svg;
  for (const Mark& tick : y_axis.ticks(true)) {
    svg += stroke(fmt::format("M{} {:.1f}H{}", kLeft, y_axis(tick.x), kRight),
                  tick.x == 0 ? "#555" : "#e2e2e2") +
           text_at(kLeft - 6, y_axis(tick.x) + 4, "end", tick.label);
  }
  const std::vector<Mark> round = x_axis.ticks(false);
  double free_from = 0;
  for (const Mark& tick : chart.ticks.empty() ? round : chart.ticks) {
    const double half = 3.5 * static_cast<double>(tick.label.size()) + 2;
    svg += stroke(fmt::format("M{:.1f} {}v4", x_axis(tick.x), kBottom), "#555");
    if (tick.label.empty() || x_axis(tick.x) - half < free_from) continue;
    svg += text_at(x_axis(tick.x), kBottom + 17, "middle", tick.label);
    free_from = x_axis(tick.x) + half;
  }
  const MarkBand band(chart.marks, x_axis);
  svg += band.svg;
  svg += text_at((kLeft + kRight) / 2, kBottom + 35, "middle",
                 elide_end(chart.x_label, 48) + (chart.log_x ? " (log scale)" : ""));
  svg += text_at(-(kTop + kBottom) / 2, 13, "middle", elide_end(chart.y_label, 36),
                 R"-( transform="rotate(-90)")-");
  for (const Line& line : chart.lines) svg += draw_line(line, x_axis, y_axis);
  const int legend = add_legend(chart.lines, svg);
  return framed(
      chart, chart.y_label + " by " + chart.x_label, svg, band.height,
      static_cast<int>(kBottom) + 44 + legend,
      {chart.note,
       band.unlabelled == 0 ? "" : fmt::format("Events without room for a label: {}", band.unlabelled)});
}

std::string draw_bars(const Chart& chart) {
  constexpr double kRow = 36;
  const double bottom = 8 + kRow * static_cast<double>(chart.lines.size());
  Axis x_axis(24, kRight - 4);
  for (const double y : y_values(chart)) x_axis.include(y);
  std::string svg;
  for (const Mark& tick : x_axis.ticks(true)) {
    svg += stroke(fmt::format("M{:.1f} 6V{}", x_axis(tick.x), bottom), tick.x == 0 ? "#555" : "#e2e2e2") +
           text_at(x_axis(tick.x), bottom + 15, "middle", tick.label);
  }
  double top = 22;
  for (const Line& line : chart.lines) {
    const auto [x, y, error, band] = line.samples.front();
    const char* color = style_of(line).color;
    svg += text_at(28, top - 4, "start", elide_middle(line.label, 50)) +
           text_at(kRight - 8, top - 4, "end", fmt::format("{:.4g}", y), R"( font-weight="bold")");
    svg += fmt::format(R"(<path d="M{:.1f} {}H{:.1f}v14H{:.1f}z" fill="{}" fill-opacity="{}" stroke="{}"/>)",
                       x_axis(0), top, x_axis(y), x_axis(0), color, line.predicted ? 0 : 0.6, color);
    if (error)
      svg += stroke(
          fmt::format("M{:.1f} {}v8m0-4H{:.1f}m0-4v8", x_axis(y - *error), top + 3, x_axis(y + *error)),
          "#000");
    top += kRow;
  }
  svg += text_at(kChartWidth / 2.0, bottom + 33, "middle", elide_end(chart.y_label, 60));
  return framed(chart, chart.y_label, svg, 0, static_cast<int>(bottom) + 42, {chart.note});
}

}  // namespace litebed::results::report
