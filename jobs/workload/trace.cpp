#include "jobs/workload/trace.hpp"

#include <charconv>
#include <cmath>

#include <fmt/core.h>
#include <tsl/robin_map.h>

#include "jobs/text/line_reader.hpp"
#include "jobs/text/quantities.hpp"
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
    if (numbers_.size() == INT32_MAX)
      throw UnreadableFile(fmt::format("a trace has more than {} objects or clients", INT32_MAX));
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

/// Rows that a rule has been applied to, for a notice.
class Oddities {
 public:
  void add(const std::function<std::string()>& describe) {
    if (count_++ == 0) first_ = describe();
  }
  void tell(const TraceFile& file, const char* what, const char* rule) const {
    if (count_ > 0)
      file.notify(
          fmt::format("{}: {} in {} rows; {} (the first: {})", file.name, what, count_, rule, first_));
  }

 private:
  std::uint64_t count_ = 0;
  std::string first_;
};

/// Gives the good rows, with times that count from the first request and never fall.
class CleanRows {
 public:
  CleanRows(const TraceFile& file, std::unique_ptr<TraceRows> rows) : file_(file), rows_(std::move(rows)) {}

  bool next(TraceRow& row) {
    for (;;) {
      try {
        if (!rows_->next(row)) return false;
        if (row.seconds) advance_to(*row.seconds);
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

  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] std::string place() const { return rows_->place(); }

  void tell() const {
    bad_.tell(file_, "something is wrong", "they are left out");
    backward_.tell(file_, "time runs backwards", "each gets the latest time before it");
  }

 private:
  void advance_to(long double seconds) {
    const long double since_first = seconds - first_.value_or(seconds);
    if (std::abs(since_first) > to_seconds(kLongestTime)) {
      throw InputError(fmt::format(
          R"({}, {}: this is decades from the first request; "time_unit" says what the numbers count)",
          file_.name, place()));
    }
    if (!first_) first_ = seconds;
    const Time time(std::llrint(since_first * 1e9L));
    if (time < now_) backward_.add([this] { return place(); });
    now_ = std::max(now_, time);
  }

  const TraceFile& file_;
  std::unique_ptr<TraceRows> rows_;
  std::optional<long double> first_;
  Time now_{};
  Oddities bad_;
  Oddities backward_;
};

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

Trace::Trace(const TraceFile& file, const std::function<Bytes(ObjectId)>& size_of)
    // The folder goes at once, and the open file lives on without a name.
    : rows_(std::make_shared<File>(TemporaryFolder().path() / "trace", File::Mode::replace)) {
  constexpr Bytes kUnknown{UINT64_MAX};
  std::unique_ptr<TraceRows> opened;
  std::tie(opened, format_) = open_trace(file);
  CleanRows rows(file, std::move(opened));
  srouter::ObjectFacts facts;
  Names objects;
  Names clients;
  Oddities resized;
  Oddities rounded;
  std::vector<Request> block;
  const auto flush = [&] {
    rows_->write({reinterpret_cast<const char*>(block.data()), block.size() * sizeof(Request)});
    block.clear();
  };
  for (TraceRow row; rows.next(row); ++requests_) {
    const ObjectId object = objects.number_of(row.object);
    if (object == facts.sizes.size()) {
      if (row.object.find("E+") != std::string_view::npos && parse_number(row.object))
        rounded.add([&] { return rows.place(); });
      facts.sizes.push_back(kUnknown);
      facts.popularity.push_back(0);
    }
    if (row.size && facts.sizes[object] == kUnknown) facts.sizes[object] = *row.size;
    if (row.size && row.size != facts.sizes[object]) resized.add([&] { return rows.place(); });
    ++facts.popularity[object];
    has_times_ = row.seconds.has_value();
    block.push_back({rows.now(), row.client.empty() ? 0 : clients.number_of(row.client), object});
    if (block.size() == 4096) flush();
  }
  flush();
  rows.tell();
  if (requests_ == 0) throw InputError(file.name + " has no requests");
  rounded.tell(file, "an id looks like a number that a spreadsheet has rounded",
               "ids that were different may now be one");
  resized.tell(file, "an object changes its size", "it keeps the first");
  for (ObjectId object = 0; object < facts.sizes.size(); ++object) {
    if (facts.sizes[object] != kUnknown) continue;
    facts.sizes[object] = size_of(object);
    ++objects_without_size_;
  }
  span_ = rows.now();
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
