#pragma once

#include <optional>

#include <litebed/units.hpp>

namespace litebed::srouter {

/// Maps this host's clock to a reference clock on another, from round trips to it.
///
/// A round trip bounds the offset from both sides. The estimate moves only when the quickest recent round
/// trip proves it wrong, so hosts that share a clock keep an offset of exactly zero.
class ClockEstimate {
 public:
  /// The reference read `remote` at some moment between the local times `sent` and `received`.
  void add_round_trip(Time sent, Time remote, Time received);
  /// Takes the round trips since the last call into account.
  void update();

  [[nodiscard]] Time offset_at(Time local) const {
    return offset_ + Time(static_cast<Time::rep>(drift_ * static_cast<double>((local - fitted_at_).count())));
  }
  /// The reference clock's gain on this one, in seconds a second.
  [[nodiscard]] double drift() const { return drift_; }
  /// Half the quickest recent round trip.
  [[nodiscard]] Time uncertainty() const { return uncertainty_; }

 private:
  struct Sample {
    Time local;
    Time offset;
    Time uncertainty;
  };

  std::optional<Sample> best_;
  /// Drift is measured from the older of these, which is one to two minutes old in a long run.
  std::optional<Sample> anchor_;
  Sample next_anchor_{};
  Time fitted_at_{};
  Time offset_{};
  double drift_ = 0;
  Time uncertainty_{};
};

}  // namespace litebed::srouter
