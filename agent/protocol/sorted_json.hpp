// The JSON of the cluster's messages and stored files. Only files that declare a JsonForm include this.
#pragma once

#include "agent/protocol/agent_address.hpp"
#include "io/input_error.hpp"
#include "io/system/files.hpp"
#include "io/text/json_form.hpp"

namespace litebed {
LITEBED_JSON_FORM(agent::AgentAddress, "", name, address, port)
}  // namespace litebed

namespace litebed::agent {

/// Writes an object's keys in alphabetical order.
using SortedJson = nlohmann::json;
using SortedEncoder = io::JsonEncoder<SortedJson>;
using SortedDecoder = io::JsonDecoder<SortedJson>;

/// Reads a JSON file that litebed has stored, and refuses one whose "format" is not `format`.
template <class Value>
Value load_stored(const Path& file, int format) {
  const SortedJson json = SortedJson::parse(io::read_file(file), nullptr, false);
  if (!json.is_object() || !json.contains("format")) throw InputError(file.string() + " is damaged");
  if (json["format"] != format) {
    throw InputError(file.string() + " has format " + json["format"].dump() +
                     ", and this litebed reads format " + std::to_string(format));
  }
  Value value;
  SortedDecoder::decode(json, file.string(), value);
  return value;
}

template <class Value>
void save_stored(const Path& file, int format, const Value& value) {
  SortedJson json = SortedEncoder::encode(value);
  json["format"] = format;
  io::write_file_durably(file, json.dump(2) + "\n");
}

}  // namespace litebed::agent
