#pragma once

#include <cstddef>
#include <functional>
#include <optional>

namespace litebed::results {

/// How many repeats a sweep point needs, as far as those that are done tell.
struct RepeatsNeeded {
  std::size_t count = 0;
  /// The first repeat that has no value, if the rule got that far.
  std::optional<std::size_t> without_value{};
  bool is_narrow = false;
};

/// The rule of jobs::Precision: from `least` to `most` repeats, up to the first after which half the 95%
/// interval is at most `within` of the mean. `value_of` gives nothing for a repeat that is not done.
RepeatsNeeded repeats_until_narrow(double within, std::size_t least, std::size_t most,
                                   const std::function<std::optional<double>(std::size_t repeat)>& value_of);

}  // namespace litebed::results
