#include "solver/linear_program.hpp"

#include <algorithm>

#include <glpk.h>

namespace litebed::solver {
namespace {

/// The state of GLPK's callback during branch and bound. The callback tracks the lowest upper bound, and
/// offers the caller's guess once as a first solution. `guess` counts from 1, so a size of 1 means none.
struct BranchAndBound {
  std::vector<double> guess;
  double bound;

  static void callback(glp_tree* tree, void* own) {
    auto& search = *static_cast<BranchAndBound*>(own);
    if (const int node = glp_ios_best_node(tree))
      search.bound = std::min(search.bound, glp_ios_node_bound(tree, node));
    if (glp_ios_reason(tree) != GLP_IHEUR || search.guess.size() == 1) return;
    glp_ios_heur_sol(tree, search.guess.data());
    search.guess.resize(1);
  }
};

}  // namespace

LinearProgram::LinearProgram() : problem_(glp_create_prob(), glp_delete_prob) {
  glp_term_out(GLP_OFF);
  glp_set_obj_dir(problem_.get(), GLP_MAX);
}

int LinearProgram::add_column(Range range, double gain) {
  const int column = glp_add_cols(problem_.get(), 1);
  glp_set_col_bnds(problem_.get(), column, range == Range::any ? GLP_FR : GLP_DB, 0, 1);
  if (range == Range::binary) glp_set_col_kind(problem_.get(), column, GLP_BV);
  glp_set_obj_coef(problem_.get(), column, gain);
  return column - 1;
}

int LinearProgram::add_row(double least, double most) {
  const int row = glp_add_rows(problem_.get(), 1);
  glp_set_row_bnds(problem_.get(), row,
                   least == most       ? GLP_FX
                   : std::isinf(least) ? GLP_UP
                   : std::isinf(most)  ? GLP_LO
                                       : GLP_DB,
                   least, most);
  return row - 1;
}

void LinearProgram::set(int row, int column, double value) {
  rows_.push_back(row + 1);
  columns_.push_back(column + 1);
  values_.push_back(value);
}

std::optional<LinearProgram::Answer> LinearProgram::maximize(std::chrono::nanoseconds time_limit, double gap,
                                                             const std::vector<double>& guess) {
  glp_prob* problem = problem_.get();
  glp_load_matrix(problem, static_cast<int>(values_.size() - 1), rows_.data(), columns_.data(),
                  values_.data());
  const auto deadline = std::chrono::steady_clock::now() + time_limit;
  const auto milliseconds_left = [&] {
    return static_cast<int>(std::clamp<std::int64_t>(
        (deadline - std::chrono::steady_clock::now()) / std::chrono::milliseconds(1), 1, 2'000'000'000));
  };
  const auto read = [&](double (*value_of)(glp_prob*, int)) {
    std::vector<double> values;
    for (int column = 1; column <= glp_get_num_cols(problem); ++column)
      values.push_back(value_of(problem, column));
    return values;
  };
  glp_smcp relaxed;
  glp_init_smcp(&relaxed);
  relaxed.tm_lim = milliseconds_left();
  if (glp_simplex(problem, &relaxed) != 0 || glp_get_status(problem) != GLP_OPT) return std::nullopt;
  Answer answer{{}, read(glp_get_col_prim), glp_get_obj_val(problem), false};

  BranchAndBound search{guess, answer.bound};
  search.guess.insert(search.guess.begin(), 0);
  glp_iocp integer;
  glp_init_iocp(&integer);
  integer.tm_lim = milliseconds_left();
  integer.mip_gap = gap;
  integer.cb_info = &search;
  integer.cb_func = BranchAndBound::callback;
  const int stop = glp_intopt(problem, &integer);
  answer.bound = search.bound;
  // Only the status says whether there is a solution: a stop at the time limit may have one, and a clean stop
  // may not.
  const int status = glp_mip_status(problem);
  if (status != GLP_OPT && status != GLP_FEAS) return answer;
  answer.values = read(glp_mip_col_val);
  answer.bound =
      status == GLP_OPT ? glp_mip_obj_val(problem) : std::max(answer.bound, glp_mip_obj_val(problem));
  answer.optimal = stop == 0 || stop == GLP_EMIPGAP;
  return answer;
}

}  // namespace litebed::solver
