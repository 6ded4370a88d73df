#include "jobs/workload/trace.hpp"

#include <charconv>
#include <cmath>

#include <fmt/core.h>
#include <tsl/robin_map.h>
#include <xxhash.h>

#include "jobs/text/line_reader.hpp"
#include "jobs/text/quantities.hpp"
#include "jobs/text/words.hpp"

namespace litebed::jobs {
namespace {

using srouter::Request;

constexpr Bytes kUnknownSize{UINT64_MAX};

/// Numbers names in order of first appearance. What is known of one lies beside it, so a row costs one cache
/// miss.
class Names {
 public:
  struct Entry {
    std::uint32_t number;
    std::uint64_t requests = 0;
    Bytes size = kUnknownSize;
  };

  Entry& operator[](std::string_view name) {
    if (const auto found = entries_.find(name); found != entries_.end()) return found.value();
    if (entries_.size() == INT32_MAX)
      throw UnreadableFile(fmt::format("a trace has more than {} objects or clients", INT32_MAX));
    return entries_.emplace(name, Entry{static_cast<std::uint32_t>(entries_.size())}).first.value();
  }

  /// What `take` makes of each name and its entry, by number.
  template <class Take>
  [[nodiscard]] auto list(Take take) const {
    std::vector<decltype(take(std::string(), Entry{}))> values(entries_.size());
    for (const auto& [name, entry] : entries_) values[entry.number] = take(name, entry);
    return values;
  }

 private:
  struct Hash {
    std::size_t operator()(std::string_view name) const { return XXH3_64bits(name.data(), name.size()); }
  };

  tsl::robin_map<std::string, Entry, Hash, std::equal_to<>, std::allocator<std::pair<std::string, Entry>>,
                 true>
      entries_;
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
  std::unique_ptr<TraceRows> opened;
  std::tie(opened, format_) = open_trace(file);
  CleanRows rows(file, std::move(opened));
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
    Names::Entry& object = objects[row.object];
    if (object.requests++ == 0 && row.object.find("E+") != std::string_view::npos && parse_number(row.object))
      rounded.add([&] { return rows.place(); });
    if (row.size && object.size == kUnknownSize) object.size = *row.size;
    if (row.size && row.size != object.size) resized.add([&] { return rows.place(); });
    has_times_ = row.seconds.has_value();
    block.push_back({rows.now(), row.client.empty() ? 0 : clients[row.client].number, object.number});
    if (block.size() == 4096) flush();
  }
  flush();
  rows.tell();
  if (requests_ == 0) throw InputError(file.name + " has no requests");
  rounded.tell(file, "an id looks like a number that a spreadsheet has rounded",
               "ids that were different may now be one");
  resized.tell(file, "an object changes its size", "it keeps the first");
  span_ = rows.now();
  const auto name_of = [](const std::string& name, const Names::Entry& /*entry*/) { return name; };
  const auto share_of = [this](const std::string& /*name*/, const Names::Entry& entry) {
    return static_cast<double>(entry.requests) / static_cast<double>(requests_);
  };
  const auto size_or_default = [&](const std::string& /*name*/, const Names::Entry& entry) {
    objects_without_size_ += entry.size == kUnknownSize ? 1U : 0U;
    return entry.size == kUnknownSize ? size_of(entry.number) : entry.size;
  };
  clients_ = clients.list(name_of);
  facts_ = std::make_shared<srouter::ObjectFacts>(
      srouter::ObjectFacts{objects.list(share_of), objects.list(name_of), objects.list(size_or_default)});
}

std::unique_ptr<srouter::RequestStream> Trace::replay(std::vector<RouterId> routers, double rate,
                                                      std::uint64_t total) const {
  return std::make_unique<Replay>(rows_, std::move(routers), !clients_.empty(), has_times_ ? 0 : rate, total);
}

}  // namespace litebed::jobs
