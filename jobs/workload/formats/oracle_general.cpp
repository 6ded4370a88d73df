// Reads libCacheSim's binary format oracleGeneral: a sequence of OracleRecords, without a header.
#include <boost/endian/arithmetic.hpp>

#include "jobs/workload/formats/binary_records.hpp"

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

/// `next_request` has to be plausible in the first records. So it is in a file of small 64-bit ids, but that
/// would have no sizes, and only ids that are multiples of 2^32.
bool is_oracle_general(const TraceFile& /*file*/, const io::FileSample& sample) {
  const auto records = records_in<OracleRecord>(sample.bytes, 20);
  const auto has_plausible_next = [](const OracleRecord& record) {
    const std::int64_t next = record.next_request;
    return next == INT64_MAX || (next >= -1 && next <= UINT32_MAX);
  };
  const auto is_three_ids = [](const OracleRecord& record) {
    return record.size == 0 && record.object % (std::uint64_t{1} << 32) == 0;
  };
  return std::all_of(records.begin(), records.end(), has_plausible_next) &&
         !std::all_of(records.begin(), records.end(), is_three_ids);
}

/// Delivers each record as a row without a client.
class OracleRows final : public TraceRows {
 public:
  OracleRows(const TraceFile& file, const io::FileSample& /*sample*/) : records_(file) {}

  bool next(TraceRow& row) override {
    OracleRecord record;
    if (!records_.next(record)) return false;
    row.seconds = record.time.value();
    row.object_id = record.object.value();
    row.size = Bytes{record.size};
    return true;
  }

  [[nodiscard]] RowPlace place() const override { return records_.place(); }

 private:
  BinaryRecords<OracleRecord> records_;
};

}  // namespace

const TraceFormat kOracleGeneralTrace{.name = "oracle_general",
                                      .recognizes = is_oracle_general,
                                      .open = open_as<OracleRows>,
                                      .has_whole_seconds = true,
                                      .is_binary = true};

}  // namespace litebed::jobs
