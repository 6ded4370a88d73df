#include "solver/graph_partitioning.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <mutex>
#include <stdexcept>

#include <fcntl.h>
#include <metis.h>
#include <unistd.h>

namespace litebed::solver {
namespace {

/// Discards the process's standard output while it exists. METIS has no option to keep it from complaining
/// there of empty parts.
class MutedStandardOutput {
 public:
  MutedStandardOutput() {
    std::fflush(stdout);
    const int nowhere = ::open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (saved_ >= 0) ::dup2(nowhere, STDOUT_FILENO);
    ::close(nowhere);
  }
  MutedStandardOutput(const MutedStandardOutput&) = delete;
  MutedStandardOutput& operator=(const MutedStandardOutput&) = delete;
  ~MutedStandardOutput() {
    std::fflush(stdout);
    ::dup2(saved_, STDOUT_FILENO);
    ::close(saved_);
  }

 private:
  static inline std::mutex mutex_;
  std::lock_guard<std::mutex> lock_{mutex_};
  int saved_ = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
};

/// METIS may leave a part empty. Such a part gets one vertex of the part with the most vertices.
void fill_empty_parts(std::vector<std::uint32_t>& part_of, std::size_t parts) {
  std::vector<std::size_t> members(parts);
  for (const std::uint32_t part : part_of) ++members[part];
  for (std::uint32_t part = 0; part < parts; ++part) {
    if (members[part] > 0) continue;
    const auto largest = std::max_element(members.begin(), members.end());
    *std::find(part_of.begin(), part_of.end(), largest - members.begin()) = part;
    --*largest;
    ++members[part];
  }
}

}  // namespace

std::vector<std::uint32_t> partition_graph(const WeightedGraph& graph, const std::vector<double>& shares) {
  // METIS takes writable arrays, of a width that its build chooses.
  const auto copy = [](const auto& numbers) { return std::vector<idx_t>(numbers.begin(), numbers.end()); };
  auto vertices = static_cast<idx_t>(graph.weights.size());
  auto parts = static_cast<idx_t>(shares.size());
  idx_t constraints = 1;
  idx_t cut = 0;
  std::vector<real_t> targets(shares.begin(), shares.end());
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  std::vector<idx_t> found(graph.weights.size());
  // The k-way method balances small graphs badly, and may leave a part with a small share empty.
  const auto [smallest, largest] = std::minmax_element(shares.begin(), shares.end());
  const auto method =
      vertices < 200 * parts || *largest > 4 * *smallest ? METIS_PartGraphRecursive : METIS_PartGraphKway;
  const MutedStandardOutput muted;
  if (method(&vertices, &constraints, copy(graph.first).data(), copy(graph.neighbors).data(),
             copy(graph.weights).data(), nullptr, copy(graph.edge_weights).data(), &parts, targets.data(),
             nullptr, options.data(), &cut, found.data()) != METIS_OK) {
    throw std::runtime_error("METIS could not divide the routers");
  }
  std::vector<std::uint32_t> part_of(found.begin(), found.end());
  fill_empty_parts(part_of, shares.size());
  return part_of;
}

}  // namespace litebed::solver
