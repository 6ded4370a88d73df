// The JSON form of each result, with its keys in their stored order.
#include "results/format/json_codec.hpp"

#include <fmt/format.h>

#include "io/text/json_form.hpp"
#include "results/format/file_names.hpp"
#include "results/format/request_story.hpp"
#include "results/format/summary.hpp"

namespace litebed::results {
namespace {

using Encoder = io::JsonEncoder<Json>;
using Decoder = io::JsonDecoder<Json>;

/// Puts each key back after the one that it followed, or last if that one is not written here.
void list_unknown_keys(Encoder& encoder, const std::vector<UnknownKey>& unknown) {
  for (const auto& [name, text, previous] : unknown) {
    Json merged = Json::object();
    for (const auto& item : encoder.object.items()) {
      merged[item.key()] = std::move(item.value());
      if (item.key() == previous) merged[name] = nullptr;
    }
    merged[name] = Json::parse(text);
    encoder.object = std::move(merged);
  }
}

void list_unknown_keys(const Decoder& decoder, std::vector<UnknownKey>& unknown) {
  std::string previous;
  for (const auto& item : decoder.object.items()) {
    if (std::find(decoder.listed_keys.begin(), decoder.listed_keys.end(), item.key()) ==
        decoder.listed_keys.end())
      unknown.push_back({item.key(), io::json_text(item.value()), previous});
    previous = item.key();
  }
}

/// A run that is not done has these keys as null.
void list_null_keys(Encoder& encoder) {
  for (const char* key :
       {"metrics", "apps", "counters", "measured_counters", "placement", "migrations", "timing"})
    encoder.object[key] = nullptr;
}
void list_null_keys(const Decoder& /*decoder*/) {}

}  // namespace
}  // namespace litebed::results

namespace litebed {

LITEBED_JSON_ENUM(jobs::Clock, {name_of(jobs::Clock::real), name_of(jobs::Clock::virtual_time)})
LITEBED_JSON_ENUM(results::RunState, (results::kRunStateNames))
LITEBED_JSON_ENUM(results::Fidelity::Verdict, (results::kVerdictNames))

template <>
struct JsonForm<results::Value> {
  static Json encode(const results::Value& value) {
    if (const auto* count = std::get_if<std::int64_t>(&value)) return *count;
    if (const auto* count = std::get_if<std::uint64_t>(&value)) return *count;
    return io::or_null(results::number_of(value));
  }
  static void decode(const Json& json, std::string_view key, results::Value& value) {
    results::Decoder::expect(json.is_number() || json.is_null(), key, "a number or null");
    if (json.is_number_float()) value = json.get<double>();
    if (json.is_number_integer()) value = json.get<std::int64_t>();
    if (json.is_number_unsigned()) value = json.get<std::uint64_t>();
  }
};

template <class Item>
struct JsonForm<results::NamedList<Item>> {
  static Json encode(const results::NamedList<Item>& list) {
    Json::object_t object;
    for (const auto& [name, item] : list) object.emplace_back(name, results::Encoder::encode(item));
    return object;
  }
  static void decode(const Json& json, std::string_view key, results::NamedList<Item>& list) {
    results::Decoder::expect(json.is_object(), key, "an object");
    for (const auto& item : json.items())
      results::Decoder::decode(item.value(), item.key(), list.emplace_back(item.key(), Item()).second);
  }
};

template <>
struct JsonForm<results::Timing> {
  static void list_keys(auto& keys, auto& timing) {
    keys.required("setup_seconds", timing.setup_seconds);
    keys.required("run_seconds", timing.run_seconds);
    keys.if_present("emulated_seconds", timing.emulated_seconds);
    keys.if_present("resumed_at_seconds", timing.resumed_at_seconds);
    keys.if_present("windows", timing.windows);
    keys.if_present("window_messages", timing.window_messages);
    keys.if_present("waiting_seconds", timing.waiting_seconds);
  }
};

LITEBED_JSON_FORM(results::HostFidelity, "", host, events, lateness_p99_us, clock_offset_us,
                  clock_uncertainty_us, clock_drift_ppm, host_delay_us)

template <>
struct JsonForm<results::Fidelity> {
  static void list_keys(auto& keys, auto& fidelity) {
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
};

template <>
struct JsonForm<results::Move> {
  static void list_keys(auto& keys, auto& move) {
    keys.defaulted("from", move.from);
    keys.defaulted("to", move.to);
    keys.defaulted("routers", move.routers);
    keys.required("at_seconds", move.at_seconds);
    keys.defaulted("pause_ms", move.pause_ms);
  }
};

template <>
struct JsonForm<jobs::Steering> {
  static Json encode(const jobs::Steering& steering) { return steering.json(); }
  static void decode(const Json& json, std::string_view key, jobs::Steering& steering) {
    results::Decoder::expect(json.is_object() && json.value("duration", Json("")).is_string(), key,
                             "an object");
    steering = jobs::Steering::from_json(json);
  }
};

LITEBED_JSON_FORM(jobs::Provenance, "", edition, seed, vars, inputs)
LITEBED_JSON_GROWN_FORM(results::JobEvent, "", (links), at_seconds, what)

template <>
struct JsonForm<results::RunResult> {
  static void list_keys(auto& keys, auto& result) {
    keys.defaulted("format", result.format);
    list_shared_keys(keys, result);
    keys.if_present("steering", result.steering);
    keys.if_present("provenance", result.provenance);
    results::list_unknown_keys(keys, result.unknown_keys);
  }

