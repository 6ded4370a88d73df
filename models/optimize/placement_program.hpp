#pragma once

#include "models/optimize/placement_problem.hpp"
#include "solver/linear_program.hpp"

namespace litebed::models {

/// A PlacementProblem as an integer program.
///
/// 1. Each copy that may be chosen, an object at a router, is a binary column.
/// 2. One row for each cache limits its space, and one for each object limits its copies.
/// 3. For each client and object, a fractional column for each value of source says how much is fetched from
///    such sources. It needs a copy at one of them, and these columns add up to at most 1.
class PlacementProgram {
 public:
  struct Outcome {
    CachePlacement placement;
    /// The relaxed solution, rounded.
    CachePlacement rounded;
    /// An upper bound on the objective, without the utility of the fixed copies.
    double bound;
  };

  /// Chooses among the `open` copies, and keeps the `fixed` ones; no router may have both kinds. An object
  /// gets at most `copies`. With `summed`, the objective is the sum of the clients' utilities; otherwise the
  /// caller adds one.
  PlacementProgram(const PlacementProblem& problem, const CachePlacement& open, CachePlacement fixed,
                   std::uint64_t copies, bool summed);

  /// Every copy that could serve a client.
  static CachePlacement all_copies(const PlacementProblem& problem);

  /// At the time limit it returns the best integer solution so far, or else the rounded relaxed one. Empty if
  /// there is neither.
  std::optional<Outcome> try_to_solve(Time time_limit, double gap);
  /// Like try_to_solve(), but throws UnsupportedJob if there is no solution.
  Outcome solve(Time time_limit, double gap);

  solver::LinearProgram program;
  /// By client, its utility as a list of columns and their coefficients.
  std::map<RouterId, std::vector<std::pair<int, double>>> utilities;

 private:
  /// Takes copies by falling value as long as they fit. An integer solution comes out unchanged.
  [[nodiscard]] CachePlacement round_solution(const std::vector<double>& values) const;
  void add_demand(const PlacementProblem::ClientDemand& demand, ObjectId object, bool summed);

  const PlacementProblem& problem_;
  CachePlacement fixed_;
  std::uint64_t copies_;
  /// Scales the objective, since GLPK's tolerances are absolute and suit coefficients of about 1.
  double scale_;
  std::map<std::pair<RouterId, ObjectId>, int> columns_;
};

}  // namespace litebed::models
