#pragma once

#include <algorithm>
#include <string>

#include <litebed/units.hpp>

namespace litebed::agent {

/// Why this host could not start a worker, and for how long it therefore takes no work. After that it is
/// tried again, which costs a run nothing. The time doubles with each failure in a row, up to a minute.
class StartFault {
 public:
  void record(std::string cause, Time now) {
    cause_ = std::move(cause);
    if (sets_aside(now)) return;
    pause_ = std::clamp<Time>(2 * pause_, std::chrono::seconds(5), std::chrono::minutes(1));
    until_ = now + pause_;
  }
  void clear() { *this = {}; }

  /// Empty if there is none.
  [[nodiscard]] const std::string& cause() const { return cause_; }
  [[nodiscard]] bool sets_aside(Time now) const { return now < until_; }

 private:
  std::string cause_;
  Time pause_{};
  Time until_ = -kNever;
};

}  // namespace litebed::agent
