#include "agent/daemon/file_replicator.hpp"

#include <fmt/format.h>

#include "io/log/log.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kMostHauls = 8;
constexpr Time kPatience = 2s;

}  // namespace

bool FileReplicator::holds(const std::string& job, const std::string& file) const {
  const leader::JobEntry* entry = node_.ledger().find(job);
  if (entry == nullptr) return false;
  const auto copies = entry->held_copies(file);
  return std::any_of(copies.begin(), copies.end(),
                     [this](const leader::FileCopy* copy) { return copy->host == node_.self().name; });
}

void FileReplicator::bring(const std::vector<Key>& files, Time now) {
  std::erase_if(hauls_, [&](const auto& haul) {
    return std::find(files.begin(), files.end(), haul.first) == files.end() ||
           (now - haul.second.asked_at > kPatience &&
            (haul.second.refused || !node_.view().up.contains(haul.second.source.host)));
  });
  for (auto& [key, haul] : hauls_) {
    if (now - haul.asked_at > kPatience) ask(haul, now);
  }
  for (const Key& key : files) {
    if (hauls_.size() == kMostHauls || now < troubled_until_) break;
    if (!hauls_.contains(key) && !holds(key.first, key.second)) start(key, now);
  }
}

void FileReplicator::start(const Key& key, Time now) {
  const leader::JobEntry* job = node_.ledger().find(key.first);
  if (job == nullptr) return;
  const auto reachable_copies = node_.view().reachable_copies(*job, key.second);
  if (reachable_copies.empty()) return;
  try {
    Transfer haul{*reachable_copies[turn_++ % reachable_copies.size()],
                  std::make_unique<IncomingFile>(store_.path(key.first, key.second)), now};
    ask(hauls_.emplace(key, std::move(haul)).first->second, now);
  } catch (const std::system_error& error) {
    note_trouble(error, now);
  }
}

void FileReplicator::ask(Transfer& haul, Time now) {
  haul.asked_at = now;
  switchboard_.send(haul.source.host, {{{"ask", "read"},
                                        {"job", haul.source.job},
                                        {"file", haul.source.file},
                                        {"offset", haul.arrival->size()}}});
}

void FileReplicator::on_piece(const Envelope& answer, Time now) {
  const Fields& question = answer.fields.at("answers");
  const auto found = hauls_.find({question.at("job"), question.at("file")});
  if (found == hauls_.end() || question.at("offset") != found->second.arrival->size()) return;
  Transfer& haul = found->second;
  try {
    if (answer.fields.value("missing", false)) throw std::runtime_error(answer.fields.at("error"));
    haul.refused = answer.fields.contains("error");
    if (haul.refused) return;  // in a while, the next source is asked
    haul.arrival->append(answer.bytes);
    if (!answer.bytes.empty() && haul.arrival->size() < haul.source.size) return ask(haul, now);
    haul.arrival->commit(haul.source);
    node_.record_own_copy(haul.source, true);
  } catch (const std::system_error& error) {
    note_trouble(error, now);
  } catch (const std::runtime_error& error) {
    io::log_warning(fmt::format("the copy of job {} on {} is of no use: {}", haul.source.job,
                                haul.source.host, error.what()));
    haul.source.held = false;
    ++haul.source.revision;
    node_.write(haul.source);
  }
  hauls_.erase(found);
}

void FileReplicator::note_trouble(const std::system_error& error, Time now) {
  trouble_ = error.what();
  troubled_until_ = now + 30s;
  io::log_warning(trouble_);
}

void FileReplicator::disown(const std::string& job, const std::string& file) {
  if (!holds(job, file)) return;
  io::log_warning(fmt::format("this host's copy of {} of job {} is damaged", file, job));
  node_.record_own_copy(*node_.ledger().find(job)->held_copies(file).front(), false);
}

void FileReplicator::take_stock() {
  std::vector<leader::FileCopy> vanished;
  for (const auto& [id, job] : node_.ledger().jobs()) {
    if (job.record.stage == leader::JobRecord::Stage::removed) store_.remove(id);
    for (const auto& [file, by_host] : job.copies) {
      const auto own = by_host.find(node_.self().name);
      if (own != by_host.end() && own->second.held && !store_.has(own->second))
        vanished.push_back(own->second);
    }
  }
  for (const leader::FileCopy& copy : vanished) node_.record_own_copy(copy, false);
}

}  // namespace litebed::agent
