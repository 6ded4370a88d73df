// Parses and prints quantities with units, such as "5ms", "1kB" and "10Mbps". A parser returns nullopt for
// bad text.
#pragma once

#include <optional>
#include <string>

#include <litebed/units.hpp>

namespace litebed::jobs {

/// The longest time that a job may state. A sum of a few such times cannot overflow Time.
inline constexpr Time kLongestTime = std::chrono::years(30);

std::optional<Time> parse_time(std::string_view text);
std::optional<Bytes> parse_size(std::string_view text);
/// `Mbps` and `Mbit/s` count bits; `MBps` and `MB/s` count bytes.
std::optional<Bitrate> parse_bitrate(std::string_view text);
/// Returns a fraction: "25%" is 0.25.
std::optional<double> parse_percentage(std::string_view text);

std::string to_text(Time time);
std::string to_text(Bytes size);
std::string to_text(Bitrate rate);

}  // namespace litebed::jobs
