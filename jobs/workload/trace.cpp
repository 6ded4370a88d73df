#include "jobs/workload/trace.hpp"

#include <charconv>
#include <cmath>

#include <fmt/core.h>
#include <tsl/robin_map.h>

#include "jobs/text/quantities.hpp"
#include "jobs/text/table_reader.hpp"
#include "jobs/text/words.hpp"

namespace litebed::jobs {
namespace {

using srouter::Request;

/// Numbers names in order of first appearance.
class Names {
 public:
  std::uint32_t number_of(std::string_view name) {
    const auto found = numbers_.find(name);
    if (found != numbers_.end()) return found->second;
    return numbers_.emplace(name, static_cast<std::uint32_t>(numbers_.size())).first->second;
  }

  [[nodiscard]] std::vector<std::string> list() const {
    std::vector<std::string> names(numbers_.size());
    for (const auto& [name, number] : numbers_) names[number] = name;
    return names;
  }

 private:
  tsl::robin_map<std::string, std::uint32_t, std::hash<std::string_view>, std::equal_to<>> numbers_;
};

/// Reads the time column. Times since 1970 have more digits than a double, so this uses a long one.
class Timer {
 public:
  Time read(std::string_view text, const LineReader& lines) {
    const auto seconds = parse(text);
    if (!seconds) lines.fail("expected a time as a number of seconds, but got " + in_quotes(text));
    if (!first_) first_ = seconds;
    const long double since_first = *seconds - *first_;
    if (std::abs(since_first) > to_seconds(kLongestTime)) {
      lines.fail(in_quotes(text) + " is decades from the first request; times have to be in seconds");
    }
    const Time time(std::llrint(since_first * 1e9L));
    if (time < latest_ && backward_rows_++ == 0) first_backward_line_ = lines.line_number();
    return latest_ = std::max(latest_, time);
  }

  [[nodiscard]] Time latest() const { return latest_; }

  void tell(const std::string& file, const Notify& notify) const {
    if (backward_rows_ == 0) return;
    notify(fmt::format(
        "{}: time runs backwards in {} rows, first in line {}; each gets the latest time before it", file,
        backward_rows_, first_backward_line_));
  }

 private:
  static std::optional<long double> parse(std::string_view text) {
    std::uint64_t whole = 0;
    const char* next = std::from_chars(text.begin(), text.end(), whole).ptr;
    const std::string_view rest(next, text.end());
    const bool plain = next != text.begin() && next - text.begin() < 19 &&
                       (rest.empty() || rest.front() == '.') &&
                       rest.find_first_not_of("0123456789", 1) == std::string_view::npos;
    if (!plain) return parse_number(text);
    return static_cast<long double>(whole) + (rest.size() > 1 ? parse_number(rest).value_or(0) : 0);
  }

  std::optional<long double> first_;
  Time latest_{};
  std::uint64_t backward_rows_ = 0;
  std::size_t first_backward_line_ = 0;
};

Bytes read_size(std::string_view text, const LineReader& lines) {
  // "1.000" is a thousand in half the world, so only "1.0" and the like pass for a whole number.
  const std::size_t point = text.find('.');
  const bool grouped = point != std::string_view::npos && text.size() == point + 4;
  const auto number = parse_number(text);
  if (number && !grouped && *number >= 0 && *number < 1e18 && *number == std::floor(*number)) {
    return {static_cast<std::uint64_t>(*number)};
  }
  if (const auto size = parse_size(text)) return *size;
  lines.fail("expected a size as a whole number of bytes, but got " + in_quotes(text));
}

class Replay final : public srouter::RequestStream {
 public:
  Replay(std::shared_ptr<const File> rows, std::vector<RouterId> routers, bool has_clients, double rate,
         std::uint64_t total)
      : rows_(std::move(rows)),
        routers_(std::move(routers)),
        has_clients_(has_clients),
        rate_(rate),
        total_(total) {}

