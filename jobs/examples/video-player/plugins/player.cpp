#include <algorithm>

#include <litebed/application.hpp>

namespace {

using namespace litebed;
using namespace std::chrono_literals;

/// An adaptive-bitrate video player. The catalog is one film: each of its pieces is `qualities` objects in a
/// row, from the smallest to the largest.
///
/// 1. It fetches one piece at a time, in the best quality that takes at most 80% of the throughput so far.
/// 2. Playback begins with the first piece. It stalls while the buffer is empty.
/// 3. While the buffer is full, it waits.
class Player final : public Application {
 public:
  explicit Player(const Params& params)
      : viewers_(params.require<RouterList>("at", "the routers that have a viewer").ids),
        qualities_(params.require<std::uint32_t>("qualities", "how many objects each piece of the film has")),
        piece_length_(params.get<Time>("piece", 2s, "the playing time of a piece")),
        most_buffered_(params.get<Time>("buffer", 12s, "the most playing time that it fetches ahead")),
        stagger_(params.get<Time>("stagger", 0s, "the time from one viewer's start to the next one's")) {
    if (qualities_ == 0) params.refuse("qualities", "at least 1");
    if (piece_length_ == 0s) params.refuse("piece", "a time above 0");
    if (most_buffered_ < piece_length_) params.refuse("buffer", "at least the time of a piece");
  }

  void on_start(Router& router) override {
    router.set_timer(stagger_ *
                     (std::find(viewers_.begin(), viewers_.end(), router.id()) - viewers_.begin()));
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    const Catalog& film = router.catalog().whole();
    const ObjectId smallest = pieces_ * qualities_;
    if (smallest + qualities_ > film.objects()) return;
    ObjectId choice = smallest + qualities_ - 1;
    while (choice > smallest && film.size(choice).bits() > 0.8 * throughput_ * to_seconds(piece_length_))
      --choice;
    asked_at_ = router.now();
    router.request(choice);
  }

  void on_receive(Packet& piece, Router& router) override {
    if (piece.kind == PacketKind::refusal) {
      gave_up_ = true;
      return;
    }
    const Time now = router.now();
    const double sample = piece.size.bits() / std::max(1e-6, to_seconds(now - asked_at_));
    // A harmonic mean, so that one fast download from a cache does not raise it much.
    throughput_ = pieces_ == 0 ? sample : 1 / (0.7 / throughput_ + 0.3 / sample);
    if (pieces_ == 0) startup_ = now - asked_at_;
    if (pieces_ > 0 && now > plays_until_) {
      ++stalls_;
      stalled_ += now - plays_until_;
    }
    plays_until_ = std::max(plays_until_, now) + piece_length_;
    bits_ += piece.size.bits();
    ++pieces_;
    router.set_timer(std::max(Time::zero(), plays_until_ + piece_length_ - most_buffered_ - now));
  }

  void report(Report& report, Router& router) override {
    report.mean("mean_bitrate_bps", bits_, pieces_ * to_seconds(piece_length_));
    report.add("stalls", stalls_);
    report.set("stalled_seconds", to_seconds(stalled_));
    if (pieces_ > 0) report.set("startup_ms", to_milliseconds(startup_));
    if (pieces_ < router.catalog().whole().objects() / qualities_)
      report.warn(gave_up_ ? "a piece could not be fetched, so the viewer gave up"
                           : "the run ended before the film");
  }

  bool transfer(State& state) override {
    state(pieces_, asked_at_, throughput_, plays_until_, bits_, stalls_, stalled_, startup_, gave_up_);
    return true;
  }

 private:
  std::vector<RouterId> viewers_;
  std::uint32_t qualities_;
  Time piece_length_;
  Time most_buffered_;
  Time stagger_;

  std::uint32_t pieces_ = 0;
  Time asked_at_{};
  /// In bits a second.
  double throughput_ = 0;
  /// When the buffer runs empty.
  Time plays_until_{};
  double bits_ = 0;
  std::int64_t stalls_ = 0;
  Time stalled_{};
  Time startup_{};
  bool gave_up_ = false;
};

}  // namespace

LITEBED_APPLICATION(
    Player, "player",
    "An adaptive-bitrate video player. Reports mean_bitrate_bps, stalls, stalled_seconds and startup_ms.")
