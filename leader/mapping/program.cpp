#include "leader/mapping/program.hpp"

#include <memory>

#include <glpk.h>

namespace litebed::leader {
namespace {

/// The program in GLPK's terms, with a binary column for each item and each host that could hold it.
class Matrix {
 public:
  explicit Matrix(const Program& program) : program_(program) {
    glp_term_out(GLP_OFF);
    glp_set_obj_dir(problem_.get(), GLP_MAX);
    for (std::size_t item = 0; item < program.items.size(); ++item) add_row(GLP_FX, 1, 1);
    for (std::uint32_t host = 0; host < program.hosts.size(); ++host) add_host(host);
    glp_load_matrix(problem_.get(), static_cast<int>(values_.size() - 1), rows_.data(), columns_.data(),
                    values_.data());
  }

  std::optional<Solution> solve(const std::optional<Solution>& known) {
    if (impossible_) return std::nullopt;
    const auto deadline = std::chrono::steady_clock::now() + program_.time_limit;
    const auto milliseconds_left = [&] {
      return std::max(1, static_cast<int>(to_milliseconds(deadline - std::chrono::steady_clock::now())));
    };
    glp_smcp relaxed;
    glp_init_smcp(&relaxed);
    relaxed.tm_lim = milliseconds_left();
    if (glp_simplex(problem_.get(), &relaxed) != 0 || glp_get_status(problem_.get()) != GLP_OPT)
      return std::nullopt;

    std::vector<double> incumbent;
    if (known) {
      for (const auto& [item, host] : choices_) incumbent.push_back(known->host_of[item] == host ? 1 : 0);
    }
    glp_iocp integer;
    glp_init_iocp(&integer);
    integer.tm_lim = milliseconds_left();
    integer.mip_gap = program_.gap;
    integer.cb_info = &incumbent;
    integer.cb_func = offer_incumbent;
    const int stop = glp_intopt(problem_.get(), &integer);
    // A stop on time or gap is no failure, and a clean stop is no success: only the status tells.
    const int status = glp_mip_status(problem_.get());
    if (status != GLP_OPT && status != GLP_FEAS) return std::nullopt;

    std::vector<std::uint32_t> host_of(program_.items.size());
    for (std::size_t column = 1; column < choices_.size(); ++column) {
      if (glp_mip_col_val(problem_.get(), static_cast<int>(column)) > 0.5)
        host_of[choices_[column].item] = choices_[column].host;
    }
    auto solution = evaluate(program_, host_of);
    if (solution) solution->optimal = stop == 0 || stop == GLP_EMIPGAP;
    return solution;
  }

 private:
  struct Choice {
    std::uint32_t item;
    std::uint32_t host;
  };

  static void offer_incumbent(glp_tree* tree, void* values) {
    auto& incumbent = *static_cast<std::vector<double>*>(values);
    if (glp_ios_reason(tree) != GLP_IHEUR || incumbent.empty()) return;
    glp_ios_heur_sol(tree, incumbent.data());
    incumbent.clear();
  }

  int add_row(int kind, double least, double most) {
    const int row = glp_add_rows(problem_.get(), 1);
    glp_set_row_bnds(problem_.get(), row, kind, least, most);
    return row;
  }

  void set(int row, int column, double value) {
    rows_.push_back(row);
    columns_.push_back(column);
    values_.push_back(value);
  }

  void add_host(std::uint32_t host) {
    const Resources& free = program_.hosts[host].free;
    std::vector<std::uint32_t> fitting;
    for (std::uint32_t item = 0; item < program_.items.size(); ++item) {
      if (free.holds(program_.items[item].demand)) fitting.push_back(item);
    }
    if (fitting.empty()) {
      impossible_ = impossible_ || program_.use_every_host;
      return;
    }

    // A bound on the number of items is implied by the resources, but the relaxation does not see it.
    // Without it, items of like size leave a gap that branching takes very long to close.
    std::size_t most = fitting.size();
    std::vector<std::pair<Resource, int>> resource_rows;
    for (const Resource resource : kResources) {
      std::vector<double> demands;
      demands.reserve(fitting.size());
      for (const std::uint32_t item : fitting) demands.push_back(program_.items[item].demand[resource]);
      std::sort(demands.begin(), demands.end());
      std::size_t count = 0;
      for (double sum = 0; count < demands.size() && (sum += demands[count]) <= free[resource] * (1 + 1e-9);)
        ++count;
      most = std::min(most, count);
      if (count < demands.size() && count > 1 && demands.front() != demands.back()) {
        resource_rows.emplace_back(resource, add_row(GLP_UP, 0, 1));
      }
    }
    const std::size_t least = program_.use_every_host ? 1 : 0;
    const int count_row =
        add_row(least == most ? GLP_FX : GLP_DB, static_cast<double>(least), static_cast<double>(most));

    int column = glp_add_cols(problem_.get(), static_cast<int>(fitting.size()));
    for (const std::uint32_t item : fitting) {
      choices_.push_back({item, host});
      glp_set_col_kind(problem_.get(), column, GLP_BV);
      glp_set_obj_coef(problem_.get(), column,
                       preference(program_.hosts[host]) * program_.items[item].routers);
      set(static_cast<int>(item) + 1, column, 1);
      set(count_row, column, 1);
      for (const auto& [resource, row] : resource_rows)
        set(row, column, program_.items[item].demand[resource] / free[resource]);
      ++column;
    }
  }

  const Program& program_;
  std::unique_ptr<glp_prob, void (*)(glp_prob*)> problem_{glp_create_prob(), glp_delete_prob};
  bool impossible_ = false;
  // GLPK counts from 1.
  std::vector<Choice> choices_{{0, 0}};
  std::vector<int> rows_{0};
  std::vector<int> columns_{0};
  std::vector<double> values_{0};
};

}  // namespace

double preference(const Host& host) { return 1 / std::max(host.load, 0.01); }

std::optional<Solution> evaluate(const Program& program, const std::vector<std::uint32_t>& host_of) {
  if (host_of.size() != program.items.size()) return std::nullopt;
  Solution solution{host_of};
  std::vector<Resources> used(program.hosts.size());
  std::vector<bool> taken(program.hosts.size());
  for (std::size_t item = 0; item < host_of.size(); ++item) {
    used.at(host_of[item]) += program.items[item].demand;
    taken[host_of[item]] = true;
    solution.objective += preference(program.hosts[host_of[item]]) * program.items[item].routers;
  }
  for (std::size_t host = 0; host < used.size(); ++host) {
    if (!program.hosts[host].free.holds(used[host]) || (program.use_every_host && !taken[host]))
      return std::nullopt;
  }
  return solution;
}

std::optional<Solution> solve(const Program& program, const std::vector<std::uint32_t>& guess) {
  auto known = evaluate(program, guess);
  auto found = Matrix(program).solve(known);
  if (!found || (known && known->objective > found->objective * (1 + 1e-12))) return known;
  return found;
}

}  // namespace litebed::leader
