#include "agent/daemon/journal_writer.hpp"

#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {

JournalWriter::~JournalWriter() {
  pool_.run("journal", [&journal = journal_, records = std::move(queued_)] { journal.append(records); });
}

void JournalWriter::write(std::vector<leader::Record> records) {
  std::move(records.begin(), records.end(), std::back_inserter(queued_));
  if (writing_since_) return;
  const auto run_callbacks = [callbacks = std::exchange(callbacks_, {})] {
    for (const auto& callback : callbacks) callback();
  };
  if (!std::exchange(retry_, false) && queued_.empty()) return run_callbacks();
  writing_since_ = srouter::local_time();
  pool_.run(
      "journal", [&journal = journal_, batch = std::exchange(queued_, {})] { journal.append(batch); },
      [this, run_callbacks](const std::exception_ptr& error) {
        if (error) std::rethrow_exception(error);
        writing_since_.reset();
        error_ = journal_.error();
        run_callbacks();
      });
}

}  // namespace litebed::agent
