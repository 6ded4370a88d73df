#include "results/study/stored_job.hpp"

#include <set>

#include <fmt/format.h>

#include "io/system/digest.hpp"
#include "jobs/spec/substitution.hpp"
#include "results/format/json_codec.hpp"

namespace litebed::results {
namespace {

/// The job's settings, with their variables still in them.
jobs::Provenance unresolved_settings(Json document) {
  document.erase("files");
  jobs::Provenance settings;
  settings.add_settings(std::move(document), [](const std::string& /*text*/) { return std::nullopt; });
  return settings;
}

/// What the results' label stands for: a named value, or itself in a list. Nothing if there is no such value.
std::optional<nlohmann::json> meaning_of(const std::string& label, const Json& values) {
  if (values.contains(label)) return nlohmann::json(values[label]);
  if (values.is_array() && std::count(values.begin(), values.end(), label) > 0) return nlohmann::json(label);
  return std::nullopt;
}

}  // namespace

StoredJob::StoredJob(const Path& folder, const Summary& summary, bool comparable) {
  const Path file = folder / "job/job.json";
  try {
    document_ = io::read_json(file, file, [](const std::string& /*notice*/) {});
    if (!document_.is_object() || !document_.emplace("sweep", Json::object()).first->is_object())
      throw InputError(file.string() + " is no job");
    if (!comparable) return;
    list_files(folder, summary);
    read_runs(folder, summary);
  } catch (const std::runtime_error& error) {
    document_ = nullptr;
    flaw_ = error.what();
  }
}

void StoredJob::list_files(const Path& folder, const Summary& summary) {
  const Json copies = document_.value("copies", Json::object());
  for (auto [name, digest] : or_empty(summary.inputs)) {
    if (name == "job.json") {
      if (io::digest_of_file(folder / "job" / name) != digest)
        flaw_ = (folder / "job" / name).string() + " was edited after its runs";
      continue;
    }
    for (const auto& copy : copies.items()) {
      const std::string place = io::plain_text(copy.value());
      if (name == place || name.starts_with(place + "/")) name = copy.key() + name.substr(place.size());
    }
    files_["the file " + io::json_text(name)] = digest;
  }
}

void StoredJob::read_runs(const Path& folder, const Summary& summary) {
  std::set<std::string> copied;
  for (const auto& [name, digest] : or_empty(summary.inputs)) copied.insert(digest);
  const RunEntry* previous = nullptr;
  for (const RunEntry& run : summary.runs) {
    if (!run.is_done() || run.result.model || (previous != nullptr && previous->variables == run.variables))
      continue;
    previous = &run;
    const auto provenance = read_run_result(folder / "runs" / run.id).provenance;
    edition_ = provenance ? provenance->edition : 1;
    if (!provenance) continue;
    files_.merge(provenance->files(/*of_plugins=*/true));
    // The others have been listed by their whole paths.
    for (const auto& [name, digest] : provenance->files(/*of_plugins=*/false)) {
      if (!copied.contains(digest)) files_.emplace(name, digest);
    }
    // Not the provenance's own, which are those that the run had before it was reused.
    points_.emplace(jobs::Provenance::vars_of(run.variables), *provenance);
  }
}

std::string StoredJob::difference_in_named_values(const StoredJob& earlier) const {
  for (const auto& variable : document_["sweep"].items()) {
    const Json theirs = earlier.document_["sweep"].value(variable.key(), Json());
    for (const Json* named : {&variable.value(), &theirs}) {
      if (!named->is_object()) continue;
      for (const auto& value : named->items()) {
        const auto was = meaning_of(value.key(), theirs);
        const auto is = meaning_of(value.key(), variable.value());
        if (was && is && *was != *is)
          return fmt::format("the value {} of {} has another meaning", io::json_text(value.key()),
                             variable.key());
      }
    }
  }
  return "";
}

std::string StoredJob::difference_from(const StoredJob& earlier) const {
  if (!flaw_.empty() || !earlier.flaw_.empty()) return flaw_.empty() ? earlier.flaw_ : flaw_;
  if (edition_ != earlier.edition_ && edition_ != 0 && earlier.edition_ != 0)
    return "they are from different releases of litebed, and results were corrected in between";
  std::vector<std::string> changes =
      unresolved_settings(document_).changes_since(unresolved_settings(earlier.document_));
  if (!changes.empty()) return changes.front();
  if (std::string difference = difference_in_named_values(earlier); !difference.empty()) return difference;
  for (const auto& [name, digest] : files_) {
    if (earlier.files_.contains(name) && earlier.files_.at(name) != digest) return name + " has changed";
  }
  for (const auto& [variables, provenance] : points_) {
    if (earlier.points_.contains(variables))
      changes = provenance.changes_since(earlier.points_.at(variables));
    if (!changes.empty()) return changes.front();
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
