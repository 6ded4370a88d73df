#include "leader/mapping/placement_problem.hpp"

#include <memory>

#include "solver/linear_program.hpp"

namespace litebed::leader {
namespace {

/// The program as a matrix, with a binary column for each item and each host that could hold it.
class PlacementMatrix {
 public:
  explicit PlacementMatrix(const PlacementProblem& problem) : problem_(problem) {
    for (std::size_t item = 0; item < problem.items.size(); ++item) matrix_.add_row(1, 1);
    for (std::uint32_t host = 0; host < problem.hosts.size(); ++host) add_host(host);
  }

  std::optional<PlacementSolution> solve(const std::optional<PlacementSolution>& known) {
    if (impossible_) return std::nullopt;
    std::vector<double> guess;
    if (known) {
      for (const auto& [item, host] : choices_) guess.push_back(known->host_of[item] == host ? 1 : 0);
    }
    const auto answer = matrix_.maximize(problem_.time_limit, problem_.gap, guess);
    if (!answer || answer->values.empty()) return std::nullopt;
    std::vector<std::uint32_t> host_of(problem_.items.size());
    for (std::size_t column = 0; column < choices_.size(); ++column) {
      if (answer->values[column] > 0.5) host_of[choices_[column].item] = choices_[column].host;
    }
    auto solution = evaluate(problem_, host_of);
    if (solution) solution->optimal = answer->optimal;
    return solution;
  }

 private:
  struct Choice {
    std::uint32_t item;
    std::uint32_t host;
  };

  void add_host(std::uint32_t host) {
    const Resources& free = problem_.hosts[host].free;
    std::vector<std::uint32_t> fitting;
    for (std::uint32_t item = 0; item < problem_.items.size(); ++item) {
      if (free.holds(problem_.items[item].demand)) fitting.push_back(item);
    }
    if (fitting.empty()) {
      impossible_ = impossible_ || problem_.use_every_host;
      return;
    }

    // A bound on the number of items is implied by the resources, but the relaxation does not see it.
    // Without it, items of like size leave a gap that branching takes very long to close.
    std::size_t most = fitting.size();
    std::vector<std::pair<Resource, int>> resource_rows;
    for (const Resource resource : kResources) {
      std::vector<double> demands;
      demands.reserve(fitting.size());
      for (const std::uint32_t item : fitting) demands.push_back(problem_.items[item].demand[resource]);
      std::sort(demands.begin(), demands.end());
      std::size_t count = 0;
      for (double sum = 0; count < demands.size() && (sum += demands[count]) <= free[resource] * (1 + 1e-9);)
        ++count;
      most = std::min(most, count);
      if (count < demands.size() && count > 1 && demands.front() != demands.back()) {
        resource_rows.emplace_back(resource, matrix_.add_row(-HUGE_VAL, 1));
      }
    }
    const std::size_t least = problem_.use_every_host ? 1 : 0;
    const int count_row = matrix_.add_row(static_cast<double>(least), static_cast<double>(most));
    for (const std::uint32_t item : fitting) {
      choices_.push_back({item, host});
      const int column = matrix_.add_column(solver::LinearProgram::Range::binary,
                                            preference(problem_.hosts[host]) * problem_.items[item].routers);
      matrix_.set(static_cast<int>(item), column, 1);
      matrix_.set(count_row, column, 1);
      for (const auto& [resource, row] : resource_rows)
        matrix_.set(row, column, problem_.items[item].demand[resource] / free[resource]);
    }
  }

  const PlacementProblem& problem_;
  solver::LinearProgram matrix_;
  bool impossible_ = false;
  /// By column.
  std::vector<Choice> choices_;
};

}  // namespace

double preference(const Host& host) { return 1 / std::max(host.load, 0.01); }

std::optional<PlacementSolution> evaluate(const PlacementProblem& problem,
                                          const std::vector<std::uint32_t>& host_of) {
  if (host_of.size() != problem.items.size()) return std::nullopt;
  PlacementSolution solution{host_of};
  std::vector<Resources> used(problem.hosts.size());
  std::vector<bool> taken(problem.hosts.size());
  for (std::size_t item = 0; item < host_of.size(); ++item) {
    used.at(host_of[item]) += problem.items[item].demand;
    taken[host_of[item]] = true;
    solution.objective += preference(problem.hosts[host_of[item]]) * problem.items[item].routers;
  }
  for (std::size_t host = 0; host < used.size(); ++host) {
    if (!problem.hosts[host].free.holds(used[host]) || (problem.use_every_host && !taken[host]))
      return std::nullopt;
  }
  return solution;
}

std::optional<PlacementSolution> solve(const PlacementProblem& problem,
                                       const std::vector<std::uint32_t>& guess) {
  auto known = evaluate(problem, guess);
  auto found = PlacementMatrix(problem).solve(known);
  if (!found || (known && known->objective > found->objective * (1 + 1e-12))) return known;
  return found;
}

}  // namespace litebed::leader
