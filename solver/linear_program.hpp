#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

struct glp_prob;

namespace litebed::solver {

/// A mixed integer program that GLPK maximizes. Rows and columns count from 0.
class LinearProgram {
 public:
  enum class Range : std::uint8_t { binary, fraction, any };

  struct Answer {
    /// By column. Empty if no solution in whole numbers was found in time.
    std::vector<double> values;
    /// The best solution if binary columns may be fractions.
    std::vector<double> relaxed;
    /// No solution is better.
    double bound;
    /// It is within the gap, rather than stopped by the time limit.
    bool optimal;
  };

  LinearProgram();

  int add_column(Range range, double gain);
  /// A side may be infinite.
  int add_row(double least, double most);
  /// Once for each place.
  void set(int row, int column, double value);

  /// `guess` is empty or a solution. Nothing if there is not even a relaxed one, or none was found in time.
  std::optional<Answer> maximize(std::chrono::nanoseconds time_limit, double gap,
                                 const std::vector<double>& guess = {});

 private:
  std::unique_ptr<glp_prob, void (*)(glp_prob*)> problem_;
  // GLPK counts from 1.
  std::vector<int> rows_{0};
  std::vector<int> columns_{0};
  std::vector<double> values_{0};
};

}  // namespace litebed::solver
