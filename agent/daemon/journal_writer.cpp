#include "agent/daemon/journal_writer.hpp"

namespace litebed::agent {

JournalWriter::~JournalWriter() {
  pool_.run("journal", [&journal = journal_, records = std::move(queued_)] { journal.append(records); });
}

void JournalWriter::write(std::vector<leader::Record> records) {
  std::move(records.begin(), records.end(), std::back_inserter(queued_));
  if (writing_) return;
  const auto run_callbacks = [callbacks = std::exchange(callbacks_, {})] {
    for (const auto& callback : callbacks) callback();
  };
  if (!std::exchange(retry_, false) && queued_.empty()) return run_callbacks();
  writing_ = true;
  pool_.run(
      "journal", [&journal = journal_, batch = std::exchange(queued_, {})] { journal.append(batch); },
      [this, run_callbacks](const std::exception_ptr& error) {
        if (error) std::rethrow_exception(error);
        writing_ = false;
        error_ = journal_.error();
        run_callbacks();
      });
}

}  // namespace litebed::agent
