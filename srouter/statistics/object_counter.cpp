#include "srouter/statistics/object_counter.hpp"

#include <algorithm>

namespace litebed::srouter {
namespace {

ObjectCounts sums_in(ObjectId object, std::uint64_t word) {
  return {object, word & 0xffff, 0, word >> 16 & 0xffff, word >> 32 & 0xffff, word >> 48};
}

}  // namespace

void ObjectCounter::add_slowly(const ObjectCounts& counts) {
  const auto object = static_cast<ObjectId>(counts.object);
  if (object < words_.size() || object >= kMostWords) return row_of(object) += counts;
  words_.resize(std::bit_ceil(std::size_t{object} + 1));
  add_completed(object, counts.hits > 0, counts.hops, counts.download_hops);
}

void ObjectCounter::move_to_row(ObjectId object) {
  row_of(object) += sums_in(object, std::exchange(words_[object], 0));
}

ObjectCounts& ObjectCounter::row_of(ObjectId object) {
  const auto [entry, is_new] = index_.try_emplace(object, static_cast<std::uint32_t>(rows_.size()));
  return is_new ? rows_.emplace_back(ObjectCounts{object}) : rows_[entry->second];
}

std::vector<ObjectCounts> ObjectCounter::list() {
  for (Increment& increment : delayed_) apply(std::exchange(increment, {}));
  std::vector<std::pair<ObjectId, std::uint32_t>> in_order(index_.begin(), index_.end());
  std::sort(in_order.begin(), in_order.end());
  std::vector<ObjectCounts> all;
  all.reserve(rows_.size() + words_.size() - static_cast<std::size_t>(std::ranges::count(words_, 0U)));
  auto next = in_order.begin();
  for (ObjectId object = 0; object < words_.size(); ++object) {
    ObjectCounts counts = sums_in(object, words_[object]);
    if (next != in_order.end() && next->first == object) counts += rows_[next++->second];
    if (counts.requests > 0) all.push_back(counts);
  }
  for (; next != in_order.end(); ++next) all.push_back(rows_[next->second]);
  return all;
}

void ObjectCounter::transfer(State& state) {
  std::vector<ObjectCounts> all = list();
  state(all);
  if (!state.loading()) return;
  *this = {};
  for (const ObjectCounts& counts : all) row_of(static_cast<ObjectId>(counts.object)) = counts;
}

}  // namespace litebed::srouter