  /// The keys that run.json shares with the run's entry in summary.json.
  static void list_shared_keys(auto& keys, auto& result) {
    keys.if_present("clock", result.clock);
    keys.if_present("model", result.model);
    keys.if_present("assumptions", result.assumptions);
    keys.required("metrics", result.metrics);
    keys.if_present("groups", result.groups);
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
  }
};

template <>
struct JsonForm<results::RunEntry> {
  static void list_keys(auto& keys, auto& run) {
    keys.required("id", run.id);
    keys.required("vars", run.variables);
    keys.required("seed", run.seed);
    keys.required("state", run.state);
    keys.if_present("error", run.error);
    if (!run.is_done()) return results::list_null_keys(keys);
    JsonForm<results::RunResult>::list_shared_keys(keys, run.result);
    results::list_unknown_keys(keys, run.result.unknown_keys);
  }
};

LITEBED_JSON_FORM(results::Estimate, "", mean, ci95, runs)

LITEBED_JSON_KEY(results::SweepPoint::variables, "vars")
LITEBED_JSON_FORM(results::SweepPoint, "", variables, runs, metrics)

template <>
struct JsonForm<results::Summary> {
  static void list_keys(auto& keys, auto& summary) {
    keys.defaulted("format", summary.format);
    keys.defaulted("name", summary.name);
    keys.defaulted("version", summary.version);
    keys.if_present("hosts", summary.hosts);
    keys.if_present("inputs", summary.inputs);
    keys.defaulted("notices", summary.notices);
    keys.if_present("warnings", summary.warnings);
    keys.if_present("reused_runs", summary.reused_runs);
    keys.if_present("points", summary.points);
    keys.required("runs", summary.runs);
  }
};

LITEBED_JSON_ENUM(results::StoryStep::Event, {"send", "retry", "handler", "resume", "origin", "wait", "link",
                                              "drop", "complete", "fail"})
LITEBED_JSON_GROWN_FORM(results::StoryStep, "",
                        (cause, to, object, wait_ms, ahead, transmit_ms, delay_ms, had_object, stored,
                         evicted, log),
                        time_ms, router, packet, packet_number, event, handler, verdict)
LITEBED_JSON_FORM(results::RequestStory, "", run, request, client, object, measured, retries, outcome,
                  served_by, latency_ms, kept_at, labels, steps_left_out, steps)

}  // namespace litebed

namespace litebed::results {
namespace {

std::string damage_message(const Path& file) { return file.string() + " is damaged, or is not litebed's"; }

/// Throws `Damaged` if the file is no `Stored`, and an InputError if it is of a later format.
template <class Stored, class Damaged>
Stored read_stored(const Path& file) {
  const Json json = io::parse_stored_json(io::read_file(file));
  if (!json.is_object()) throw Damaged(damage_message(file));
  if (json.value("format", Json()) > kResultsFormat)
    throw InputError(fmt::format("{} is of format {}, which needs a later litebed", file.string(),
                                 io::json_text(json["format"])));
  Stored stored;
  try {
    Decoder::decode(json, file.filename().string(), stored);
  } catch (const io::WrongShape& error) {
    throw Damaged(damage_message(file) + ": " + error.what());
  }
  return stored;
}

}  // namespace

std::string encode(const Value& value) { return io::json_text(Encoder::encode(value)); }
std::string encode(const RunResult& result) { return io::json_text(Encoder::encode(result), 2); }
std::string encode(const Summary& summary) { return io::json_text(Encoder::encode(summary), 2); }

std::string encode(const RequestStory& story) { return io::json_text(Encoder::encode(story), 2); }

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
  if (!std::filesystem::is_regular_file(file)) {
    if (!std::filesystem::is_directory(folder / "runs"))
      throw InputError(fmt::format("{} holds no results: it has no summary.json", folder.string()));
    throw InputError(
        fmt::format("{} has no summary.json yet; that is written when `run`, `run --resume` or the last "
                    "shard has finished",
                    folder.string()));
  }
  auto summary = read_stored<Summary, InputError>(file);
  for (const RunEntry& run : summary.runs) {
    if (!io::stays_inside(run.id)) throw InputError(damage_message(file));
  }
  return summary;
}

}  // namespace litebed::results
