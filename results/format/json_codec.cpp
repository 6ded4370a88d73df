// Each struct has one `list_keys`, which names its keys in their stored order. The Encoder and the Decoder
// both walk that list, so they cannot disagree. A key is
// - `required`: always written, and a file without it is damaged;
// - `defaulted`: always written, and a file without it leaves the member's default;
// - `if_present`: written only if the member has a value, and read only if the file has the key.
#include "results/format/json_codec.hpp"

#include <fmt/core.h>

#include "io/text/strings.hpp"
#include "results/format/file_names.hpp"
#include "results/format/summary.hpp"

namespace litebed::results {
namespace {

/// The Encoder passes a const struct, and the Decoder a mutable one.
template <class Given, class Struct>
concept MaybeConst = std::same_as<const Given, const Struct>;

void list_keys(auto& keys, MaybeConst<Timing> auto& timing) {
  keys.required("setup_seconds", timing.setup_seconds);
  keys.required("run_seconds", timing.run_seconds);
  keys.if_present("emulated_seconds", timing.emulated_seconds);
}

void list_keys(auto& keys, MaybeConst<HostFidelity> auto& host) {
  keys.required("host", host.host);
  keys.required("events", host.events);
  keys.required("lateness_p99_us", host.lateness_p99_us);
  keys.required("clock_offset_us", host.clock_offset_us);
  keys.required("clock_uncertainty_us", host.clock_uncertainty_us);
  keys.required("clock_drift_ppm", host.clock_drift_ppm);
  keys.required("host_delay_us", host.host_delay_us);
}

void list_keys(auto& keys, MaybeConst<Fidelity> auto& fidelity) {
  keys.required("verdict", fidelity.verdict);
  keys.defaulted("lateness_p50_us", fidelity.lateness_p50_us);
  keys.required("lateness_p99_us", fidelity.lateness_p99_us);
  keys.defaulted("lateness_max_us", fidelity.lateness_max_us);
  keys.defaulted("tolerance_us", fidelity.tolerance_us);
  keys.defaulted("time_scale", fidelity.time_scale);
  keys.defaulted("worst_host", fidelity.worst_host);
  keys.defaulted("advice", fidelity.advice);
  keys.defaulted("hosts", fidelity.hosts);
}

void list_keys(auto& keys, MaybeConst<Move> auto& move) {
  keys.defaulted("from", move.from);
  keys.defaulted("to", move.to);
  keys.defaulted("routers", move.routers);
  keys.required("at_seconds", move.at_seconds);
  keys.defaulted("pause_ms", move.pause_ms);
}

void list_keys(auto& keys, MaybeConst<JobEvent> auto& event) {
  keys.required("at_seconds", event.at_seconds);
  keys.required("what", event.what);
}

/// The keys that run.json shares with the run's entry in summary.json.
void list_result_keys(auto& keys, MaybeConst<RunResult> auto& result) {
  keys.if_present("clock", result.clock);
  keys.if_present("model", result.model);
  keys.if_present("assumptions", result.assumptions);
  keys.required("metrics", result.metrics);
  keys.defaulted("apps", result.apps);
  keys.defaulted("counters", result.counters);
  keys.if_present("measured_counters", result.measured_counters);
  keys.if_present("figures", result.figures);
  keys.if_present("drops", result.drops);
  keys.defaulted("placement", result.placement);
  keys.if_present("partitions", result.partitions);
  keys.defaulted("migrations", result.migrations);
  keys.if_present("moves", result.moves);
  keys.if_present("events", result.events);
  keys.if_present("settled", result.settled);
  keys.if_present("request_timeout_ms", result.request_timeout_ms);
  keys.defaulted("timing", result.timing);
  keys.if_present("fidelity", result.fidelity);
  keys.defaulted("notices", result.notices);
  keys.defaulted("warnings", result.warnings);
  keys.all_others(result.unknown_keys);
}

void list_keys(auto& keys, MaybeConst<RunResult> auto& result) {
  keys.defaulted("format", result.format);
  list_result_keys(keys, result);
}

void list_keys(auto& keys, MaybeConst<RunEntry> auto& run) {
  keys.required("id", run.id);
  keys.required("vars", run.variables);
  keys.required("seed", run.seed);
  keys.required("state", run.state);
  keys.if_present("error", run.error);
  if (run.is_done()) return list_result_keys(keys, run.result);
  for (const char* key :
       {"metrics", "apps", "counters", "measured_counters", "placement", "migrations", "timing"})
    keys.always_null(key);
}

void list_keys(auto& keys, MaybeConst<Estimate> auto& estimate) {
  keys.required("mean", estimate.mean);
  keys.required("ci95", estimate.ci95);
  keys.required("runs", estimate.runs);
}

void list_keys(auto& keys, MaybeConst<SweepPoint> auto& point) {
  keys.required("vars", point.variables);
  keys.required("runs", point.runs);
  keys.required("metrics", point.metrics);
}

void list_keys(auto& keys, MaybeConst<Summary> auto& summary) {
  keys.defaulted("format", summary.format);
  keys.defaulted("name", summary.name);
  keys.defaulted("version", summary.version);
  keys.if_present("hosts", summary.hosts);
  keys.if_present("inputs", summary.inputs);
  keys.defaulted("notices", summary.notices);
  keys.if_present("warnings", summary.warnings);
  keys.if_present("points", summary.points);
  keys.required("runs", summary.runs);
}

/// Builds the JSON object of one struct. `json_of` is the way in, for a value of any type.
class Encoder {
 public:
  template <class T>
  static Json json_of(const T& value) {
    if constexpr (std::is_enum_v<T>) {
      return name_of(value);
    } else if constexpr (std::is_aggregate_v<T>) {
      Encoder encoder;
      list_keys(encoder, value);
      return std::move(encoder.object_);
    } else {
      return value;
    }
  }
  static Json json_of(const Value& value) {
    if (const auto* count = std::get_if<std::int64_t>(&value)) return *count;
    if (const auto* count = std::get_if<std::uint64_t>(&value)) return *count;
    return io::or_null(number_of(value));
  }
  template <class T>
  static Json json_of(const std::optional<T>& value) {
    return value ? json_of(*value) : Json();
  }
  template <class T>
  static Json json_of(const std::vector<T>& list) {
    Json array = Json::array();
    for (const T& item : list) array.push_back(json_of(item));
    return array;
  }
  template <class T>
  static Json json_of(const NamedList<T>& list) {
    Json::object_t object;
    for (const auto& [name, item] : list) object.emplace_back(name, json_of(item));
    return object;
  }

