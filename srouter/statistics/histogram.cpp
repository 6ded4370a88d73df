#include "srouter/statistics/histogram.hpp"

#include <cmath>

namespace litebed::srouter {

void Histogram::merge(const Histogram& other) {
  for (std::size_t octave = 0; octave < other.octaves_.size(); ++octave) {
    const std::vector<Bin>& theirs = other.octaves_[octave];
    if (theirs.empty()) continue;
    std::vector<Bin>& ours = octaves_.at(octave);
    ours.resize(kBins);
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      ours[bin].count += theirs.at(bin).count;
      ours[bin].largest = std::max(ours[bin].largest, theirs[bin].largest);
    }
  }
}

std::uint64_t Histogram::count() const {
  std::uint64_t total = 0;
  for (const auto& bins : octaves_) {
    for (const Bin& bin : bins) total += bin.count;
  }
  return total;
}

std::optional<Time> Histogram::quantile(double share) const {
  const double rank = std::max(1.0, std::ceil(share * static_cast<double>(count())));
  std::uint64_t seen = 0;
  for (const auto& bins : octaves_) {
    for (const Bin& bin : bins) {
      seen += bin.count;
      if (static_cast<double>(seen) >= rank) return bin.largest;
    }
  }
  return std::nullopt;
}

}  // namespace litebed::srouter
