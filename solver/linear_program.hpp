#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

struct glp_prob;

namespace litebed::solver {

/// A mixed integer linear program, which GLPK maximizes. Columns are variables and rows are constraints; both
/// count from 0.
class LinearProgram {
 public:
  /// The values that a variable may take: 0 or 1, anything from 0 to 1, or any real number.
  enum class Range : std::uint8_t { binary, fraction, any };

  struct Answer {
    /// By column, the best integer solution. Empty if none was found in time.
    std::vector<double> values;
    /// The optimum of the relaxation, in which binary columns may be fractions.
    std::vector<double> relaxed;
    /// An upper bound on the objective.
    double bound;
    /// Whether the search ended within the gap of the optimum, and not at the time limit.
    bool optimal;
  };

  LinearProgram();

  /// Adds a variable, with `gain` as its coefficient in the objective, and returns its index.
  int add_column(Range range, double gain);
  /// Adds a constraint that keeps the row's sum from `least` to `most`, and returns its index. A side may be
  /// infinite.
  int add_row(double least, double most);
  /// Sets a coefficient. Each pair of row and column may be set only once.
  void set(int row, int column, double value);

  /// Stops within the relative `gap` of the optimum, or at the time limit. `guess` is empty or a feasible
  /// solution. Returns nothing if the relaxation has no optimum, or none was found in time.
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
