// Reads JSON that users write, and turns JSON into text.
#pragma once

#include <optional>

#include <nlohmann/json_fwd.hpp>

#include "io/input_error.hpp"
#include "io/system/files.hpp"

namespace litebed {
/// Objects keep their keys in the order of insertion, so what is read or printed keeps its order.
using Json = nlohmann::ordered_json;
}  // namespace litebed

namespace litebed::io {

/// Reads a user's JSON file. Comments and trailing commas are allowed; a key given twice is not.
Json read_json(const Path& path, const std::string& name, const Notify& notify);
Json parse_json(std::string text, const std::string& name);

/// Parses what litebed has written, in linear time however many keys an object has. Null if it is no JSON.
Json parse_stored_json(const std::string& text);

/// Like json_text, but a string comes without quotes.
std::string plain_text(const Json& json);

/// Parses a value from the command line. Text that is not valid JSON becomes a JSON string.
Json json_or_text(const std::string& text);

/// Serializes, on one line if `indent` is negative. Invalid UTF-8 in strings is replaced, and never throws.
std::string json_text(const Json& json, int indent = -1);

Json or_null(std::optional<double> number);

}  // namespace litebed::io
