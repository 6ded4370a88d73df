#include "io/text/dates.hpp"

#include <chrono>

#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

/// Consumes the text of a date from left to right. A mismatch does not throw: it is remembered, and makes
/// parsed_completely() false.
class DateCursor {
 public:
  explicit DateCursor(std::string_view text) : text_(text) {}

  /// Skips the next character if it is one of `signs`, and returns whether it did.
  bool skip(std::string_view signs) {
    if (text_.empty() || signs.find(text_.front()) == std::string_view::npos) return false;
    text_.remove_prefix(1);
    return true;
  }
  void expect(std::string_view signs) { valid_ = skip(signs) && valid_; }

  /// Expects exactly `digits` digits, with a value of at most `most`.
  int number(std::size_t digits, int most) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits, text_.remove_prefix(1))
      value = 10 * value + (text_.front() - '0');
    valid_ = valid_ && digits == 0 && value <= most;
    return value;
  }

  long double fraction() {
    long double value = 0;
    for (long double place = 0.1L; at_digit(); place /= 10) value += place * number(1, 9);
    return value;
  }

  /// 1 for "Jan" to 12 for "Dec", and 0 for anything else.
  int month_name() {
    const std::size_t found = std::string_view("/jan/feb/mar/apr/may/jun/jul/aug/sep/oct/nov/dec")
                                  .find("/" + lowercase(text_.substr(0, 3)));
    text_.remove_prefix(std::min<std::size_t>(3, text_.size()));
    return found == std::string_view::npos ? 0 : static_cast<int>(found / 4 + 1);
  }

  [[nodiscard]] bool at_digit() const {
    return !text_.empty() && text_.front() >= '0' && text_.front() <= '9';
  }
  [[nodiscard]] bool parsed_completely() const { return valid_ && text_.empty(); }

 private:
  std::string_view text_;
  bool valid_ = true;
};

/// Reads "2024-03-01", or "01/Aug/1995" if `is_log_date`.
std::chrono::year_month_day read_day(DateCursor& cursor, bool is_log_date) {
  const int first = cursor.number(is_log_date ? 2 : 4, 9999);
  cursor.expect(is_log_date ? "/" : "-");
  const int month = is_log_date ? cursor.month_name() : cursor.number(2, 12);
  cursor.expect(is_log_date ? "/" : "-");
  const int last = cursor.number(is_log_date ? 4 : 2, is_log_date ? 9999 : 31);
  return std::chrono::year(is_log_date ? last : first) / month / (is_log_date ? first : last);
}

}  // namespace

std::optional<long double> parse_date(std::string_view text) {
  DateCursor cursor(text);
  const auto day = read_day(cursor, text.size() > 2 && text[2] == '/');
  long double seconds = 0;
  if (cursor.skip("Tt :")) {
    seconds += 3600 * cursor.number(2, 23);
    cursor.expect(":");
    seconds += 60 * cursor.number(2, 59);
    if (cursor.skip(":")) seconds += cursor.number(2, 60);
    if (cursor.skip(".,")) seconds += cursor.fraction();
    cursor.skip(" ");
    if (const int sign = cursor.skip("+") ? 1 : cursor.skip("-") ? -1 : 0) {
      seconds -= sign * 3600 * cursor.number(2, 23);
      if (cursor.skip(":") || cursor.at_digit()) seconds -= sign * 60 * cursor.number(2, 59);
    } else {
      cursor.skip("Zz");
    }
  }
  if (!cursor.parsed_completely() || !day.ok()) return std::nullopt;
  return seconds +
         86'400.0L * static_cast<long double>(std::chrono::sys_days(day).time_since_epoch().count());
}

}  // namespace litebed::io
