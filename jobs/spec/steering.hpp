#pragma once

#include <string>
#include <vector>

#include "io/text/json.hpp"

namespace litebed::jobs {

/// What the user has done to one run while it was under way. A job that has it added gives the same run.
struct Steering {
  /// The JSON text of each, as in a job's `events`, in order of time.
  std::vector<std::string> events{};
  /// When it was stopped, as a job writes a time. Empty if it was not.
  std::string duration{};

  [[nodiscard]] bool empty() const { return events.empty() && duration.empty(); }

  /// An object with the keys `events` and `duration`, as far as they are set.
  [[nodiscard]] Json json() const;
  static Steering from_json(const Json& object);

  /// Appends the events to the job's. A duration takes the place of the job's, which becomes its
  /// `planned_duration`.
  void add_to(Json& job) const;
};

/// The event that words such as `a=1 b=2 delay=5ms` describe, without a time. Throws an InputError.
Json event_of_words(const std::vector<std::string>& words);
/// The reverse, for any object, as one line.
std::string words_of(const Json& object);

}  // namespace litebed::jobs
