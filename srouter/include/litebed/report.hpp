#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include <litebed/name.hpp>

namespace litebed {

/// Takes a part's figures at the end of a run. An application's go under its name in the run's `apps`. A
/// handler's go into the run's `figures`, and each router's own into routers.csv.
class Report {
 public:
  virtual ~Report() = default;

  /// A count, summed over the routers.
  virtual void add(Name figure, std::int64_t amount) = 0;
  /// A measurement, averaged over the routers that have one. It is null if none has.
  virtual void set(Name figure, std::optional<double> value) = 0;
  /// A reason to check the result before trusting it. It goes into the run's `warnings`.
  virtual void warn(std::string_view text) = 0;
};

}  // namespace litebed
