#include "srouter/clock/clock_estimate.hpp"

#include <utility>

namespace litebed::srouter {

void ClockEstimate::add_round_trip(Time sent, Time remote, Time received) {
  const Time half = (received - sent + Time(1)) / 2;
  if (!best_ || half < best_->uncertainty) best_ = {sent + half, remote - (sent + half), half};
}

void ClockEstimate::update() {
  if (!best_) return;
  const Sample sample = *std::exchange(best_, std::nullopt);
  uncertainty_ = sample.uncertainty;
  if (!anchor_) anchor_ = next_anchor_ = sample;
  if (sample.local - next_anchor_.local > std::chrono::minutes(1))
    anchor_ = std::exchange(next_anchor_, sample);
  if (std::chrono::abs(offset_at(sample.local) - sample.offset) <= sample.uncertainty + Time(1)) return;

  fitted_at_ = sample.local;
  offset_ = sample.offset;
  const Time span = sample.local - anchor_->local;
  if (span > Time::zero()) drift_ = to_seconds(sample.offset - anchor_->offset) / to_seconds(span);
}

}  // namespace litebed::srouter
