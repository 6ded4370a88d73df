#include "runner/recorder.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/plugins/python.hpp"
#include "jobs/program_folder.hpp"
#include "results/run/pcap.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::runner {
namespace {

std::string for_file_name(std::string_view text) {
  std::string name(text.substr(0, 80));
  for (char& letter : name) {
    if (std::isalnum(static_cast<unsigned char>(letter)) == 0 && letter != '.' && letter != '-') letter = '_';
  }
  return name;
}

}  // namespace

Path log_path(const Path& run_folder, const std::string& host) {
  std::filesystem::create_directories(run_folder / "logs");
  return run_folder / "logs" / (for_file_name(host) + ".log");
}

Recorder::Recorder(const jobs::Experiment& experiment, const Path& run_folder, const Path& log)
    : experiment_(experiment),
      scenario_(experiment.scenario),
      folder_(run_folder),
      log_(log, io::File::Mode::append) {
  for (const srouter::LinkId link : scenario_.captures) captures_[link];
}

void Recorder::note(std::string_view text) { log_.write(fmt::format("litebed: {}\n", io::printable(text))); }

void Recorder::warn(const std::string& text) {
  const std::lock_guard lock(warnings_mutex_);
  note("warning: " + text);
  warnings_.push_back(text);
  if (progress_ == nullptr || progress_->has_warning) return;
  text.copy(progress_->warning.data(), progress_->warning.size() - 1);
  progress_->has_warning = true;
}

void Recorder::finish(srouter::RunStatistics& statistics) {
  if (experiment_.runs_python) {
    for (const std::string& text : jobs::python().findings()) warn(text);
  }
  const std::lock_guard lock(warnings_mutex_);
  statistics.warnings = std::exchange(warnings_, {});
  if (--open_partitions_ > 0 || !has_programs_) return;
  const auto [warnings, notices] =
      experiment_.program_folder->finish(collect_patterns_, folder_ / kCollectedFolder);
  statistics.warnings.insert(statistics.warnings.end(), warnings.begin(), warnings.end());
  statistics.notices = notices;
}

void Recorder::register_partition(const srouter::Placement& placement, srouter::PartitionId partition) {
  const std::lock_guard lock(warnings_mutex_);
  ++open_partitions_;
  for (const auto& [at, collects] : experiment_.programs) {
    if (std::none_of(at.begin(), at.end(), [&](RouterId router) { return placement[router] == partition; }))
      continue;
    if (!std::exchange(has_programs_, true)) experiment_.program_folder->begin();
    for (const std::string& pattern : collects) {
      if (std::find(collect_patterns_.begin(), collect_patterns_.end(), pattern) == collect_patterns_.end())
        collect_patterns_.push_back(pattern);
    }
  }
}

void Recorder::log(Time time, std::string_view router, std::string_view part, std::string_view text) {
  if (muted_) return;
  std::string lines;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find('\n');
    lines += fmt::format("{:.6f} {} {}: {}\n", to_seconds(time), router, part, text.substr(0, end));
    if (end + 1 == text.size()) break;
  }
  log_.write(io::printable(lines));
}

void Recorder::on_event(Time time, std::size_t event) {
  const jobs::ScriptedEvent& scripted = experiment_.events[event];
  Recorder::log(time, "litebed", scripted.is_steered ? "steered event" : "event", scripted.words);
}

void Recorder::flush(const srouter::Placement& placement, srouter::PartitionId partition) {
  log_.confirm();
  for (const auto& [link, file] : captures_) {
    if (placement[scenario_.graph->from(link)] == partition && file) file->confirm();
  }
  const std::lock_guard lock(requests_mutex_);
  if (requests_) requests_->finish();
}

void Recorder::on_request_ended(const srouter::RequestRecord& request) {
  const srouter::Graph& graph = *scenario_.graph;
  const std::lock_guard lock(requests_mutex_);
  io::CsvWriter& csv = requests_.value();
  csv.count(request.index).number(to_seconds(request.time)).text(graph.vid(request.client));
  csv.text(scenario_.objects.name(request.object)).count(scenario_.objects.size(request.object).count);
  csv.count(request.measured ? 1 : 0).count(request.retries).text(name_of(request.outcome));
  if (const Packet* response = request.response) {
    csv.text(graph.vid(response->source))
        .count(response->transit.request_hops)
        .count(response->hops)
        .number(to_milliseconds(request.latency));
  } else {
    csv.text("").text("").text("").text("");
  }
  labels_.end_row(csv, {request.client, request.response == nullptr ? kNoRouter : request.response->source});
}

void Recorder::open_files(const srouter::Placement& placement, srouter::PartitionId partition,
                          bool from_start) {
  register_partition(placement, partition);
  if (const std::lock_guard lock(requests_mutex_); scenario_.workload && scenario_.workload->logged) {
    std::filesystem::create_directories(folder_);
    if (!requests_)
      requests_.emplace(folder_ / "requests.csv", std::vector<std::string>(), io::File::Mode::append);
    if (partition == 0 && from_start) {
      for (const std::string& column :
           labels_.added_to({"request", "time_s", "client", "object", "size_bytes", "measured", "retries",
                             "outcome", "served_by", "hops", "download_hops", "latency_ms"},
                            {"client_label", "served_by_label"}))
        requests_->text(column);
      requests_->end_row();
    }
  }
  const srouter::Graph& graph = *scenario_.graph;
  for (std::size_t index = 0; index < scenario_.captures.size(); ++index) {
    const srouter::LinkId link = scenario_.captures[index];
    if (placement[graph.from(link)] != partition) continue;
    std::filesystem::create_directories(folder_ / "captures");
    const std::string name =
        fmt::format("{}_{}_{}.pcap", index + 1, for_file_name(graph.vid(graph.from(link))),
                    for_file_name(graph.vid(graph.to(link))));
    captures_.at(link)
        .emplace(folder_ / "captures" / name, io::File::Mode::append)
        .write(from_start ? results::pcap_header() : "");
  }
}

void Recorder::capture(srouter::LinkId link, Time time, const Packet& packet) {
  captures_.at(link)->write(results::pcap_record(time, packet, scenario_.objects));
}

}  // namespace litebed::runner
