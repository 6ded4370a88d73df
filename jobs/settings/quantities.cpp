#include "jobs/settings/quantities.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

struct Unit {
  std::string_view name;
  double factor;
};

constexpr auto kTimeUnits = std::to_array<Unit>({{"ns", 1},
                                                 {"us", 1e3},
                                                 {"µs", 1e3},
                                                 {"μs", 1e3},
                                                 {"ms", 1e6},
                                                 {"s", 1e9},
                                                 {"min", 6e10},
                                                 {"h", 36e11},
                                                 {"d", 864e11}});
constexpr auto kPrefixes = std::to_array<Unit>({{"", 1},
                                                {"k", 1e3},
                                                {"m", 1e6},
                                                {"g", 1e9},
                                                {"t", 1e12},
                                                {"ki", 0x1p10},
                                                {"mi", 0x1p20},
                                                {"gi", 0x1p30},
                                                {"ti", 0x1p40}});

/// Parses a number that is not negative, followed by one of `units`, and multiplies it by the unit's factor.
std::optional<double> scaled(std::string_view text, std::span<const Unit> units) {
  text = io::trimmed(text);
  double number = 0;
  const auto [rest, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || !std::isfinite(number) || number < 0) return std::nullopt;
  const std::string name = io::lowercase(io::trimmed({rest, text.end()}));
  for (const Unit& unit : units) {
    if (unit.name == name) return number * unit.factor;
  }
  return std::nullopt;
}

std::optional<double> with_prefix(std::string_view text, std::string_view unit) {
  if (!text.ends_with(unit)) return std::nullopt;
  return scaled(text.substr(0, text.size() - unit.size()), kPrefixes);
}

/// Formats the amount in the largest unit that does not exceed it. `units` are in ascending order.
std::string in_largest(double amount, std::span<const Unit> units) {
  const Unit* chosen = units.data();
  for (const Unit& unit : units) {
    if (amount >= unit.factor) chosen = &unit;
  }
  return fmt::format("{:.4g} {}", amount / chosen->factor, chosen->name);
}

}  // namespace

std::optional<Time> parse_time(std::string_view text) {
  const auto nanoseconds = scaled(text, kTimeUnits);
  if (!nanoseconds || *nanoseconds > static_cast<double>(kLongestTime.count())) return std::nullopt;
  const Time time(std::llround(*nanoseconds));
  if (time == Time::zero() && *nanoseconds > 0) return std::nullopt;
  return time;
}

std::optional<Bytes> parse_size(std::string_view text) {
  const auto bytes = with_prefix(io::lowercase(io::trimmed(text)), "b");
  if (!bytes || *bytes > 1e18 || (*bytes < 1000 && *bytes != std::floor(*bytes))) return std::nullopt;
  return Bytes{static_cast<std::uint64_t>(std::llround(*bytes))};
}

std::optional<Bitrate> parse_bitrate(std::string_view text) {
  text = io::trimmed(text);
  for (const std::string_view unit : {"Bps", "B/s"}) {
    if (const auto bytes = with_prefix(text, unit)) return Bitrate{8 * *bytes};
  }
  for (const std::string_view unit : {"bps", "b/s", "bit/s", "bit"}) {
    if (const auto bits = with_prefix(io::lowercase(text), unit)) return Bitrate{*bits};
  }
  return std::nullopt;
}

std::optional<double> parse_percentage(std::string_view text) {
  const auto percent = scaled(text, std::array{Unit{"%", 1}});
  return percent ? std::optional(*percent / 100) : std::nullopt;
}

std::string to_text(Time time) {
  constexpr auto kShown =
      std::to_array<Unit>({{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"h", 36e11}});
  return in_largest(static_cast<double>(time.count()), kShown);
}

std::string to_text(Bytes size) {
  constexpr auto kShown =
      std::to_array<Unit>({{"B", 1}, {"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}, {"TB", 1e12}});
  return in_largest(static_cast<double>(size.count), kShown);
}

std::string to_text(Bitrate rate) {
  constexpr auto kShown = std::to_array<Unit>({{"bps", 1}, {"kbps", 1e3}, {"Mbps", 1e6}, {"Gbps", 1e9}});
  return in_largest(rate.bits_per_second, kShown);
}

}  // namespace litebed::jobs
