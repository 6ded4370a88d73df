#include "results/report/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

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

std::string tick_text(double value) {
  for (const auto& [unit, letter] : {std::pair{1e9, "G"}, {1e6, "M"}, {1e3, "k"}}) {
    if (std::abs(value) >= std::max(unit, 1e4)) return fmt::format("{:.6g}{}", value / unit, letter);
  }
  return fmt::format("{:.6g}", value + 0.0);
}

/// Maps values to SVG coordinates between `start` and `end`. Call include() for every value, then ticks(),
/// which fixes the range, and only then map values.
class Axis {
 public:
  Axis(double start, double end, bool logarithmic = false)
      : start_(start), end_(end), logarithmic_(logarithmic) {}

  void include(double value) {
    least_ = std::min(least_, scaled(value));
    most_ = std::max(most_, scaled(value));
  }

  /// Ticks at round numbers. With `widen`, the range grows so that both its ends are ticks.
  std::vector<Mark> ticks(bool widen) {
    if (!(most_ > least_)) {
      least_ = std::isfinite(least_) ? least_ : 0;
      most_ = least_ + std::max(1.0, std::abs(least_));
    }
    const double rough = (most_ - least_) / 5;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    if (logarithmic_) step = std::max(1.0, std::floor(step));
    if (widen) {
      least_ = std::floor(least_ / step + 1e-9) * step;
      most_ = std::ceil(most_ / step - 1e-9) * step;
    }
    std::vector<Mark> marks;
    for (int count = 0; count < 12; ++count) {
      const double position = (std::ceil(least_ / step - 1e-9) + count) * step;
      const double value = logarithmic_ ? std::pow(10, position) : position;
      if (position <= most_ + step * 1e-9) marks.push_back({value, tick_text(value)});
    }
    return marks;
  }

  double operator()(double value) const {
    return start_ + (end_ - start_) * (scaled(value) - least_) / (most_ - least_);
  }

 private:
  [[nodiscard]] double scaled(double value) const { return logarithmic_ ? std::log10(value) : value; }

  double start_;
  double end_;
  bool logarithmic_;
  double least_ = HUGE_VAL;
  double most_ = -HUGE_VAL;
};

std::string text_at(double x, double y, const char* anchor, std::string_view text,
                    std::string_view more = "") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y, anchor, more,
                     escaped(text));
}

std::string note_of(const Chart& chart) {
  return chart.note.empty() ? "" : text_at(kRight, 9, "end", chart.note, R"( font-size="10")");
}

std::string stroke(std::string_view path, const char* color, double width = 1, const char* dashes = "none") {
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}"/>)",
                     path, color, width, dashes);
}

std::string line_along(const Line& line, std::string_view path) {
  const LineStyle& style = kStyles[line.style % kLineStyles];
  return line.predicted ? stroke(path, style.color, 1.1, "1.5 2.5")
                        : stroke(path, style.color, 1.7, style.dashes);
}

std::string marker_at(const Line& line, double x, double y) {
  const LineStyle& style = kStyles[line.style % kLineStyles];
  return fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="{}" stroke="{}"/>)", x, y, style.marker,
                     line.predicted ? "#fff" : style.color, style.color);
}

std::string draw_line(const Line& line, const Axis& x_axis, const Axis& y_axis) {
  constexpr std::size_t kMostMarkers = 12;
  std::string path;
  std::string marks;
  const std::size_t stride = 1 + line.samples.size() / kMostMarkers;
  for (std::size_t index = 0; index < line.samples.size(); ++index) {
    const auto [x, y, error] = line.samples[index];
    path += fmt::format("{}{:.1f} {:.1f}", index == 0 ? 'M' : 'L', x_axis(x), y_axis(y));
    if (error) {
      marks += stroke(fmt::format("M{0:.1f} {1:.1f}V{2:.1f}m-3 0h6M{0:.1f} {1:.1f}m-3 0h6", x_axis(x),
                                  y_axis(y - *error), y_axis(y + *error)),
                      kStyles[line.style % kLineStyles].color);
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

void include_samples(const Chart& chart, Axis& axis) {
  axis.include(0);
  for (const Line& line : chart.lines) {
    for (const Sample& sample : line.samples) {
      for (const double side : {-1, 1}) axis.include(sample.y + side * sample.error.value_or(0));
    }
  }
}

}  // namespace

std::string draw_lines(const Chart& chart) {
  Axis x_axis(kLeft + 8, kRight - 8, chart.log_x);
  Axis y_axis(kBottom, kTop);
  include_samples(chart, y_axis);
  for (const Line& line : chart.lines) {
    for (const Sample& sample : line.samples) x_axis.include(sample.x);
  }
  for (const Mark& mark : chart.marks) x_axis.include(mark.x);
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
    if (x_axis(tick.x) - half < free_from) continue;
    svg += text_at(x_axis(tick.x), kBottom + 17, "middle", tick.label);
    free_from = x_axis(tick.x) + half;
  }
  free_from = 0;
  for (const Mark& mark : chart.marks) {
    svg += stroke(fmt::format("M{:.1f} {}V{}", x_axis(mark.x), kTop, kBottom), "#555", 1, "2 3");
    if (x_axis(mark.x) < free_from) continue;
    svg += text_at(4 - kBottom, x_axis(mark.x) + 11, "start", mark.label,
                   R"-( transform="rotate(-90)" font-size="10")-");
    free_from = x_axis(mark.x) + 13;
  }
  svg += text_at((kLeft + kRight) / 2, kBottom + 35, "middle",
                 elide_end(chart.x_label, 48) + (chart.log_x ? " (log scale)" : ""));
  svg += note_of(chart);
  svg += text_at(-(kTop + kBottom) / 2, 13, "middle", elide_end(chart.y_label, 36),
                 R"-( transform="rotate(-90)")-");
  for (const Line& line : chart.lines) svg += draw_line(line, x_axis, y_axis);
  const int legend = add_legend(chart.lines, svg);
  return svg_document(kChartWidth, static_cast<int>(kBottom) + 44 + legend,
                      chart.y_label + " by " + chart.x_label, svg);
}

std::string draw_bars(const Chart& chart) {
  constexpr double kRow = 36;
  const double bottom = 8 + kRow * static_cast<double>(chart.lines.size());
  Axis x_axis(24, kRight - 4);
  include_samples(chart, x_axis);
  std::string svg;
  for (const Mark& tick : x_axis.ticks(true)) {
    svg += stroke(fmt::format("M{:.1f} 6V{}", x_axis(tick.x), bottom), tick.x == 0 ? "#555" : "#e2e2e2") +
           text_at(x_axis(tick.x), bottom + 15, "middle", tick.label);
  }
  double top = 22;
  for (const Line& line : chart.lines) {
    const auto [x, y, error] = line.samples.front();
    const char* color = kStyles[line.style % kLineStyles].color;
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
  svg += note_of(chart);
  svg += text_at(kChartWidth / 2.0, bottom + 33, "middle", elide_end(chart.y_label, 60));
  return svg_document(kChartWidth, static_cast<int>(bottom) + 42, chart.y_label, svg);
}

}  // namespace litebed::results::report