  void required(const char* key, const auto& member) { object_[key] = json_of(member); }
  void defaulted(const char* key, const auto& member) { required(key, member); }
  void if_present(const char* key, const auto& member) {
    if (member) required(key, *member);
  }
  void always_null(const char* key) { object_[key] = nullptr; }

  /// Puts each key back after the one that it followed, or last if that one is not written here.
  void all_others(const std::vector<UnknownKey>& unknown) {
    for (const auto& [name, text, previous] : unknown) {
      Json merged = Json::object();
      for (const auto& item : object_.items()) {
        merged[item.key()] = std::move(item.value());
        if (item.key() == previous) merged[name] = nullptr;
      }
      merged[name] = Json::parse(text);
      object_ = std::move(merged);
    }
  }

 private:
  Json object_ = Json::object();
};

/// Valid JSON that does not have the shape of a result.
struct WrongShape : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Fills one struct from its JSON object. `read` is the way in, for a value of any type. It checks every
/// type, and throws a WrongShape that names the `key` of the wrong value.
class Decoder {
 public:
  template <class T>
  static void read(const Json& json, std::string_view key, T& value) {
    if constexpr (std::is_aggregate_v<T>) {
      expect(json.is_object(), key, "an object");
      Decoder decoder(json);
      list_keys(decoder, value);
    } else if constexpr (std::is_same_v<T, Variables>) {
      expect(json.is_object(), key, "an object");
      value = json;
    } else {
      if constexpr (std::is_same_v<T, bool>) expect(json.is_boolean(), key, "true or false");
      if constexpr (std::is_same_v<T, double>) expect(json.is_number(), key, "a number");
      if constexpr (std::is_same_v<T, std::uint64_t>) expect(json.is_number_unsigned(), key, "a count");
      if constexpr (std::is_same_v<T, std::string>) expect(json.is_string(), key, "text");
      json.get_to(value);
    }
  }
  static void read(const Json& json, std::string_view key, Value& value) {
    expect(json.is_number() || json.is_null(), key, "a number or null");
    value = json.is_null()              ? Value()
            : json.is_number_float()    ? Value(json.get<double>())
            : json.is_number_unsigned() ? Value(json.get<std::uint64_t>())
                                        : Value(json.get<std::int64_t>());
  }
  static void read(const Json& json, std::string_view key, jobs::Clock& clock) {
    clock = one_of(json, key, {jobs::Clock::real, jobs::Clock::virtual_time});
  }
  static void read(const Json& json, std::string_view key, RunState& state) {
    state = one_of(json, key, {RunState::done, RunState::failed, RunState::cancelled});
  }
  static void read(const Json& json, std::string_view key, Fidelity::Verdict& verdict) {
    verdict = one_of(json, key, {Fidelity::Verdict::ok, Fidelity::Verdict::late});
  }
  template <class T>
  static void read(const Json& json, std::string_view key, std::optional<T>& value) {
    if (!json.is_null()) read(json, key, value.emplace());
  }
  template <class T>
  static void read(const Json& json, std::string_view key, std::vector<T>& list) {
    expect(json.is_array(), key, "a list");
    for (const Json& item : json) read(item, key, list.emplace_back());
  }
  template <class T>
  static void read(const Json& json, std::string_view key, NamedList<T>& list) {
    expect(json.is_object(), key, "an object");
    for (const auto& item : json.items())
      read(item.value(), item.key(), list.emplace_back(item.key(), T()).second);
  }

