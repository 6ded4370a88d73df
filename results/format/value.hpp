#pragma once

#include <cstdint>
#include <optional>
#include <variant>

#include "results/format/named_list.hpp"

namespace litebed::results {

/// The value of a metric, counter or figure: undefined (the default), a count, or a real number. The stored
/// files keep the difference, as null, 7 and 7.0.
using Value = std::variant<std::monostate, std::int64_t, std::uint64_t, double>;
using Values = NamedList<Value>;

inline Value or_undefined(std::optional<double> number) { return number ? Value(*number) : Value(); }

/// Nothing if the value is undefined.
inline std::optional<double> number_of(const Value& value) {
  if (const auto* count = std::get_if<std::int64_t>(&value)) return static_cast<double>(*count);
  if (const auto* count = std::get_if<std::uint64_t>(&value)) return static_cast<double>(*count);
  if (const auto* real = std::get_if<double>(&value)) return *real;
  return std::nullopt;
}

}  // namespace litebed::results
