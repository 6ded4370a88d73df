#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include <litebed/packet.hpp>

namespace litebed {

/// Collects a part's figures at the end of a run. An application's go under its name in the run's `apps`. A
/// handler's go into the run's `figures`, and each router's own into routers.csv.
class Report {
 public:
  virtual ~Report() = default;

  /// A count, summed over the routers.
  virtual void add(Name figure, std::int64_t amount) = 0;
  /// A measurement, averaged over the routers that have one. It is null if none has.
  void set(Name figure, std::optional<double> value) { mean(figure, value.value_or(0), value ? 1 : 0); }
  /// A ratio: the total of all routers' `sum`, divided by the total of their `count`, such as bytes by
  /// seconds.
  virtual void mean(Name figure, double sum, double count) = 0;
  /// The greatest of all routers' values.
  virtual void peak(Name figure, double value) = 0;
  /// A figure of one object at this router. It goes into router_objects.csv alone.
  virtual void set_for(ObjectId object, Name figure, double value) = 0;
  /// A reason to check the result before trusting it. It goes into the run's `warnings`.
  virtual void warn(std::string_view text) = 0;
};

}  // namespace litebed
