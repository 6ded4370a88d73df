#pragma once

#include <optional>

#include <nlohmann/json_fwd.hpp>

#include "io/input_error.hpp"
#include "io/system/files.hpp"

namespace litebed {
/// Keys keep their order: that of a sweep's variables decides the order of its runs.
using Json = nlohmann::ordered_json;
}  // namespace litebed

namespace litebed::io {

/// Reads a user's JSON file. Comments and trailing commas are allowed; a key given twice is not.
Json read_json(const Path& path, const std::string& name, const Notify& notify);
Json parse_json(std::string text, const std::string& name);

/// The same as json_text, but text has no quotes.
std::string plain_text(const Json& json);

/// For a value from the command line.
Json json_or_text(const std::string& text);

/// Never fails on text that is not UTF-8, such as a plugin may have produced.
std::string json_text(const Json& json, int indent = -1);

/// Null for what is undefined.
Json or_null(std::optional<double> number);

}  // namespace litebed::io
