#include "jobs/workload/checked_rows.hpp"

#include <cmath>
#include <numeric>

#include "jobs/settings/quantities.hpp"

namespace litebed::jobs {

bool CheckedRows::next(TraceRow& row) {
  for (;;) {
    try {
      ended_ = ended_ || !rows_->next(row);
      if (ended_) return false;
      if (row.seconds && row.seconds != in_order_) advance_to(*row.seconds);
      return true;
    } catch (const UnreadableFile&) {
      throw;
    } catch (const InputError& error) {
      if (!file_.options.skip_bad_rows)
        throw InputError(error.what() + std::string(R"( ("bad_rows": "skip" leaves such rows out))"));
      bad_.add([&] { return error.what(); });
    }
  }
}

void CheckedRows::advance_to(long double seconds) {
  const long double since_first = seconds - first_.value_or(seconds);
  if (std::abs(since_first) > to_seconds(kLongestTime)) {
    throw InputError(fmt::format(
        R"({}, {}: this is decades from the first request; "time_unit" says what the numbers count)",
        file_.name, place().text()));
  }
  if (!first_) first_ = seconds;
  const Time time(std::llrint(since_first * 1e9L));
  if (time < now_) backward_.add([this] { return place().text(); });
  in_order_ = time < now_ ? std::nullopt : std::optional(seconds);
  if (time <= now_) return;
  if (divisor_ != 1) divisor_ = std::gcd((time - now_).count(), divisor_);
  now_ = time;
}

Time CheckedRows::resolution() const {
  Time step = rows_->time_unit();
  // A first time of 0.5 shows tenths, even if all others are whole seconds after it.
  const Time::rep fraction =
      step > std::chrono::seconds(1) ? 0 : std::llrint(std::fmod(first_.value_or(0), 1.0L) * 1e9L);
  while (step > Time(1) && std::gcd(divisor_, fraction) % step.count() != 0)
    step = std::max(step / 10, Time(1));
  return step;
}

std::vector<std::string> CheckedRows::finish() {
  bad_.report(file_, "something is wrong", "they are left out");
  backward_.report(file_, "time runs backwards", "each gets the latest time before it");
  return rows_->finish();
}

}  // namespace litebed::jobs
