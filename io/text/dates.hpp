#pragma once

#include <optional>
#include <string_view>

namespace litebed::io {

/// Seconds since 1970, of ISO 8601 ("2024-03-01T12:00:00.5+01:00", with a blank for the T, and less precise)
/// or of web servers' "01/Aug/1995:00:00:01 -0400". Without a zone it is UTC.
std::optional<long double> parse_date(std::string_view text);

}  // namespace litebed::io
