#include "jobs/workload/trace_indexer.hpp"

#include <litebed/prefetch.hpp>

#include "io/text/strings.hpp"

namespace litebed::jobs {

bool RowBatch::read(CheckedRows& rows) {
  TraceRow row;
  for (count = 0; count < kRows && rows.next(row); ++count) {
    times[count] = rows.now();
    if (!row.client.empty() || !clients[count].empty()) clients[count] = row.client;
    has_ids = row.object_id.has_value();
    if (has_ids) {
      object_ids[count] = *row.object_id;
    } else {
      objects[count] = row.object;
    }
    sizes[count] = row.size.value_or(kUnknownSize);
    size_is_partial[count] = row.size_is_partial;
    places[count] = rows.place();
    has_times = row.seconds.has_value();
  }
  return count > 0;
}

void TraceIndexer::add(const RowBatch& batch, std::vector<srouter::Request>& requests) {
  std::array<std::uint32_t, RowBatch::kRows> clients{};
  std::array<ObjectId, RowBatch::kRows> objects{};
  if (!batch.clients[0].empty()) clients_.number(std::span(batch.clients).first(batch.count), clients);
  batch.has_ids ? objects_.number(std::span(batch.object_ids).first(batch.count), objects)
                : objects_.number(std::span(batch.objects).first(batch.count), objects);
  totals_.resize(objects_.size());
  for (std::size_t row = 0; row < batch.count; ++row) prefetch_bytes(&totals_[objects[row]]);
  for (std::size_t row = 0; row < batch.count; ++row) {
    const std::string& name = batch.objects[row];
    const std::uint64_t earlier = totals_[objects[row]].requests++;
    if (!batch.has_ids && earlier == 0 && name.find("E+") != std::string::npos && io::parse_number(name))
      rounded_.add([&] { return batch.places[row].text(); });
    if (batch.sizes[row] != kUnknownSize) take_size(objects[row], batch, row);
    requests.push_back({batch.times[row], clients[row], objects[row]});
  }
}

void TraceIndexer::take_size(ObjectId object, const RowBatch& batch, std::size_t row) {
  const auto place = [&] { return batch.places[row].text(); };
  const Bytes size = batch.sizes[row];
  Bytes& kept = totals_[object].size;
  if (size == Bytes{}) {
    empty_.add(place);
  } else if (batch.size_is_partial[row]) {
    if (kept != kUnknownSize) return;
    kept = size;
    size_is_partial_.resize(totals_.size());
    size_is_partial_[object] = true;
  } else if (object < size_is_partial_.size() && size_is_partial_[object]) {
    kept = size;
    size_is_partial_[object] = false;
  } else if (kept == kUnknownSize) {
    kept = size;
  } else if (kept != size) {
    resized_.add(place);
  }
}

void TraceIndexer::report(const TraceFile& file) const {
  rounded_.report(file, "an id looks like a number that a spreadsheet has rounded",
                  "ids that were different may now be one");
  resized_.report(file, "an object changes its size", "it keeps the first");
  empty_.report(file, "the size is 0", "that counts as no size");
}

srouter::ObjectFacts TraceIndexer::take_facts(std::uint64_t requests) {
  srouter::ObjectFacts facts{{}, std::move(objects_).names(), {}};
  facts.popularity.reserve(totals_.size());
  facts.sizes.reserve(totals_.size());
  for (const ObjectTotals& object : totals_) {
    facts.popularity.push_back(static_cast<double>(object.requests) / static_cast<double>(requests));
    facts.sizes.push_back(object.size);
  }
  return facts;
}

}  // namespace litebed::jobs
