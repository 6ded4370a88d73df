#pragma once

#include <optional>
#include <string>
#include <vector>

namespace litebed::results::report {

/// Lines differ in color, dashes and marker, so that they can be told apart in gray.
inline constexpr std::size_t kLineStyles = 8;

struct Sample {
  double x;
  double y;
  /// Half the width of its interval.
  std::optional<double> error{};
};

struct Line {
  std::string label;
  std::vector<Sample> samples;
  std::size_t style = 0;
  /// It is drawn thin and dotted, with hollow markers.
  bool predicted = false;
};

struct Mark {
  double x;
  std::string label;
};

struct Chart {
  std::string x_label;
  std::string y_label;
  std::vector<Line> lines{};
  bool log_x = false;
  /// Where the x axis is labelled; else at round numbers.
  std::vector<Mark> ticks{};
  /// Vertical lines.
  std::vector<Mark> marks{};
  /// What it leaves out.
  std::string note{};
};

std::string draw_lines(const Chart& chart);

/// A horizontal bar for the first sample of each line.
std::string draw_bars(const Chart& chart);

}  // namespace litebed::results::report
