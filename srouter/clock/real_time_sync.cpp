#include "srouter/clock/real_time_sync.hpp"

#include <algorithm>

namespace litebed::srouter {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kOpeningEchoes = 25;
constexpr std::size_t kEchoesAfterPause = 4;
constexpr Time kEchoInterval = 100ms;
constexpr std::size_t kEchoesPerUpdate = 10;
/// Rounds are few while there is work, since each wakes every partition, and quick once the end is near.
constexpr Time kRoundInterval = 100ms;
constexpr Time kLastRoundsInterval = 10ms;

}  // namespace

Conference::Conference(Partition& partition, Exchange& exchange, ClockState& state)
    : partition_(partition),
      exchange_(exchange),
      state_(state),
      first_(exchange.self() == 0),
      peers_(exchange.partitions() - 1U),
      host_delays_(exchange.partitions()) {}

Time Conference::open() {
  const std::vector<Time> links = partition_.border().least_delays();
  for (PartitionId peer = 0; peer < exchange_.partitions(); ++peer) {
    if (links[peer] != kNever || (peer == 0 && !first_)) host_delays_[peer] = measure_delay_to(peer);
  }
  clock_.update();
  if (!first_) {
    exchange_.send(0, pack(Topic::ready));
    while (!started_) read(exchange_.await_letter());
  } else {
    while (ready_ < peers_) read(exchange_.await_letter());
    const Time slowest = *std::max_element(host_delays_.begin(), host_delays_.end());
    const Time notice = peers_ == 0 ? 1ms : state_.mark == Time::zero() ? 20ms : 3ms;
    start_ = local_time() + notice + 4 * slowest - state_.mark;
    broadcast(pack(Topic::start, start_));
  }
  return start_ + state_.mark - clock_.offset_at(local_time());
}

Time Conference::measure_delay_to(PartitionId peer) {
  std::vector<Time> trips;
  while (trips.size() < (state_.mark == Time::zero() ? kOpeningEchoes : kEchoesAfterPause)) {
    last_round_trip_.reset();
    exchange_.send(peer, pack(Topic::echo, local_time()));
    while (!last_round_trip_) read(exchange_.await_letter());
    trips.push_back(*last_round_trip_);
  }
  std::sort(trips.begin(), trips.end());
  return trips[trips.size() / 2] / 2;
}

void Conference::send_batch(PartitionId to) {
  exchange_.send(to, pack(Topic::packets).append(partition_.border().batch_for(to).bytes));
  partition_.border().clear_batch(to);
}

void Conference::broadcast(const std::string& bytes) {
  for (PartitionId peer = 1; peer < exchange_.partitions(); ++peer) exchange_.send(peer, bytes);
}

void Conference::attend(Time elapsed, bool duration_passed) {
  duration_passed_ = duration_passed;
  if (peers_ > 0) {
    constexpr int kMostLetters = 64;  // or a flood could keep due events waiting
    for (int letters = 0; letters < kMostLetters && in_session(); ++letters) {
      const auto letter = exchange_.receive();
      if (!letter) break;
      read(*letter);
    }
  }
  if (elapsed < next_duty_ || !in_session()) return;
  // The more partitions, the less often, or an idle run would keep the first one busy.
  const auto restraint = static_cast<Time::rep>(std::min<std::size_t>(1 + peers_ / 4, 3));
  next_duty_ = elapsed + restraint * (first_ ? kRoundInterval : kEchoInterval);
  if (!first_) {
    if (++echoes_ % kEchoesPerUpdate == 0) clock_.update();
    exchange_.send(0, pack(Topic::echo, local_time()));
  } else if (exchange_.pause_wanted()) {
    pausing_ = true;
  } else if (awaited_ == 0) {
    start_round();
  }
}