  std::size_t read(std::span<Request> batch) override {
    batch = batch.first(std::min<std::uint64_t>(batch.size(), total_ - next_));
    if (rows_->read_at(next_ * sizeof(Request),
                       {reinterpret_cast<char*>(batch.data()), batch.size_bytes()}) != batch.size_bytes()) {
      throw std::runtime_error("the temporary copy of the trace was cut short");
    }
    for (Request& request : batch) {
      request.client = routers_[(has_clients_ ? request.client : next_) % routers_.size()];
      if (rate_ > 0) request.time = from_seconds(static_cast<double>(next_) / rate_);
      ++next_;
    }
    return batch.size();
  }

  void transfer(State& state) override { state(next_); }

 private:
  std::shared_ptr<const File> rows_;
  std::vector<RouterId> routers_;
  bool has_clients_;
  double rate_;
  std::uint64_t total_;
  std::uint64_t next_ = 0;
};

}  // namespace

Trace::Trace(LineReader& lines, const std::map<std::string, std::string>& columns, Bytes fallback_size,
             const Notify& notify)
    // The folder goes at once, and the open file lives on without a name.
    : rows_(std::make_shared<File>(TemporaryFolder().path() / "trace", File::Mode::replace)) {
  TableReader table(lines, columns.contains("object") ? columns.at("object") : "object");
  std::vector<std::string> unread = table.header();
  const auto column_for = [&](const std::string& role) {
    const auto column = columns.contains(role) ? table.column(columns.at(role)) : table.find_column(role);
    if (column) unread[*column].clear();
    return column;
  };
  const std::size_t object_column = *column_for("object");
  const auto time_column = column_for("time");
  const auto client_column = column_for("client");
  const auto size_column = column_for("size");
  has_times_ = time_column.has_value();
  has_all_sizes_ = size_column.has_value();
  for (const std::string& name : unread) {
    if (name.empty() || (time_column && client_column && size_column)) continue;
    notify(fmt::format(R"({}: the column {} is not read; "columns" can make it the time, client or size)",
                       lines.name(), in_quotes(name)));
  }

  srouter::ObjectFacts facts;
  Names objects;
  Names clients;
  Timer timer;
  std::uint64_t resized_rows = 0;
  std::vector<Request> block;
  const auto flush = [&] {
    rows_->write({reinterpret_cast<const char*>(block.data()), block.size() * sizeof(Request)});
    block.clear();
  };
  for (; table.next_row(); ++requests_) {
    if (table.cell(object_column).empty()) lines.fail("the object is missing");
    if (client_column && table.cell(*client_column).empty()) lines.fail("the client is missing");
    const ObjectId object = objects.number_of(table.cell(object_column));
    const bool sized = size_column && !table.cell(*size_column).empty();
    const Bytes size = sized ? read_size(table.decimal(*size_column), lines) : fallback_size;
    has_all_sizes_ = has_all_sizes_ && sized;
    if (object == facts.sizes.size()) {
      facts.sizes.push_back(size);
      facts.popularity.push_back(0);
    }
    if (sized && size != facts.sizes[object]) ++resized_rows;
    ++facts.popularity[object];
    block.push_back({time_column ? timer.read(table.decimal(*time_column), lines) : Time{},
                     client_column ? clients.number_of(table.cell(*client_column)) : 0, object});
    if (block.size() == 4096) flush();
  }
  flush();
  if (requests_ == 0) throw InputError(lines.name() + " has no requests");

  timer.tell(lines.name(), notify);
  if (resized_rows > 0) {
    notify(fmt::format("{}: {} rows give an object another size than its first row; the first size is used",
                       lines.name(), resized_rows));
  }
  span_ = timer.latest();
  clients_ = clients.list();
  facts.names = objects.list();
  for (double& share : facts.popularity) share /= static_cast<double>(requests_);
  facts_ = std::make_shared<srouter::ObjectFacts>(std::move(facts));
}

std::unique_ptr<srouter::RequestStream> Trace::replay(std::vector<RouterId> routers, double rate,
                                                      std::uint64_t total) const {
  return std::make_unique<Replay>(rows_, std::move(routers), !clients_.empty(), has_times_ ? 0 : rate, total);
}

}  // namespace litebed::jobs
