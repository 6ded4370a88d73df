#pragma once

#include "models/optimize/placement_problem.hpp"
#include "solver/linear_program.hpp"

namespace litebed::models {

/// The integer program, with a binary column for each copy that is open to choice.
class PlacementProgram {
 public:
  struct Outcome {
    CachePlacement placement;
    /// The relaxed solution, rounded.
    CachePlacement rounded;
    /// Of the objective; it leaves out what the fixed copies give.
    double bound;
  };

  /// `fixed` stays as it is, and has nothing at a router that has an `open` copy. An object has at most
  /// `copies`. With `summed`, the objective is the sum of the clients' utilities.
  PlacementProgram(const PlacementProblem& problem, const CachePlacement& open, CachePlacement fixed,
                   std::uint64_t copies, bool summed);

  /// Every copy that could serve a client.
  static CachePlacement all_copies(const PlacementProblem& problem);

  /// When time is up it takes the best so far, or else the rounded one. Nothing if there is neither.
  std::optional<Outcome> try_to_solve(Time time_limit, double gap);
  /// The same, but throws Unfit then.
  Outcome solve(Time time_limit, double gap);

  solver::LinearProgram program;
  /// By client, its utility as columns with their factors.
  std::map<RouterId, std::vector<std::pair<int, double>>> utilities;

 private:
  /// The copies with the highest values that fit. A solution in whole numbers passes as it is.
  [[nodiscard]] CachePlacement round_solution(const std::vector<double>& values) const;
  void add_demand(const PlacementProblem::ClientDemand& demand, ObjectId object, bool summed);

  const PlacementProblem& problem_;
  CachePlacement fixed_;
  std::uint64_t copies_;
  /// Of the objective. GLPK's tolerances are absolute, and suit gains of about 1.
  double scale_;
  std::map<std::pair<RouterId, ObjectId>, int> columns_;
};

}  // namespace litebed::models
