#pragma once

#include <complex>

#include "io/text/json.hpp"
#include "runner/live/run_control.hpp"

namespace litebed::agent {

/// What the page shows of one run: its map, its figures, its plots over time and its log. It keeps the last
/// snapshot, so a run that has ended or does not answer stays on the page.
class RunPanel {
 public:
  /// See runner::DescribeMap.
  explicit RunPanel(std::string center) : center_(std::move(center)) {}

  /// Takes a snapshot, unless the last is under a second old, so further viewers cost the run nothing. The
  /// map is included only `with_map`.
  Json describe(runner::LiveJob& job, const runner::LiveJob::Run& run, bool with_map);

 private:
  void refresh(runner::LiveJob& job, const runner::LiveJob::Run& run);
  [[nodiscard]] Json describe_map() const;
  [[nodiscard]] Json describe_routers() const;
  [[nodiscard]] Json describe_links() const;

  std::string center_;
  std::optional<runner::NetworkMap> map_;
  std::vector<std::complex<double>> positions_;
  std::optional<runner::RunSnapshot> snapshot_;
  std::optional<results::RunResult> final_;
  Time next_refresh_{};
  /// Why the snapshot is not up to date, if it is not.
  std::string note_;
};

}  // namespace litebed::agent