  void required(const char* key, auto& member) {
    if (!object_.contains(key)) throw WrongShape(io::in_quotes(key) + " is missing");
    defaulted(key, member);
  }
  void defaulted(const char* key, auto& member) {
    known_keys_.emplace_back(key);
    if (const auto found = object_.find(key); found != object_.end()) read(*found, key, member);
  }
  void if_present(const char* key, auto& member) {
    if (object_.contains(key)) defaulted(key, member.emplace());
  }
  static void always_null(const char* /*key*/) {}

  void all_others(std::vector<UnknownKey>& unknown) const {
    std::string previous;
    for (const auto& item : object_.items()) {
      if (std::find(known_keys_.begin(), known_keys_.end(), item.key()) == known_keys_.end())
        unknown.push_back({item.key(), io::json_text(item.value()), previous});
      previous = item.key();
    }
  }

 private:
  explicit Decoder(const Json& object) : object_(object) {}

  static void expect(bool holds, std::string_view key, const char* type) {
    if (!holds) throw WrongShape(fmt::format("expected {} in {}", type, io::in_quotes(key)));
  }

  template <class Enum>
  static Enum one_of(const Json& json, std::string_view key, std::initializer_list<Enum> choices) {
    for (const Enum choice : choices) {
      if (json == name_of(choice)) return choice;
    }
    throw WrongShape("unknown value in " + io::in_quotes(key));
  }

  const Json& object_;
  std::vector<std::string_view> known_keys_;
};

std::string damage_message(const Path& file) { return file.string() + " is damaged, or is not litebed's"; }

/// Throws `Damaged` if the file is no `Stored`, and an InputError if it is of a later format.
template <class Stored, class Damaged>
Stored read_stored(const Path& file) {
  const Json json = Json::parse(io::read_file(file), nullptr, false);
  if (!json.is_object()) throw Damaged(damage_message(file));
  if (json.value("format", Json()) > kResultsFormat)
    throw InputError(fmt::format("{} is of format {}, which needs a later litebed", file.string(),
                                 io::json_text(json["format"])));
  Stored stored;
  try {
    Decoder::read(json, file.filename().string(), stored);
  } catch (const WrongShape& error) {
    throw Damaged(damage_message(file) + ": " + error.what());
  }
  return stored;
}

}  // namespace

std::string encode(const Value& value) { return io::json_text(Encoder::json_of(value)); }
std::string encode(const RunResult& result) { return io::json_text(Encoder::json_of(result), 2); }
std::string encode(const Summary& summary) { return io::json_text(Encoder::json_of(summary), 2); }

void write_run_result(const Path& run_folder, const RunResult& result) {
  io::write_file(run_folder / kRunFile, encode(result) + "\n");
}

RunResult read_run_result(const Path& run_folder) {
  return read_stored<RunResult, std::runtime_error>(run_folder / kRunFile);
}

void write_summary(const Path& folder, const Summary& summary) {
  io::write_file(folder / kSummaryFile, encode(summary) + "\n");
}

Summary read_summary(const Path& folder) {
  const Path file = folder / kSummaryFile;
  if (!std::filesystem::is_regular_file(file))
    throw InputError(fmt::format("{} holds no results: it has no summary.json", folder.string()));
  auto summary = read_stored<Summary, InputError>(file);
  for (const RunEntry& run : summary.runs) {
    if (!io::stays_inside(run.id)) throw InputError(damage_message(file));
  }
  return summary;
}

}  // namespace litebed::results
