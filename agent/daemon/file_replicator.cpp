#include "agent/daemon/file_replicator.hpp"

#include <fmt/format.h>

#include "io/log/log.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kMaxTransfers = 32;
constexpr Time kPieceTimeout = 2s;

}  // namespace

bool FileReplicator::holds(const std::string& job, const std::string& file) const {
  const leader::JobEntry* entry = node_.ledger().find(job);
  return entry != nullptr && entry->is_held_by(file, node_.self().name);
}

void FileReplicator::replicate(const std::set<FileId>& urgent, Time now) {
  now_ = now;
  if (node_.synchronized() && now >= next_verification_) verify_copies();
  leader::ReplicaTracker::Duties duties = node_.replica_duties();
  std::vector<FileId>& wanted = duties.to_copy;
  wanted.insert(wanted.begin(), urgent.begin(), urgent.end());
  for (const auto& [job, file] : duties.to_delete) {
    node_.record_own_copy(node_.ledger().jobs().at(job).copies.at(file).begin()->second, false);
    files_.remove(job, file);
  }
  const auto timed_out = [now](const Transfer& transfer) {
    return transfer.requested_at && now - *transfer.requested_at > kPieceTimeout;
  };
  std::erase_if(transfers_, [&](const auto& entry) {
    const Transfer& transfer = entry.second;
    return std::find(wanted.begin(), wanted.end(), entry.first) == wanted.end() ||
           (timed_out(transfer) && (transfer.refused || !node_.view().up.contains(transfer.source.host)));
  });
  for (const FileId& id : wanted) {
    if (transfers_.size() == kMaxTransfers || now < disk_error_until_) break;
    if (!transfers_.contains(id) && !holds(id.first, id.second)) start(id);
  }
  for (auto& [id, transfer] : transfers_) {
    if (!transfer.writing && (!transfer.requested_at || timed_out(transfer))) request_piece(id, transfer);
  }
}

void FileReplicator::request_piece(const FileId& id, Transfer& transfer) {
  transfer.requested_at = now_;
  send_(transfer.source.host, {{id.first, id.second, transfer.received}});
}

void FileReplicator::start(const FileId& id) {
  const leader::JobEntry* job = node_.ledger().find(id.first);
  if (job == nullptr) return;
  const auto sources = node_.view().reachable_copies(*job, id.second);
  if (sources.empty()) return;
  const std::size_t serial = next_serial_++;
  transfers_.emplace(
      id, Transfer{serial, *sources[serial % sources.size()], files_.receive(id.first, id.second, false)});
}

FileReplicator::Transfer* FileReplicator::find(const FileId& id, std::size_t serial) {
  const auto found = transfers_.find(id);
  return found != transfers_.end() && found->second.serial == serial ? &found->second : nullptr;
}

void FileReplicator::on_reply(PieceReply reply) {
  const FileId id{reply.position.job, reply.position.file};
  const auto found = transfers_.find(id);
  if (found == transfers_.end() || found->second.writing || reply.position.offset != found->second.received)
    return;
  Transfer& transfer = found->second;
  const auto* failure = std::get_if<Failure>(&reply.body);
  if (failure != nullptr && failure->cause == Failure::Cause::missing_file)
    return fail(id, std::make_exception_ptr(std::runtime_error(failure->message)));
  transfer.refused = failure != nullptr;
  if (transfer.refused) return;

  std::string& piece = std::get<FilePiece>(reply.body).bytes;
  transfer.received += piece.size();
  transfer.requested_at.reset();
  transfer.writing = true;
  const bool last = piece.empty() || transfer.received >= transfer.source.size;
  transfer.file->write(reply.position.offset, std::move(piece),
                       [this, id, serial = transfer.serial, last](const std::exception_ptr& error) {
                         Transfer* current = find(id, serial);
                         if (current == nullptr) return;
                         if (error) return fail(id, error);
                         if (last) return commit(id, *current);
                         current->writing = false;
                         request_piece(id, *current);
                       });
}

void FileReplicator::commit(const FileId& id, const Transfer& transfer) {
  transfer.file->commit(transfer.source, [this, id, serial = transfer.serial,
                                          copy = transfer.source](const std::exception_ptr& error) {
    if (!error) node_.record_own_copy(copy, true);
    if (find(id, serial) == nullptr) return;
    if (error) return fail(id, error);
    transfers_.erase(id);
  });
}

void FileReplicator::fail(const FileId& id, const std::exception_ptr& error) {
  leader::FileCopy source = transfers_.extract(id).mapped().source;
  try {
    std::rethrow_exception(error);
  } catch (const std::system_error& failure) {
    disk_error_ = failure.what();
    disk_error_until_ = now_ + 30s;
    io::log_warning(disk_error_);
  } catch (const std::runtime_error& failure) {
    io::log_warning(
        fmt::format("the copy of job {} on {} is of no use: {}", source.job, source.host, failure.what()));
    source.held = false;
    ++source.revision;
    node_.write(source);
  }
}

void FileReplicator::report_damaged(const std::string& job, const std::string& file) {
  if (!holds(job, file)) return;
  io::log_warning(fmt::format("this host's copy of {} of job {} is damaged", file, job));
  node_.record_own_copy(*node_.ledger().find(job)->held_copies(file).front(), false);
}

void FileReplicator::verify_copies() {
  std::vector<leader::FileCopy> copies;
  for (const auto& [id, job] : node_.ledger().jobs()) {
    for (const auto& [file, by_host] : job.copies) {
      const auto own = by_host.find(node_.self().name);
      if (own != by_host.end() && (own->second.held || !file.ends_with(leader::kCheckpointSuffix)))
        copies.push_back(own->second);
    }
  }
  next_verification_ = kNever;
  files_.verify(copies, [this, copies](const std::vector<bool>& intact) {
    // The more files, the less often, so that this stays a small share of the disk's time.
    next_verification_ = now_ + 3s + 1ms * static_cast<Time::rep>(copies.size());
    for (std::size_t index = 0; index < intact.size(); ++index) {
      const leader::FileCopy& copy = copies[index];
      const auto& current = node_.ledger().jobs().at(copy.job).copies;
      if (intact[index] == copy.held || !current.contains(copy.file) ||
          current.at(copy.file).at(copy.host).write_id != copy.write_id)
        continue;
      if (copy.held)
        io::log_warning(
            fmt::format("this host's copy of {} of job {} is missing or damaged", copy.file, copy.job));
      node_.record_own_copy(copy, intact[index]);
    }
  });
}

}  // namespace litebed::agent
