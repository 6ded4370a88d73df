// Parses dates and times of day.
#pragma once

#include <optional>
#include <string_view>

namespace litebed::io {

/// Returns the seconds since 1970, or nullopt if the text has neither of these forms:
///
///     2024-03-01T12:00:00.5+01:00   ISO 8601; a space may replace the T, and the seconds or time be left out
///     01/Aug/1995:00:00:01 -0400    as in the logs of web servers
///
/// A time without a zone is in UTC.
std::optional<long double> parse_date(std::string_view text);

}  // namespace litebed::io
