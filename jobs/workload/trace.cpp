#include "jobs/workload/trace.hpp"

#include <cmath>

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/workload/numbering.hpp"

namespace litebed::jobs {
namespace {

using srouter::Request;

constexpr Bytes kUnknownSize{UINT64_MAX};

/// Counts the rows that have one kind of problem, and remembers the first, so that one notice covers them
/// all.
class RowIssueCounter {
 public:
  void add(const std::function<std::string()>& describe) {
    if (count_++ == 0) first_ = describe();
  }
  void report(const TraceFile& file, const char* what, const char* rule) const {
    if (count_ > 0)
      file.notify(
          fmt::format("{}: {} in {} rows; {} (the first: {})", file.name, what, count_, rule, first_));
  }

 private:
  std::uint64_t count_ = 0;
  std::string first_;
};

/// Applies the rules that all trace formats share. A bad row is an error, or is skipped if the job says so.
/// Times count from the first request and never decrease: a row that is out of order gets the time of the one
/// before.
class CheckedRows {
 public:
  CheckedRows(const TraceFile& file, std::unique_ptr<TraceRows> rows) : file_(file), rows_(std::move(rows)) {}

  bool next(TraceRow& row) {
    for (;;) {
      try {
        ended_ = ended_ || !rows_->next(row);
        if (ended_) return false;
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
  [[nodiscard]] RowPlace place() const { return rows_->place(); }

  void report() const {
    bad_.report(file_, "something is wrong", "they are left out");
    backward_.report(file_, "time runs backwards", "each gets the latest time before it");
  }

 private:
  void advance_to(long double seconds) {
    const long double since_first = seconds - first_.value_or(seconds);
    if (std::abs(since_first) > to_seconds(kLongestTime)) {
      throw InputError(fmt::format(
          R"({}, {}: this is decades from the first request; "time_unit" says what the numbers count)",
          file_.name, place().text()));
    }
    if (!first_) first_ = seconds;
    const Time time(std::llrint(since_first * 1e9L));
    if (time < now_) backward_.add([this] { return place().text(); });
    now_ = std::max(now_, time);
  }

  const TraceFile& file_;
  std::unique_ptr<TraceRows> rows_;
  std::optional<long double> first_;
  Time now_{};
  bool ended_ = false;
  RowIssueCounter bad_;
  RowIssueCounter backward_;
};

/// A copy of up to kRows rows, so that Numbering can look their names up together.
struct RowBatch {
  static constexpr std::size_t kRows = 128;

  /// Returns false if there are no more rows.
  bool read(CheckedRows& rows) {
    TraceRow row;
    for (count = 0; count < kRows && rows.next(row); ++count) {
      times[count] = rows.now();
      clients[count] = row.client;
      objects[count] = row.object;
      sizes[count] = row.size.value_or(kUnknownSize);
      places[count] = rows.place();
      has_times = row.seconds.has_value();
    }
    return count > 0;
  }

  std::size_t count = 0;
  bool has_times = false;
  std::array<Time, kRows> times{};
  std::array<std::string, kRows> clients;
  std::array<std::string, kRows> objects;
  std::array<Bytes, kRows> sizes;
  std::array<RowPlace, kRows> places{};
};

/// Turns rows into Requests by numbering their clients and objects. It also counts each object's requests,
/// and keeps the first size that a row gives for it.
class TraceIndexer {
 public:
  void add(const RowBatch& batch, std::vector<Request>& requests) {
    std::array<std::uint32_t, RowBatch::kRows> clients{};
    std::array<ObjectId, RowBatch::kRows> objects{};
    if (!batch.clients[0].empty()) clients_.number(std::span(batch.clients).first(batch.count), clients);
    objects_.number(std::span(batch.objects).first(batch.count), objects);
    totals_.resize(objects_.size());
    for (std::size_t row = 0; row < batch.count; ++row) __builtin_prefetch(&totals_[objects[row]]);
    for (std::size_t row = 0; row < batch.count; ++row) {
      ObjectTotals& object = totals_[objects[row]];
      const auto place = [&] { return batch.places[row].text(); };
      const std::string& name = batch.objects[row];
      if (object.requests++ == 0 && name.find("E+") != std::string::npos && io::parse_number(name))
        rounded_.add(place);
      if (object.size == kUnknownSize) object.size = batch.sizes[row];
      if (batch.sizes[row] != kUnknownSize && batch.sizes[row] != object.size) resized_.add(place);
      requests.push_back({batch.times[row], clients[row], objects[row]});
    }
  }

  void report(const TraceFile& file) const {
    rounded_.report(file, "an id looks like a number that a spreadsheet has rounded",
                    "ids that were different may now be one");
    resized_.report(file, "an object changes its size", "it keeps the first");
  }

  std::vector<std::string> take_clients() { return std::move(clients_).names(); }

  /// An object for which no row gave a size has kUnknownSize.
  srouter::ObjectFacts take_facts(std::uint64_t requests) {
    srouter::ObjectFacts facts{{}, std::move(objects_).names(), {}};
    facts.popularity.reserve(totals_.size());
    facts.sizes.reserve(totals_.size());
    for (const ObjectTotals& object : totals_) {
      facts.popularity.push_back(static_cast<double>(object.requests) / static_cast<double>(requests));
      facts.sizes.push_back(object.size);
    }
    return facts;
  }

 private:
  struct ObjectTotals {
    std::uint64_t requests = 0;
    Bytes size = kUnknownSize;
  };

  Numbering clients_;
  Numbering objects_;
  std::vector<ObjectTotals> totals_;
  RowIssueCounter rounded_;
  RowIssueCounter resized_;
};

/// Reads a Trace's requests back from its temporary file, and maps their clients to routers. Each replay has
/// its own position, so many can share the file. A `rate` above 0 replaces the times with evenly spaced ones.
class TraceReplay final : public srouter::RequestStream {
 public:
  TraceReplay(std::shared_ptr<const io::File> rows, std::vector<RouterId> routers, bool has_clients,
              double rate, std::uint64_t total)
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
  std::shared_ptr<const io::File> rows_;
  std::vector<RouterId> routers_;
  bool has_clients_;
  double rate_;
  std::uint64_t total_;
  std::uint64_t next_ = 0;
};

}  // namespace

Trace::Trace(const TraceFile& file, const std::function<Bytes(ObjectId)>& size_of)
    // The folder is removed at once. The open file stays usable, and vanishes when it is closed.
    : rows_(std::make_shared<io::File>(io::TemporaryFolder().path() / "trace", io::File::Mode::replace)) {
  std::unique_ptr<TraceRows> opened;
  std::tie(opened, format_) = open_trace(file);
  CheckedRows rows(file, std::move(opened));
  TraceIndexer indexer;
  std::vector<Request> block;
  const auto flush = [&] {
    rows_->write({reinterpret_cast<const char*>(block.data()), block.size() * sizeof(Request)});
    block.clear();
  };
  for (RowBatch batch; batch.read(rows); requests_ += batch.count) {
    indexer.add(batch, block);
    has_times_ = batch.has_times;
    if (block.size() >= 4096) flush();
  }
  flush();
  rows_->confirm();
  rows.report();
  if (requests_ == 0) throw InputError(file.name + " has no requests");
  indexer.report(file);
  span_ = rows.now();
  clients_ = indexer.take_clients();
  srouter::ObjectFacts facts = indexer.take_facts(requests_);
  for (ObjectId object = 0; object < facts.sizes.size(); ++object) {
    if (facts.sizes[object] != kUnknownSize) continue;
    facts.sizes[object] = size_of(object);
    ++objects_without_size_;
  }
  facts_ = std::make_shared<srouter::ObjectFacts>(std::move(facts));
}

std::unique_ptr<srouter::RequestStream> Trace::replay(std::vector<RouterId> routers, double rate,
                                                      std::uint64_t total) const {
  return std::make_unique<TraceReplay>(rows_, std::move(routers), !clients_.empty(), has_times_ ? 0 : rate,
                                       total);
}

}  // namespace litebed::jobs
