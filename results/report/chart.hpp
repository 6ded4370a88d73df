// Draws line charts and bar charts as SVG. It knows nothing of results.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace litebed::results::report {

/// The number of line styles. They differ in color, dashes and marker, so that they can be told apart in
/// grayscale.
inline constexpr std::size_t kLineStyles = 8;
/// Further lines combine those colors, dashes and markers anew.
inline constexpr std::size_t kMostLines = 2 * kLineStyles;

struct Sample {
  double x;
  double y;
  /// Half the length of the error bar.
  std::optional<double> error{};
  /// The same for a line with too many samples for bars. The SVG leaves it out.
  std::optional<double> band{};
};

struct Line {
  std::string label;
  std::vector<Sample> samples;
  std::size_t style = 0;
  /// A predicted line is thin and dotted, with hollow markers.
  bool predicted = false;
};

/// A labelled position on an axis.
struct Mark {
  double x;
  std::string label;
};

struct Chart {
  std::string x_label;
  std::string y_label;
  std::vector<Line> lines{};
  bool log_x = false;
  /// The ticks of the x axis. If there are none, round numbers are chosen.
  std::vector<Mark> ticks{};
  /// Drawn as vertical lines, with their labels above the plot.
  std::vector<Mark> marks{};
  std::string title{};
  /// Says what the chart leaves out, if anything.
  std::string note{};
  /// Values that the axes cover even if no sample has them.
  std::vector<double> covered_x{};
  std::vector<double> covered_y{};
};

/// Makes each chart's axes cover the samples and marks of all.
void share_axes(std::vector<Chart>& charts);

std::string draw_lines(const Chart& chart);

/// A horizontal bar for the first sample of each line.
std::string draw_bars(const Chart& chart);

}  // namespace litebed::results::report
