#pragma once

#include <string>

#include <nlohmann/json.hpp>

namespace litebed::agent {

/// A message between litebed's processes, or a line of an agent's state.
using Fields = nlohmann::json;

/// Never fails on text that is not UTF-8, such as a plugin may have produced.
inline std::string encode(const Fields& fields) {
  return fields.dump(-1, ' ', false, Fields::error_handler_t::replace);
}

/// Throws unless the text is a JSON object of modest depth.
inline Fields decode(std::string_view text) {
  Fields fields = Fields::parse(text, [](int depth, Fields::parse_event_t /*event*/, Fields& /*value*/) {
    if (depth > 16) throw std::runtime_error("it is nested too deeply");
    return true;
  });
  if (!fields.is_object()) throw std::runtime_error("it is no JSON object");
  return fields;
}

}  // namespace litebed::agent
