// Quantities with units, as users write them. Each parser gives nothing if the text is not one.
#pragma once

#include <optional>
#include <string>

#include <litebed/units.hpp>

namespace litebed::jobs {

/// Far enough from the end of the clock's range that sums of a few times cannot pass it.
inline constexpr Time kLongestTime = std::chrono::years(30);

std::optional<Time> parse_time(std::string_view text);
std::optional<Bytes> parse_size(std::string_view text);
/// `Mbps` and `Mbit/s` count bits; `MBps` and `MB/s` count bytes.
std::optional<Bitrate> parse_bitrate(std::string_view text);
/// As a share: "25%" is 0.25.
std::optional<double> parse_percentage(std::string_view text);

std::string to_text(Time time);
std::string to_text(Bytes size);
std::string to_text(Bitrate rate);

}  // namespace litebed::jobs
