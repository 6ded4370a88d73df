#include "agent/state/journal.hpp"

#include <fstream>

#include <fmt/format.h>
#include <unistd.h>

#include "agent/protocol/codec.hpp"
#include "io/input_error.hpp"
#include "io/log/log.hpp"

namespace litebed::agent {
namespace {

constexpr std::string_view kJournalHeading = R"({"format":1})";

std::string lines_of(const std::vector<leader::Record>& records) {
  std::string lines;
  for (const leader::Record& record : records) lines += encode(record) + "\n";
  return lines;
}

}  // namespace

leader::Ledger Journal::load() {
  leader::Ledger ledger;
  std::ifstream lines(path_);
  std::string line;
  const bool existed = std::filesystem::exists(path_);
  const bool is_whole = std::getline(lines, line) && line == kJournalHeading;
  if (!is_whole && line.starts_with(R"({"format":)") && line.ends_with('}')) {
    throw InputError(fmt::format("{} does not start with {}, so this litebed cannot read it", path_.string(),
                                 kJournalHeading));
  }
  bool is_damaged = existed && !is_whole;
  if (is_damaged) lines.seekg(0);
  for (std::size_t number = is_whole ? 2 : 1; std::getline(lines, line); ++number) {
    try {
      if (!line.empty()) ledger.merge(decode<leader::Record>(line));
    } catch (const std::exception& error) {
      io::log_warning(fmt::format("skipped line {} of {}: {}", number, path_.string(), error.what()));
      is_damaged = is_damaged || !lines.eof();  // any crash can cut the last line off
    }
  }
  if (lines.bad()) io::throw_errno("cannot read " + path_.string());
  if (is_damaged) {
    const Path kept = path_.string() + ".damaged";
    std::string fate = "kept as " + kept.string();
    try {
      io::copy_file(path_, kept);
    } catch (const std::system_error& error) {
      fate = fmt::format("could not be kept ({})", error.what());
    }
    io::log_warning(fmt::format("{} is damaged, and {}; the other agents are asked for what it lacks",
                                path_.string(), fate));
  }
  try {
    io::write_file_durably(
        path_, fmt::format("{}\n{}", kJournalHeading, lines_of(ledger.records_differing_from({}))));
  } catch (const std::system_error&) {
    if (!existed) throw;
    unwritten_ = "\n";  // the old file stays in use, and its last line may be cut off
  }
  file_.emplace(path_, io::File::Mode::append);
  return ledger;
}

void Journal::append(const std::vector<leader::Record>& records) {
  unwritten_ += lines_of(records);
  if (unwritten_.empty()) return;
  const off_t intact_size = ::lseek(file_->descriptor(), 0, SEEK_END);
  try {
    file_->write(unwritten_);
    file_->sync();
    unwritten_.clear();
    error_.clear();
  } catch (const std::system_error& failure) {
    if (::ftruncate(file_->descriptor(), intact_size) != 0) unwritten_.insert(0, "\n");
    error_ = failure.what();
    io::log_warning(error_);
  }
}

}  // namespace litebed::agent