void Conference::read(const Letter& letter) {
  Topic topic{};
  unpack(letter.bytes, topic);
  const std::string_view body = std::string_view(letter.bytes).substr(sizeof topic);
  Time sent{};
  Time remote{};
  Progress progress;
  switch (topic) {
    case Topic::packets:
      return partition_.border().import_batch(body);
    case Topic::echo:
      unpack(body, sent);
      if (in_session()) exchange_.send(letter.from, pack(Topic::echo_reply, sent, local_time()));
      return;
    case Topic::echo_reply:
      unpack(body, sent, remote);
      last_round_trip_ = local_time() - sent;
      if (letter.from == 0) clock_.add_round_trip(sent, remote, sent + *last_round_trip_);
      return;
    case Topic::ready:
      ++ready_;
      return;
    case Topic::start:
      started_ = true;
      return unpack(body, start_);
    case Topic::poll:
      if (in_session()) exchange_.send(0, pack(Topic::progress, partition_.progress()));
      return;
    case Topic::progress:
      unpack(body, progress);
      round_ += progress;
      if (--awaited_ == 0 && in_session()) judge_round();
      return;
    case Topic::drain:
      state_.draining = true;
      return partition_.stop_background();
    case Topic::over:
      return unpack(body, final_.emplace());
    case Topic::tally:
      return add_tally(body);
    case Topic::paused:
      unpack(body, remote);
      state_.mark = std::max(state_.mark, remote);
      pausing_ = true;
      ++paused_;
      return;
  }
  throw std::runtime_error("another worker sent a message of an unknown kind");
}

void Conference::start_round() {
  round_ = partition_.progress();
  awaited_ = peers_;
  broadcast(pack(Topic::poll));
  if (awaited_ == 0) judge_round();
}

void Conference::judge_round() {
  const std::optional<Progress> before = std::exchange(last_round_, round_);
  if (state_.draining || duration_passed_ || round_.opened == round_.closed)
    next_duty_ = std::min(next_duty_, elapsed() + kLastRoundsInterval);
  if (!before) return;
  if (!state_.draining && before->closed == round_.opened) {
    state_.draining = true;
    partition_.stop_background();
    broadcast(pack(Topic::drain));
    next_duty_ = {};
  }
  const bool quiet =
      before->next_due == kNever && round_.next_due == kNever && before->imported == round_.exported;
  // Unfinished work with nothing due is either waiting for the outside world, for the duration, or for ever.
  const bool may_go_on =
      !state_.draining && (partition_.scenario().duration != kNever || round_.watching > 0);
  if (!quiet || (may_go_on && !duration_passed_)) return;
  final_ = round_;
  broadcast(pack(Topic::over, round_));
}

// Each partition's last letter to each other one says that it has paused, so none is left under way.
void Conference::pause() {
  state_.mark = std::max(state_.mark, elapsed());
  for (PartitionId peer = 0; peer < exchange_.partitions(); ++peer) {
    if (peer == exchange_.self()) continue;
    send_batch(peer);
    exchange_.send(peer, pack(Topic::paused, state_.mark));
  }
  while (paused_ < peers_) read(exchange_.await_letter());
}

void Conference::add_tally(std::string_view body) {
  if (tallies_++ == 0) return unpack(body, theirs_.emplace());
  Tally tally;
  unpack(body, tally);
  theirs_->merge(std::move(tally));
}

void Conference::close() {
  if (!final_) return pause();
  state_.ended = true;
  Tally tally = partition_.finish(*final_);
  tally.migrations = state_.migrations;
  tally.punctuality.push_back({.partition = exchange_.self(),
                               .lateness = std::move(state_.lateness),
                               .clock_offset = -clock_.offset_at(local_time()),
                               .clock_uncertainty = clock_.uncertainty(),
                               .clock_drift = -clock_.drift(),
                               .host_delays = host_delays_});
  if (!first_) return exchange_.send(0, pack(Topic::tally, std::move(tally)));
  while (tallies_ < peers_) read(exchange_.await_letter());
  if (theirs_) tally.merge(std::move(*theirs_));
  state_.tally = std::move(tally);
}

}  // namespace litebed::srouter
