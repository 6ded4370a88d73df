#include "jobs/spec/steering.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"

namespace litebed::jobs {

Json Steering::json() const {
  Json object = Json::object();
  for (const std::string& event : events) object["events"].push_back(Json::parse(event));
  if (!duration.empty()) object["duration"] = duration;
  return object;
}

Steering Steering::from_json(const Json& object) {
  Steering steering{.duration = object.value("duration", "")};
  for (const Json& event : object.value("events", Json::array()))
    steering.events.push_back(io::json_text(event));
  return steering;
}

void Steering::add_to(Json& job) const {
  for (const std::string& event : events) job["events"].push_back(Json::parse(event));
  if (duration.empty()) return;
  job.emplace("planned_duration", job.value("duration", Json("none")));
  job["duration"] = duration;
}

Json event_of_words(const std::vector<std::string>& words) {
  Json event = Json::object();
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos || equals == 0)
      throw InputError("expected KEY=VALUE, such as state=down, but got " + io::in_quotes(word));
    const std::string key = word.substr(0, equals);
    const std::string text = word.substr(equals + 1);
    if (io::is_among(key, {"at", "steered"}))
      throw InputError(fmt::format("a steered event takes effect now; leave out {}", io::in_quotes(key)));
    if (event.contains(key)) throw InputError(io::in_quotes(key) + " is given twice");
    // A name such as 1.10 must not be read as a number.
    const bool is_bracketed = text.starts_with('{') || text.starts_with('[');
    const bool is_name = io::is_among(key, {"a", "b", "from", "to"}) || (key == "router" && !is_bracketed);
    event[key] = is_name        ? Json(text)
                 : is_bracketed ? io::parse_json(text, "the value of " + key)
                                : io::json_or_text(text);
  }
  return event;
}

std::string words_of(const Json& object) {
  std::string line;
  for (const auto& item : object.items())
    line += fmt::format("{}{}={}", line.empty() ? "" : " ", item.key(), io::plain_text(item.value()));
  return line;
}

}  // namespace litebed::jobs
