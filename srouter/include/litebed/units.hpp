// Times, sizes and rates, as the job file gives them.
#pragma once

#include <chrono>
#include <cstdint>

namespace litebed {

/// A span of emulated time, or the time since the run began.
using Time = std::chrono::nanoseconds;
inline constexpr Time kNever = Time::max();

constexpr double to_seconds(Time time) { return static_cast<double>(time.count()) / 1e9; }
constexpr double to_milliseconds(Time time) { return static_cast<double>(time.count()) / 1e6; }
constexpr double to_microseconds(Time time) { return static_cast<double>(time.count()) / 1e3; }
constexpr Time from_seconds(double seconds) {
  return std::chrono::round<Time>(std::chrono::duration<double>(seconds));
}

struct Bytes {
  std::uint64_t count = 0;

  [[nodiscard]] constexpr double bits() const { return 8 * static_cast<double>(count); }
  friend constexpr auto operator<=>(Bytes, Bytes) = default;
};

/// Zero stands for no limit.
struct Bitrate {
  double bits_per_second = 0;

  [[nodiscard]] constexpr bool limited() const { return bits_per_second > 0; }
  friend constexpr bool operator==(Bitrate, Bitrate) = default;
};

/// A number from 0 to 1, written `0.25` or `"25%"`.
struct Fraction {
  double value = 0;
};

/// A cache's capacity: a bare number counts objects, a size counts bytes.
struct Capacity {
  std::uint64_t amount = 0;
  bool in_bytes = false;
};

}  // namespace litebed
