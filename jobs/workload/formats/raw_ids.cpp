// Reads a file of nothing but binary ids, of 64 or 32 bits each. The byte order changes only the names, and
// is taken to be the one that makes them smaller.
#include <set>

#include <boost/endian/conversion.hpp>

#include "jobs/workload/formats/binary_records.hpp"

namespace litebed::jobs {
namespace {

/// Turns ids as they are in the file into numbers.
template <class Id>
using ToNumber = Id (*)(Id);

template <class Id>
ToNumber<Id> byte_order_of(const std::vector<Id>& ids) {
  const ToNumber<Id> little = [](Id id) { return boost::endian::little_to_native(id); };
  const ToNumber<Id> big = [](Id id) { return boost::endian::big_to_native(id); };
  std::ptrdiff_t lead = 0;
  const auto magnitude = [](Id id) { return std::min<Id>(id, ~id); };
  for (const Id id : ids)
    lead += (magnitude(big(id)) < magnitude(little(id)) ? 1 : 0) -
            (magnitude(little(id)) < magnitude(big(id)) ? 1 : 0);
  return 2 * lead > std::ssize(ids) ? big : little;
}

/// Whether every n-th number rises while the others do not, as the times in records would.
bool has_a_column_of_times(const std::vector<std::uint64_t>& numbers) {
  const auto rises = [&](std::size_t first, std::size_t stride) {
    std::size_t steps = 0;
    for (std::size_t at = first + stride; at < numbers.size(); at += stride) {
      if (numbers[at] < numbers[at - stride]) return false;
      steps += numbers[at] > numbers[at - stride] ? 1U : 0U;
    }
    return steps > 0 && numbers.size() / stride >= 10;
  };
  for (std::size_t stride = 2; stride <= 6 && !rises(0, 1); ++stride) {
    for (std::size_t first = 0; first < stride; ++first) {
      if (rises(first, stride)) return true;
    }
  }
  return false;
}

/// Large ids have to come again, and be alike. Their upper halves are other numbers than their lower ones,
/// and one of the two tells them apart. That is not so for pairs of shorter ids, or for records.
bool are_large_ids(const std::vector<std::uint64_t>& ids, const std::set<std::uint64_t>& distinct) {
  std::vector<std::uint64_t> lower_in_order;
  std::vector<std::uint64_t> upper_in_order;
  for (const std::uint64_t id : ids) {
    lower_in_order.push_back(id & UINT32_MAX);
    upper_in_order.push_back(id >> 32);
  }
  const std::set lower(lower_in_order.begin(), lower_in_order.end());
  const std::set upper(upper_in_order.begin(), upper_in_order.end());
  const auto shared = std::count_if(upper.begin(), upper.end(),
                                    [&](std::uint64_t half) { return half != 0 && lower.contains(half); });
  const bool has_times = std::is_sorted(lower_in_order.begin(), lower_in_order.end()) && lower.size() > 1;
  return distinct.size() < ids.size() && !has_times && 100 * shared <= std::ssize(upper) &&
         100 * std::max(lower.size(), upper.size()) >= 99 * distinct.size() &&
         10 * std::count(upper_in_order.begin(), upper_in_order.end(), 0U) <= std::ssize(ids);
}

bool is_list_of_64_bit_ids(const TraceFile& /*file*/, const io::FileSample& sample) {
  std::vector<std::uint64_t> ids = records_in<std::uint64_t>(sample.bytes, SIZE_MAX);
  if (ids.empty() || sample.bytes.size() % sizeof(std::uint64_t) != 0) return false;
  std::transform(ids.begin(), ids.end(), ids.begin(), byte_order_of(ids));
  const std::set<std::uint64_t> distinct(ids.begin(), ids.end());
  const auto is_small = [](std::uint64_t id) { return std::min(id, ~id) <= UINT32_MAX; };
  return *distinct.rbegin() > 0 && !has_a_column_of_times(ids) &&
         (std::all_of(distinct.begin(), distinct.end(), is_small) || are_large_ids(ids, distinct));
}

/// Delivers each id as a row that has only an object.
template <class Id>
class RawIdRows final : public TraceRows {
 public:
  RawIdRows(const TraceFile& file, const io::FileSample& /*sample*/) : records_(file) {
    std::string start;
    io::ByteReader(file.path, file.name).append_to(start);
    to_number_ = byte_order_of(records_in<Id>(start, SIZE_MAX));
    if (file.options.format.empty())
      file.notify(file.name + R"( is read as binary ids of 64 bits; "format" chooses another way)");
  }

  bool next(TraceRow& row) override {
    Id id = 0;
    if (!records_.next(id)) return false;
    row.object_id = to_number_(id);
    return true;
  }

  [[nodiscard]] RowPlace place() const override { return records_.place(); }

 private:
  BinaryRecords<Id> records_;
  ToNumber<Id> to_number_;
};

}  // namespace

const TraceFormat kIds64Trace{.name = "ids64",
                              .recognizes = is_list_of_64_bit_ids,
                              .open = open_as<RawIdRows<std::uint64_t>>,
                              .is_binary = true};
// Any binary file could be such a list, so it is never recognized.
const TraceFormat kIds32Trace{
    .name = "ids32", .recognizes = nullptr, .open = open_as<RawIdRows<std::uint32_t>>, .is_binary = true};

}  // namespace litebed::jobs
