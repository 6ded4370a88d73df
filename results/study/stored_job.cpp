#include "results/study/stored_job.hpp"

#include <fmt/format.h>

#include "jobs/spec/substitution.hpp"
#include "results/format/json_codec.hpp"

namespace litebed::results {
namespace {

/// The job's settings with their variables still in them, and those named values that `other` has too.
jobs::Provenance comparable_part(Json document, const Json& other) {
  const Json own_sweep = document.value("sweep", Json::object());
  const Json other_sweep = other.value("sweep", Json::object());
  document.erase("files");
  for (const auto& variable : own_sweep.items()) {
    Json& shared = document["variable"][variable.key()] = Json::object();
    if (!variable.value().is_object()) continue;
    const Json theirs = other_sweep.value(variable.key(), Json());
    for (const auto& named : variable.value().items()) {
      const bool is_plain_there =
          theirs.is_array() && std::count(theirs.begin(), theirs.end(), named.key()) > 0;
      if (theirs.contains(named.key()) || (is_plain_there && named.value() != named.key()))
        shared[named.key()] = named.value();
    }
  }
  jobs::Provenance part;
  part.add_settings(std::move(document), [](const std::string& /*text*/) { return std::nullopt; });
  return part;
}

}  // namespace

StoredJob::StoredJob(const Path& folder, const Summary& summary) {
  const Path file = folder / "job/job.json";
  try {
    if (std::filesystem::exists(file))
      document_ = io::read_json(file, file, [](const std::string& /*notice*/) {});
    const auto done = std::ranges::find_if(summary.runs, &RunEntry::is_done);
    if (done != summary.runs.end() && !done->result.model) {
      const auto provenance = read_run_result(folder / "runs" / done->id).provenance;
      edition_ = provenance ? provenance->edition : 1;
    }
  } catch (const std::runtime_error&) {
    document_ = nullptr;
  }
  if (!document_.is_object() || !document_.value("sweep", Json::object()).is_object()) {
    document_ = nullptr;
    return;
  }
  const Json copies = document_.value("copies", Json::object());
  for (auto [name, digest] : or_empty(summary.inputs)) {
    for (const auto& copy : copies.items()) {
      const std::string place = io::plain_text(copy.value());
      if (name == place || name.starts_with(place + "/")) name = copy.key() + name.substr(place.size());
    }
    if (name != "job.json") files_[name] = digest;
  }
}

std::string StoredJob::difference_from(const StoredJob& earlier) const {
  if (document_.is_null() || earlier.document_.is_null())
    return "a job.json or run.json is missing or damaged";
  if (edition_ != earlier.edition_ && edition_ != 0 && earlier.edition_ != 0)
    return "they are from different releases of litebed, and results were corrected in between";
  const std::vector<std::string> changes = comparable_part(document_, earlier.document_)
                                               .changes_since(comparable_part(earlier.document_, document_));
  if (!changes.empty()) return changes.front();
  for (const auto& [name, digest] : files_) {
    if (earlier.files_.contains(name) && earlier.files_.at(name) != digest)
      return fmt::format("the file {} has changed", io::json_text(name));
  }
  return "";
}

bool StoredJob::sets_scenario(const std::string& variable) const {
  return std::ranges::any_of(
      std::array{"topology", "content", "requests", "events"}, [&](const char* section) {
        return document_.contains(section) && jobs::refers_to(document_[section], variable);
      });
}

}  // namespace litebed::results
