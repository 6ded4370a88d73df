#pragma once

#include <array>

namespace litebed::results::report {

/// The colors of a map, from light to dark, so that the order shows in grayscale.
inline constexpr std::array kShades{"#fbe9a6", "#9fd3a5", "#45aab4", "#2a6fae", "#1b2a6b"};

}  // namespace litebed::results::report
