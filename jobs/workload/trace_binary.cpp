// Reads libCacheSim's binary format oracleGeneral: a sequence of OracleRecords, without a header.
#include <cstring>

#include <boost/endian/arithmetic.hpp>
#include <fmt/format.h>

#include "io/text/byte_reader.hpp"
#include "jobs/workload/trace_rows.hpp"

namespace litebed::jobs {
namespace {

/// One request, in 24 little-endian bytes. `time` is in seconds. `next_request` is the position of the
/// object's next request; it is used only to detect the format.
struct OracleRecord {
  boost::endian::little_uint32_t time;
  boost::endian::little_uint64_t object;
  boost::endian::little_uint32_t size;
  boost::endian::little_int64_t next_request;
};
static_assert(sizeof(OracleRecord) == 24);

/// Delivers each record as a row without a client. A file that ends inside a record is refused.
class OracleRows final : public TraceRows {
 public:
  explicit OracleRows(const TraceFile& file) : name_(file.name), bytes_(file.path, file.name) {}

  std::optional<OracleRecord> next_record() {
    while (buffer_.size() - position_ < sizeof(OracleRecord)) {
      buffer_.erase(0, std::exchange(position_, 0));
      if (!bytes_.append_to(buffer_)) return std::nullopt;
    }
    OracleRecord record;
    std::memcpy(&record, buffer_.data() + position_, sizeof record);
    position_ += sizeof record;
    ++records_;
    return record;
  }

  bool next(TraceRow& row) override {
    const std::optional<OracleRecord> record = next_record();
    if (!record && !buffer_.empty())
      throw UnreadableFile(fmt::format("{} ends inside record {}; is it cut short?", name_, records_ + 1));
    if (!record) return false;
    object_ = std::to_string(record->object.value());
    row = {record->time.value(), "", object_, Bytes{record->size}};
    return true;
  }

  [[nodiscard]] RowPlace place() const override { return {"record", records_}; }

 private:
  std::string name_;
  io::ByteReader bytes_;
  std::string buffer_;
  std::size_t position_ = 0;
  std::size_t records_ = 0;
  std::string object_;
};

}  // namespace

// Checks that `next_request` is plausible in the first records. Text in any encoding would give huge values
// there.
bool is_oracle_general(const TraceFile& file) {
  OracleRows rows(file);
  int count = 0;
  for (std::optional<OracleRecord> record; count < 20 && (record = rows.next_record()); ++count) {
    const std::int64_t next = record->next_request;
    if (next != INT64_MAX && (next < -1 || next > UINT32_MAX)) return false;
  }
  return count > 0;
}

std::unique_ptr<TraceRows> open_oracle_general(const TraceFile& file) {
  return std::make_unique<OracleRows>(file);
}

}  // namespace litebed::jobs
