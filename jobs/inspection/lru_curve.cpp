#include "jobs/inspection/lru_curve.hpp"

#include <bit>
#include <numeric>

namespace litebed::jobs {

void LruCurve::add(std::uint32_t object) {
  if (next_position_ == 64 * marks_.size()) compact();
  if (object == latest_.size()) {
    latest_.push_back(next_position_);
    distances_.push_back(0);
  } else {
    const std::size_t previous = latest_[object];
    ++distances_[latest_.size() - 1 - marks_before(previous)];
    marks_[previous / 64] ^= std::uint64_t{1} << previous % 64;
    if (previous / 64 < next_position_ / 64) count_in_tree(previous / 64, UINT32_MAX);
    latest_[object] = next_position_;
  }
  const std::size_t word = next_position_ / 64;
  marks_[word] |= std::uint64_t{1} << next_position_ % 64;
  if (++next_position_ % 64 == 0)
    count_in_tree(word, static_cast<std::uint32_t>(std::popcount(marks_[word])));
}

std::vector<std::uint64_t> LruCurve::hits() const {
  std::vector<std::uint64_t> sums(distances_.size() + 1);
  std::partial_sum(distances_.begin(), distances_.end(), sums.begin() + 1);
  return sums;
}

std::size_t LruCurve::marks_before(std::size_t position) const {
  auto count = static_cast<std::size_t>(
      std::popcount(marks_[position / 64] & ((std::uint64_t{1} << position % 64) - 1)));
  for (std::size_t end = position / 64; end > 0; end &= end - 1) count += tree_[end - 1];
  return count;
}

void LruCurve::count_in_tree(std::size_t word, std::uint32_t change) {
  for (; word < tree_.size(); word |= word + 1) tree_[word] += change;
}

void LruCurve::compact() {
  for (std::size_t& position : latest_) position = marks_before(position);
  next_position_ = latest_.size();
  // Room for seven times as many requests as there are objects.
  marks_.assign(16 + latest_.size() / 8, 0);
  tree_.assign(marks_.size(), 0);
  for (std::size_t word = 0; word < next_position_ / 64; ++word) {
    marks_[word] = UINT64_MAX;
    count_in_tree(word, 64);
  }
  marks_[next_position_ / 64] = (std::uint64_t{1} << next_position_ % 64) - 1;
}

}  // namespace litebed::jobs
